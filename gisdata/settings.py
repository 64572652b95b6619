"""The base of every section of the config."""

from typing import Annotated, Literal, TypeVar

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field

Part = TypeVar("Part", bound="Settings")


class Settings(BaseModel):
    """A frozen set of settings that rejects unknown keys."""

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
        use_attribute_docstrings=True,
    )

    def part(self, base: type[Part]) -> Part:
        """Return only the settings that one of its base classes declares, so that a model gets no more than its own."""
        own = {name: getattr(self, name) for name in base.model_fields}
        return base.model_construct(self.model_fields_set & own.keys(), **own)


def _reject_truth_value(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError("it should be a number")
    return value


Number = Annotated[float, BeforeValidator(_reject_truth_value)]
Amount = Annotated[Number, Field(ge=0)]
Positive = Annotated[Number, Field(gt=0)]


def _reject_cents(eur_per_kwh: float) -> float:
    if eur_per_kwh > 2:
        raise ValueError("it should be in euros per kWh: write 12 cents as 0.12, and 120 EUR/MWh as 0.12")
    return eur_per_kwh


EnergyPrice = Annotated[Amount, AfterValidator(_reject_cents)]
Share = Annotated[Number, Field(ge=0, le=1)]
# The formats in which the parameters of a model's own tables can come.
FormatVersion = Literal[1, 2]
