"""The section `raster` of the config, as far as the raster model reads it."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from gisdata.settings import Amount, Number, Positive, Settings, Share
from model.settings import Asset

Hours = Annotated[Number, Field(gt=0, le=8760)]


class TechnologyRules(Settings):
    """What holds for one technology in the raster model. null leaves each as it is."""

    full_load_hours: Hours | None = None
    """The most that it runs in a year."""
    min_kw: Amount | None = None
    """Its least size."""
    min_share: Share | None = None
    """Its least share of all heat demand; for PV, of all power demand."""
    max_share: Share | None = None
    """Its largest share of the same."""

    @model_validator(mode="after")
    def _shares_are_in_order(self) -> Self:
        if self.min_share is not None and self.max_share is not None and self.min_share > self.max_share:
            raise ValueError("min_share is above max_share")
        return self


class Grid(Asset):
    """The mains that carry heat or gas from cell to cell."""

    cost_eur_per_kw_m: Amount
    """Investment per kW of a cell's grid, and per metre of the cell's side."""
    full_load_hours: Hours
    """The most that a link carries in a year, per kW of it."""


class HeatGrid(Grid):
    """The heat mains. The pipes in a cell's own streets cost what `network` says."""

    loss_share_per_m: Annotated[Number, Field(ge=0, le=1e-3)]
    """What a link loses of its heat."""


class GasGrid(Grid):
    """The gas mains."""

    enabled: bool = False
    """False lets gas reach every building at no cost."""
    street_cost_eur_per_m: Amount
    """Investment in the pipes in a cell's streets."""
    supply_cost_eur_per_kw: Amount
    """Investment in a supply point."""


class RasterModelSettings(Settings):
    """Time steps, grids and bounds of `solve raster`."""

    periods: Literal["seasons", "months"] = "seasons"
    """The periods of a project's year."""
    block_h: Literal[1, 2, 4] = 4
    """The hours of a type day that form one block."""
    neighbours: Literal[4, 8] = 8
    """The cells to which a cell can be linked."""
    min_plant_kw: Amount
    """A plant or a gas supply point is absent, or at least this large."""
    plant_full_load_hours: Hours
    """The most that a plant runs in a year."""
    heat_grid: HeatGrid
    gas_grid: GasGrid
    technologies: dict[str, TechnologyRules] = Field(default_factory=dict)
    max_import_share: Share | None = None
    """Of all power demand, that of heating included."""
    max_fuel_kwh: dict[str, Positive | Literal[0]] = Field(default_factory=dict)
    """The most of a carrier that may be used in a year."""
    stock_file: str | None = None
    """A table of existing capacities, limits and costs by cell and technology."""
    availability_file: str | None = None
    """A table of each technology's availability by cell and period."""
