"""The settings of `heatplan solve network`. The defaults are those of table 4.2 in Dorfner's thesis."""

from typing import Annotated, Literal

from pydantic import Field

from gisdata.settings import Amount, EnergyPrice, FormatVersion, Number, Positive, Share
from model.settings import PipeSettings, SolverSettings


class NetworkParameters(PipeSettings):
    """Prices, losses and steps of a network that is planned for its profit."""

    format_version: FormatVersion = 2
    crs: str | None = None
    """The system of the nodes' x and y."""
    service: Literal["heating", "cooling"] = "heating"
    """Cooling is the same model, with the defaults of section 4.3 in Dorfner's thesis."""
    annuity_factor: Amount
    heat_cost_eur_per_kwh: EnergyPrice
    """At a source that has no cost of its own."""
    heat_price_eur_per_kwh: EnergyPrice
    full_load_hours: Annotated[Number, Field(gt=0, le=8784)]
    """Without `steps`, the hours for which the design flow runs."""
    forced_connection: bool = False
    """Serve every edge that has demand, whether it pays or not."""
    steps: tuple[tuple[Positive, Share], ...] | None = None
    """Pairs of hours and share of the peak. With them the model is the seasonal one."""
    outages: bool = False
    """Keep every pipe supplied while any one source is out."""
    conventions: Literal["thesis", "dhmin"] = "thesis"
    """The program dhmin scales fixed losses with the load, and always adds a peak step and one per source."""
    building_peak_kw: Positive = 20
    """Estimates the number of buildings along an edge that has no `building_count`."""
    solver: SolverSettings = SolverSettings()
