"""Read the demand, the availability, the prices and the efficiencies of a system in each step."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from gisdata.errors import listed
from gisdata.formats.tables import Table, first_row
from gisdata.models.dispatch.step_series import columns_for, over_steps, series
from gisdata.models.dispatch.urbs import KILO, Version
from gisdata.models.fractions import MOST_EFFICIENCY
from gisdata.schemas.dispatch import BUY, DEMAND, EMISSION, INTERMITTENT, SELL, STOCK

# Rounding in a capacity factor, as the solver's tolerance would pass it.
_MOST_AVAILABILITY = 1 + 1e-7


@dataclass(frozen=True)
class SeriesReader:
    """Gives a row for each commodity or flow, and a column for each of the `steps`. It adds to `warnings`."""

    tables: Mapping[str, Table]
    version: Version | None
    steps: NDArray[np.int64]
    commodities: pd.DataFrame
    flows: pd.DataFrame
    warnings: list[str]

    def demand_kw(self, step_hours: float) -> NDArray[np.float64]:
        """heatplan's tables may also ask for what is bought. The current urbs gives the energy of a step."""
        rows = self.commodities
        can_have = rows["kind"].isin([DEMAND] if self.version else [DEMAND, STOCK, BUY])
        demand = self._read("demand", rows, can_have, "commodity", 0, least=-1e15)
        if self.version:
            return demand * KILO / (step_hours if self.version == "current" else 1)
        is_taken = rows["commodity"].isin(self.flows["commodity"][~self.flows["is_output"]])
        idle = rows[(rows["kind"] == DEMAND) & ~is_taken & np.asarray(~demand.any(axis=1))]
        if len(idle):
            names = listed(idle["site"] + "." + idle["commodity"])
            self.warnings.append(f"{self.tables['demand'].place} gives no demand for {names}.")
        return demand

    def availability(self) -> NDArray[np.float64]:
        """Each intermittent commodity that a process takes needs a series."""
        rows = self.commodities
        can_have = rows["kind"] == INTERMITTENT
        shares = self._read("availability", rows, can_have, "commodity", np.nan, most=_MOST_AVAILABILITY)
        taken = self.flows[self.flows["is_intermittent_input"]].reset_index(names="row")
        lacking = rows[np.isnan(shares[:, 0])].merge(taken, on=["site", "commodity"])
        if len(lacking):
            site, commodity, row = lacking.iloc[0][["site", "commodity", "row"]]
            remedy = f'Add the column "{site}.{commodity}" to {"SupIm" if self.version else "availability"}.'
            raise self.tables["processes"].error(row, f"its process takes {commodity}, which has no series", remedy)
        return np.nan_to_num(shares)

    def price_eur(self) -> NDArray[np.float64]:
        """In heatplan's tables any price multiplies its series, if it has one."""
        rows = self.commodities
        table = self.tables["commodities"]
        can_have = rows["is_factor"] if self.version else ~rows["kind"].isin([DEMAND, INTERMITTENT])
        factors = self._read("prices", rows, can_have, "commodity", np.nan, least=-1e15)
        has_series = ~np.isnan(factors[:, 0])
        if (lacking := rows["is_factor"] & ~has_series).any():
            name = rows["commodity"][lacking].iloc[0]
            remedy = f'Add the column "{name}" to Buy-Sell-Price.'
            raise table.error(first_row(lacking), f"price is a factor, but {name} has no series", remedy)
        empty = rows["price"].isna() & ~has_series & rows["kind"].isin([STOCK, BUY, SELL])
        table.refuse(empty, f"{table.title('price_eur_per_kwh')} is empty", "Give a price, or 0.")
        price = rows["price"].fillna(pd.Series(has_series, rows.index, dtype=float)).to_numpy()
        return np.asarray(price[:, None] / (KILO if self.version else 1) * np.nan_to_num(factors, nan=1))

    def factor(self, processes: pd.DataFrame) -> NDArray[np.float64]:
        """A process's series multiplies all its outputs but emissions."""
        factors = self._read("efficiency", processes, processes["site"].notna(), "process", 1, most=MOST_EFFICIENCY)
        varies = (self.flows["is_output"] & (self.flows["kind"] != EMISSION)).to_numpy()
        return np.where(varies[:, None], factors[processes.index.get_indexer(self.flows.index)], 1)

    def _read(
        self, name: str, rows: pd.DataFrame, can_have: "pd.Series[bool]", key: str, default: float, **limits: float
    ) -> NDArray[np.float64]:
        values = np.full((len(rows), len(self.steps)), float(default))
        if table := self.tables.get(name):
            what = key if can_have.all() else f"{key} of the right kind"
            columns, unread = columns_for(table, list(rows["site"][can_have]), list(rows[key][can_have]), what)
            if unread and not (self.version and name == "prices"):
                names = listed(map(table.title, unread))
                self.warnings.append(f"{table.place} has columns that are not SITE.NAME, and are not read: {names}.")
            if any(columns):
                values[can_have.to_numpy()] = series(over_steps(table, self.steps), columns, default, **limits)
        return values
