"""Put a system together from the result of another model."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from gisdata.schemas import dispatch as parts
from gisdata.schemas.dispatch import DEMAND, EMISSION, INTERMITTENT, SELL, STOCK, System
from model.dispatch.settings import StorageOption
from model.settings import Finance
from model.solving.arrays import Floats
from model.supply.technologies import annual_costs


def storage_at(places: pd.DataFrame, name: str, option: StorageOption, finance: Finance) -> pd.DataFrame:
    """Offer a storage for each row's `site` and `commodity`. Half of its loss falls on each way."""
    one_way = np.sqrt(option.efficiency)
    table = places[["site", "commodity"]].assign(
        storage=name,
        **annual_costs(option, finance, kwh=option.cost_eur_per_kwh, kw=option.cost_eur_per_kw),
        charge_efficiency=one_way,
        discharge_efficiency=one_way,
        loss_share_per_hour=option.loss_share_per_hour,
        max_kwh=option.max_kwh,
    )
    return parts.STORAGE.filled(table[: None if option.enabled else 0])


class Builder:
    """Collects the rows of a system with their series."""

    def __init__(self, hour_count: int) -> None:
        self.hour_count = hour_count
        self.commodities: dict[tuple[str, str], dict[str, object]] = {}
        self.processes: list[dict[str, object]] = []
        self.flows: list[dict[str, object]] = []

    def commodity(self, site: str, name: str, kind: str, series: Floats | float, loss_kw: float = 0) -> None:
        """The series is the demand, the availability or the price, by its kind. Naming it again changes nothing."""
        self.commodities.setdefault(
            (site, name), {"site": site, "commodity": name, "kind": kind, "loss_kw": loss_kw, "series": series}
        )

    def process(self, site: str, name: str, ratios: Mapping[str, Floats | float], **figures: float) -> None:
        """An input has a negative ratio."""
        self.processes.append({"site": site, "process": name, **figures})
        for commodity, ratio in ratios.items():
            if np.any(ratio):
                is_output = np.mean(ratio) > 0
                self.flows.append(
                    {
                        "site": site,
                        "process": name,
                        "commodity": commodity,
                        "is_output": is_output,
                        "series": ratio if is_output else -ratio,
                    }
                )

    def system(self, storage: pd.DataFrame, links: pd.DataFrame | None = None) -> System:
        """Return all that was collected."""
        named = list(self.commodities.values())
        commodities = parts.COMMODITIES.filled(pd.DataFrame(named))
        series, factor = (
            np.array([np.broadcast_to(np.asarray(row["series"], dtype=float), self.hour_count) for row in rows])
            for rows in (named, self.flows)
        )

        def of_kind(*kinds: str) -> Floats:
            return np.asarray(series * commodities["kind"].isin(kinds).to_numpy()[:, None])

        return System(
            sites=parts.SITES.filled(commodities[["site"]].drop_duplicates()),
            commodities=commodities,
            processes=parts.PROCESSES.filled(pd.DataFrame(self.processes)),
            flows=parts.FLOWS.filled(pd.DataFrame(self.flows)),
            links=parts.LINKS.filled(links),
            storage=storage,
            steps=np.arange(1, self.hour_count + 1),
            demand_kw=of_kind(DEMAND),
            availability=of_kind(INTERMITTENT),
            price_eur=of_kind(STOCK, SELL, EMISSION),
            factor=factor,
        )
