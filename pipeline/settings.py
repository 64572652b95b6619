"""The sections of the config that steer the pipeline."""

from typing import Annotated, Literal

from pydantic import Field

from gisdata.settings import Amount, Number, Positive, Settings

Use = Literal["house", "apartments", "commercial", "retail", "industrial", "school", "hospital", "public"]
Highway = Literal[
    "trunk", "primary", "secondary", "tertiary", "unclassified", "residential", "living_street", "pedestrian", "road",
    "trunk_link", "primary_link", "secondary_link", "tertiary_link",
    "service", "busway", "track", "footway", "cycleway", "bridleway", "path", "steps", "construction", "proposed",
]  # fmt: skip


class UseSettings(Settings):
    """What a square metre of heated floor needs."""

    heat_kwh_per_m2: Amount
    """Space heat and hot water in a year."""
    peak_w_per_m2: Positive
    """Design heat load."""
    power_kwh_per_m2: Amount
    """Electricity in a year, without heating."""
    heat_profile: Literal[
        "EFH", "MFH", "GBA", "GBD", "GBH", "GGA", "GGB", "GHA", "GHD", "GKO", "GMF", "GMK", "GPD", "GWA"
    ]
    """BDEW heat profile."""
    power_profile: Literal["H25", "G25", "L25"]
    """BDEW power profile: households, trade or farms."""


class DemandSettings(Settings):
    """The estimate of each building's demand."""

    uses: dict[Use, UseSettings]
    storey_height_m: Positive = 3.2
    """Turns a mapped height into storeys."""


class StreetSettings(Settings):
    """The street graph along which pipes can be laid."""

    method: Literal["skeleton", "centreline"] = "skeleton"
    """`skeleton` merges dual carriageways and roundabouts; `centreline` keeps every line as mapped."""
    highways: Annotated[tuple[Highway, ...], Field(min_length=1)] = (
        *("trunk", "primary", "secondary", "tertiary", "unclassified", "residential", "living_street"),
        *("pedestrian", "road", "trunk_link", "primary_link", "secondary_link", "tertiary_link"),
    )
    """The values of OSM's `highway` tag that count as streets."""
    access_roads: bool = False
    """Also lay pipes along driveways and works roads (`highway=service`)."""
    buffer_m: Annotated[Number, Field(ge=2, le=100)] = 10
    """The skeleton merges lines that are less than twice this apart."""
    simplify_m: Amount = 3
    """How far the simplified skeleton may stray from the exact one."""
    max_edge_length_m: Annotated[Number, Field(ge=10)] = 250
    """Longer streets are cut into equal edges, so that a pipe can end part of the way."""
    max_distance_m: Amount = 100
    """A building farther than this from its nearest street is heated on site."""


class RasterSettings(Settings):
    """The grid of cells."""

    cell_size_m: Annotated[Number, Field(ge=10, le=10_000)] = 100
    """Side of a cell."""


class LoadSettings(Settings):
    """The clustering of the hourly year."""

    steps: Annotated[int, Field(ge=3, le=200)] = 12
    """Number of time steps, the two peak hours among them."""


class CandidateSettings(Settings):
    """Where plant sites are proposed."""

    spacing_m: Positive = 800
    """Least distance between proposed sites."""
    min_heat_kwh: Amount = 1_000_000
    """A site is proposed only with this much annual demand within half the spacing."""
    max_count: Annotated[int, Field(ge=1)] = 30
    """Most sites to propose."""
