"""What the report knows of one network, for its row in the table and for its fact sheet."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from gisdata.names import FIRM, PLANNED, WHOLLY_FIRM_SHARE
from gisdata.report.drawing import Sheet
from gisdata.styles.project import Bounds

Row = Mapping[Any, Any]


@dataclass(frozen=True)
class Network:
    """A planned or possible network, or the one that comes nearest."""

    row: Row
    """Of `NETWORKS`, with None for what is empty."""
    sites: Sequence[Row]
    """Each with its `name` and `site_kind`."""
    parts: Sequence[Row]
    """Its rows of `PLAN_SUPPLY_AREAS` if it has several, in the order in which to build them."""
    plants: Sequence[Row]
    """Each `technology` with its `capacity_kw`, `existing_kw` and `share` of the heat."""
    investments_eur: Mapping[str, float]
    """By kind of asset."""
    anchors: Sequence[Row]
    """The largest customers, each with its `name`, `address`, `street`, `use` and `heat_demand_kwh`."""
    net_eur: Mapping[int, float]
    """The operator's cash flow, by year."""
    households: Sequence[Row]
    """Of `HOUSEHOLDS`."""
    extent: Bounds
    sheets: Sequence[Sheet]
    """Those of its map, cut to the extent. Bottom one first."""
    verdict: str
    """The row's, or "unchecked" if the solve did not get as far as the outlook."""

    @property
    def is_planned(self) -> bool:
        """Whether it is part of the plan."""
        return self.row["outlook"] in PLANNED

    @property
    def firm_share(self) -> float:
        """Of its heat. Where the firm heat is withheld, only a few addresses differ from the network's outlook."""
        if self.row["firm_heat_kwh"] is None:
            return float(self.row["outlook"] == FIRM)
        return float(self.row["firm_heat_kwh"] / (self.row["heat_kwh"] or 1))

    @property
    def grade(self) -> str:
        """The verdict, or "partly_firm" for a firm one with a marginal part that is worth the mention."""
        return "partly_firm" if self.verdict == FIRM and self.firm_share < WHOLLY_FIRM_SHARE else self.verdict

    @property
    def has_subsidy(self) -> bool:
        """Whether the rules allow it any, needed or not."""
        return bool(self.row["break_even_eur_per_mwh"] != self.row["unsubsidised_break_even_eur_per_mwh"])

    @property
    def sales_eur(self) -> float | None:
        """What a year's heat sells for at the tariff."""
        price = self.row["price_eur_per_mwh"]
        return None if price is None else price * self.row["heat_kwh"] / 1000

    @property
    def pays_only_its_operator(self) -> bool:
        """Whether it costs more than own heaters, and yet covers its costs at the tariff."""
        return bool((self.row["saving_eur"] or 0) < 0 and self.row["npv_eur"] is not None and self.row["npv_eur"] > -1)


def first_of(networks: Sequence[Network]) -> Network:
    """Return the one to start with: of the surest that have anything to build, that which saves most.

    Without a planned one it is the most promising, which has the first id.
    """
    planned = [network for network in networks if network.is_planned]

    def rank(network: Network) -> tuple[bool, bool, float]:
        row = network.row
        return row["new_length_m"] > 0, row["outlook"] == FIRM, row["saving_eur"] or 0

    return max(planned, key=rank, default=networks[0])
