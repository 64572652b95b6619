"""The sections of the config that steer the pipeline."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from gisdata.names import Highway, Use
from gisdata.settings import Amount, Number, Positive, Settings, Share

# The keys of the figures that come from the country's building stock, unless the user sets them.
STOCK_FIGURE = r"^demand\.(uses\.\w+\.(heat|hot_water)_kwh_per_m2|age_classes\.\w+\.factor)$"


class UseSettings(Settings):
    """What a square metre of heated floor needs, in a usual building of unknown age in Potsdam's climate."""

    heat_kwh_per_m2: Amount
    """Space heat and hot water in a year."""
    hot_water_kwh_per_m2: Amount
    """The part of that which is hot water."""
    envelope_m2_per_m2: Positive
    """The usual building's roof, ground and open walls, per gross floor area."""
    cooling_kwh_per_m2: Amount
    """Cooling in a year."""
    heating_share: Annotated[Number, Field(ge=0.1, le=1)]
    """The share of a year's heat loss that needs heating. Sun, people and setbacks save the rest, but no peak."""
    peak_w_per_m2: Positive | None = None
    """Design heat load; null derives it from the heat loss and the design temperature."""
    power_kwh_per_m2: Amount
    """Electricity in a year, without heating."""
    heat_profile: Literal[
        "EFH", "MFH", "GBA", "GBD", "GBH", "GGA", "GGB", "GHA", "GHD", "GKO", "GMF", "GMK", "GPD", "GWA"
    ]
    """BDEW heat profile, for the rhythm of the day and the week."""
    power_profile: Literal["H25", "G25", "L25"]
    """BDEW power profile: households, trade or farms."""


class AgeClass(Settings):
    """The buildings from one year up to that of the next class."""

    first_year: int
    """Its first year of construction."""
    factor: Positive
    """Their space heat, as a multiple of that of a building of unknown age."""


class DemandSettings(Settings):
    """The estimate of each building's demand."""

    uses: dict[Use, UseSettings]
    age_classes: dict[str, AgeClass]
    country: str | None = None
    """The country whose building stock gives the figures, by two letters such as AT; null finds it by location."""
    own_figures: tuple[Annotated[str, Field(pattern=STOCK_FIGURE)], ...] = ()
    """The keys whose value no country's stock replaces. Each figure that you set is among them by itself."""
    inhabitants: Annotated[int, Field(gt=0)] | None = None
    """How many people live in the area, for the check of the demand; null takes the census's or OSM's number."""
    storey_height_m: Positive = 3.2
    """Turns a height into storeys, and storeys into walls."""
    renovation_saving: Annotated[Number, Field(ge=0, le=0.9)] = 0
    """In place of `renovation.rate`: every building needs this share less space heat and peak by the target year."""

    @model_validator(mode="after")
    def _classes_differ(self) -> Self:
        if len({age.first_year for age in self.age_classes.values()}) < len(self.age_classes):
            raise ValueError("two age_classes have the same first_year")
        return self


class StreetSettings(Settings):
    """The street graph along which pipes can be laid."""

    method: Literal["skeleton", "centreline"] = "skeleton"
    """`skeleton` merges dual carriageways and roundabouts; `centreline` keeps every line as mapped."""
    highways: Annotated[tuple[Highway, ...], Field(min_length=1)] = (
        "trunk", "primary", "secondary", "tertiary", "unclassified", "residential", "living_street",
        "pedestrian", "road", "trunk_link", "primary_link", "secondary_link", "tertiary_link",
    )  # fmt: skip
    """The values of OSM's `highway` tag that count as streets."""
    access_roads: bool = False
    """Also lay pipes along driveways and works roads (`highway=service`)."""
    buffer_m: Annotated[Number, Field(ge=2, le=100)] = 10
    """The skeleton merges lines that are less than twice this apart."""
    simplify_m: Amount = 3
    """How far the simplified skeleton may stray from the exact one."""
    snap_m: Annotated[Number, Field(ge=0, le=20)] = 1
    """With `centreline`, a street that ends this near another is joined to it."""
    max_edge_length_m: Annotated[Number, Field(ge=10)] = 250
    """Longer streets are cut into equal edges, so that a pipe can end part of the way."""
    max_distance_m: Amount = 100
    """A building farther than this from its nearest street is heated on site."""


class RasterSettings(Settings):
    """The grid of cells."""

    cell_size_m: Annotated[Number, Field(ge=10, le=10_000)] = 100
    """Side of a cell."""


class LoadSettings(Settings):
    """The hourly year, and its clustering."""

    steps: Annotated[int, Field(ge=3, le=200)] = 12
    """Number of time steps, the two peak hours among them."""
    heating_limit_c: Annotated[Number, Field(ge=5, le=25)] = 16
    """The outdoor temperature below which the average building heats."""
    inertia_h: Annotated[Number, Field(ge=0, le=200)] = 48
    """How long walls and floors take to follow the weather."""
    base_share: Share = 0.1
    """The share of space heat that flows all year, as from circulation pipes and bathrooms."""
    rhythm_share: Share = 0.5
    """The share of the load that follows a heating's daily rhythm; the rest runs through the night."""


class CandidateSettings(Settings):
    """Where plant sites are proposed."""

    spacing_m: Positive = 800
    """Least distance between proposed sites."""
    min_heat_kwh: Amount = 1_000_000
    """Sites are proposed only for streets with this much annual demand within half the spacing."""
    max_count: Annotated[int, Field(ge=1)] = 30
    """Greatest number of sites to propose, beside those of heat sources. Raise it for a large city or many villages."""
    use_source_heat: bool = True
    """Count on the heat of the sources that heatplan finds; false takes only their places."""


class OtherGridSettings(Settings):
    """The load that heating puts on the power grid."""

    concurrence: Annotated[Number, Field(ge=0.1, le=1)]
    """The share of their peaks that many electric heaters draw at once. A few draw more, and one draws all."""
