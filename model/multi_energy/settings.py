"""The settings of `heatplan solve multi-energy`."""

from typing import Annotated

from pydantic import Field

from gisdata.settings import Amount, FormatVersion, Number, Settings
from model.settings import Asset, SolverSettings

LossShare = Annotated[Number, Field(ge=0, le=1e-3)]


class Rules(Settings):
    """What the model asks of a supply beyond Dorfner's thesis."""

    outages: bool = False
    """Serve all demand while any one source is out."""
    proportional_hubs: bool = False
    """A hub follows its edge's demand, as the heater of one building does: thesis (4.9)."""
    idle_lines_lose: bool = False
    """A line has its fixed loss in every step, and not only while it is used."""
    existing_file: str | None = None
    """A table of the lines, hubs and plants that are there already."""


class CommodityChange(Settings):
    """Figures that replace those in a commodity's row."""

    price_eur_per_kwh: Number | None = None
    cost_eur_per_m: Amount | None = None
    cost_eur_per_m_kw: Amount | None = None
    upkeep_eur_per_m_kw: Amount | None = None
    loss_kw_per_m: Amount | None = None
    loss_share_per_m: LossShare | None = None
    max_kw: Amount | None = None
    max_per_year: Amount | None = None


class ProcessChange(Settings):
    """Figures that replace those in a process's row."""

    cost_eur: Amount | None = None
    cost_eur_per_kw: Amount | None = None
    upkeep_eur_per_kw: Amount | None = None
    running_cost_eur_per_kwh: Number | None = None
    min_kw: Amount | None = None
    max_kw: Amount | None = None


class TableParameters(Rules):
    """The settings that go with tables or with rivus's files."""

    format_version: FormatVersion = 2
    crs: str | None = None
    """The system of the nodes' x and y."""
    hubs_at_nodes: bool = False
    """A hub's process may also be built as a plant, as in the thesis."""
    sites_file: str | None = None
    """A table of the nodes at which plants may be built; without one, all."""
    area_column: str | None = None
    """The floor area of rivus's buildings; null takes total_area, or else the footprint."""
    building_types: dict[str, str] = Field(default_factory=dict)
    """The type in Area-Demand that a building's type counts as."""
    commodities: dict[str, CommodityChange] = Field(default_factory=dict)
    processes: dict[str, ProcessChange] = Field(default_factory=dict)
    solver: SolverSettings = SolverSettings()


class Grid(Asset):
    """The power cables or gas pipes in a project's streets."""

    cost_eur_per_m: Amount
    """Investment in a line of any size."""
    cost_eur_per_m_kw: Amount
    """More investment per kW of capacity."""
    loss_share_per_m: LossShare
    """What it loses of what enters it."""
    existing_file: str | None = None
    """Lines where they already lie."""


class GasGrid(Grid):
    """The gas pipes, and the connection of a building to them."""

    enabled: bool = True
    """False plans without gas pipes."""
    cost_eur_per_building: Amount
    """Investment in a connection."""


class MultiEnergySettings(Rules):
    """The section of a project's config. Heat pipes, heaters, plants and prices are those of its plan."""

    proportional_hubs: bool = True
    """A hub follows its edge's demand."""
    idle_lines_lose: bool = True
    """A line has its fixed loss in every step."""
    steps: Annotated[int, Field(ge=3, le=48)] = 6
    """The steps into which heat and power are clustered together."""
    sources_file: str | None = None
    """Points where power and gas enter, with electricity_kw and gas_kw; null has them proposed."""
    min_site_kw: Amount
    """The least heat capacity of a plant site that is opened."""
    electricity: Grid
    gas: GasGrid
