"""Read the input of the dispatch model: heatplan's own tables, or a workbook of the program urbs."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import geopandas as gpd
import numpy as np
import pandas as pd
from numpy.typing import NDArray

from gisdata.errors import InputError, listed
from gisdata.formats.table_sets import TableSet
from gisdata.formats.tables import Table, first_row, tidy_name
from gisdata.models.dispatch import urbs
from gisdata.models.dispatch.step_series import STEP, columns_for, over_steps, series, step_numbers
from gisdata.models.dispatch.urbs import KILO, KINDS, Version
from gisdata.models.graph_tables import node_points
from gisdata.names import EMISSIONS
from gisdata.schemas import dispatch as parts
from gisdata.schemas.dispatch import BUY, DEMAND, EMISSION, INTERMITTENT, SELL, STOCK, Part, System

_KEYS = {"sites": "site", "commodities": "commodity", "processes": "process", "ratios": "process", "links": "link"}
_KEYS |= {"storage": "storage", "shifting": "commodity"}
_KEYS |= dict.fromkeys(("demand", "availability", "prices", "efficiency"), STEP)
_REQUIRED = ("commodities", "processes", "demand")
_SINGLE = ("input", "output", "efficiency", "co2_kg_per_kwh")
# Rounding in a capacity factor, as the solver's tolerance would pass it.
_MOST_AVAILABILITY = 1 + 1e-7
# Above that of any heat pump, and below most that are written in percent.
_MOST_EFFICIENCY = 15


@dataclass(frozen=True)
class Reading:
    """How to read the files. The horizon starts after `first_step`."""

    first_step: int | None = None
    steps: int | None = None
    step_hours: float = 1
    urbs_version: Version | None = None
    follow_demand: tuple[str, ...] = ()


@dataclass(frozen=True)
class DispatchTables:
    """A user's system, with the points of its sites."""

    system: System
    points: gpd.GeoDataFrame
    urbs_version: Version | None
    co2_limit_kg: float
    warnings: list[str]


def read_dispatch_tables(files: TableSet, reading: Reading) -> DispatchTables:
    """Read a folder of CSV files, a workbook or a GeoPackage; or urbs's workbook, or a folder with one."""
    if book := urbs.workbook_of(files):
        tables, version = urbs.tables_of(book, reading.urbs_version)
        return _Reader(tables, replace(reading, urbs_version=version)).read(urbs.co2_limit_kg(book))
    if "commodities" not in files.names:
        raise InputError(
            f"{files.path} is no input of the dispatch model.\nGive a project; a folder, workbook or GeoPackage with "
            "commodities, processes and demand; or a workbook of urbs."
        )
    found = {name: (files.required if name in _REQUIRED else files.optional)(name, key) for name, key in _KEYS.items()}
    tables = {name: table for name, table in found.items() if table and (name in _REQUIRED or len(table.cells))}
    return _Reader(tables, replace(reading, urbs_version=None)).read(np.inf)


class _Reader:
    """Each table keeps the numbers of the user's rows until all are checked."""

    def __init__(self, tables: Mapping[str, Table], reading: Reading) -> None:
        self.tables, self.reading, self.version = dict(tables), reading, reading.urbs_version
        self.kilo = KILO if self.version else 1
        self.warnings: list[str] = []

    def read(self, co2_limit_kg: float) -> DispatchTables:
        commodities, flows = self.commodities, self.flows
        system = System(
            sites=parts.SITES.filled(self.sites),
            commodities=parts.COMMODITIES.filled(commodities),
            processes=parts.PROCESSES.filled(self._ruled_processes()),
            flows=parts.FLOWS.filled(flows),
            links=parts.LINKS.filled(self._links()),
            storage=parts.STORAGE.filled(self._storage()),
            shifting=parts.SHIFTING.filled(self._shifting()),
            steps=self.steps,
            demand_kw=self._demand_kw(),
            availability=self._availability(),
            price_eur=self._prices(),
            factor=self._factors(),
        )
        points = (
            node_points(self.tables["sites"]) if "sites" in self.tables else gpd.GeoSeries([None] * len(self.sites))
        )
        sites = gpd.GeoDataFrame(system.sites[["site"]], geometry=points.reset_index(drop=True))
        return DispatchTables(system, sites, self.version, co2_limit_kg, self.warnings)

    @cached_property
    def steps(self) -> NDArray[np.int64]:
        """urbs's first row only carries the initial state."""
        table, first, count = self.tables["demand"], self.reading.first_step, self.reading.steps
        numbers = step_numbers(table)
        first = int(numbers.min()) - (self.version is None) if first is None else first
        # One step too many is enough for the message, however many were asked for.
        steps = first + 1 + np.arange(min(count or max(numbers.max() - first, 1), len(numbers) + 1))
        over_steps(table, steps, last=first + (count or len(steps)))
        return steps

    @cached_property
    def sites(self) -> pd.DataFrame:
        if (table := self.tables.get("sites")) is None:
            names = self.tables["commodities"].ids("site")
            return pd.DataFrame({"site": names[~names.map(tidy_name).duplicated()]})
        return self._rows(table, parts.SITES, {"site": table.ids("site")})

    @cached_property
    def commodities(self) -> pd.DataFrame:
        table = self.tables["commodities"]
        table.expect(parts.COMMODITIES.keys, ["price_eur_per_kwh"])
        is_factor = pd.Series(self.version == "current", index=table.cells.index)
        if self.version:
            table, is_written = urbs.with_price_factors(table)
            is_factor |= is_written
            kind = table.among("kind", KINDS, "the types").map(KINDS)
        else:
            kind = table.among("kind", KINDS.values(), "the kinds")
        names = table.names("commodity")
        rows = self._rows(table, parts.COMMODITIES, {"site": self._site(table), "commodity": names}).assign(kind=kind)
        if self.version and (other := kind != kind.groupby(names).transform("first")).any():
            raise table.error(first_row(other), f"type differs from {names[other].iloc[0]}'s elsewhere", "Give it one.")
        if self.version in ("0.3", "0.4"):
            table = table.rows(kind != EMISSION)
        price = table.numbers("price_eur_per_kwh", least=-1e15) / self.kilo
        rows = rows.assign(price=price, is_factor=is_factor & kind.isin([BUY, SELL]))
        return rows.assign(price=rows["price"].where(~kind.isin([DEMAND, INTERMITTENT]), 0))

    @cached_property
    def processes(self) -> pd.DataFrame:
        table = self.tables["processes"]
        table.expect(parts.PROCESSES.keys, () if self.version else _SINGLE)
        keys = {"site": self._site(table), "process": table.names("process")}
        rows = self._rows(table, parts.PROCESSES, keys)
        if self.version:  # its limit holds from step to step, however long they are
            ramp, hours = rows["ramp_per_hour"], self.reading.step_hours
            rows["ramp_per_hour"] = (ramp / hours).where(ramp < 1 / hours)
        return rows

    @cached_property
    def flows(self) -> pd.DataFrame:
        """The index is the row of the process."""
        table, processes = self.tables["processes"], self.processes[["site", "process"]]
        named = self._single_flows()
        if "ratios" in self.tables:
            named.append(processes.reset_index(names="row").merge(self._ratios(), on="process").set_index("row"))
        flows = pd.concat([parts.FLOWS.filled(), *named]).astype({"is_output": bool})
        if (idle := ~processes.index.to_series().isin(flows.index)).any():
            cause = f'process "{processes["process"][idle].iloc[0]}" has no input and no output'
            raise table.error(first_row(idle), cause, "Add its ratios, or remove the row.")
        flows["kind"] = self._kind_at(table, flows, "site", "its process takes or gives")
        checks = {
            "takes an intermittent commodity at a ratio of 0": (flows["ratio"] == 0) & self._is_forcing(flows),
            "has the same input or output twice": flows.duplicated(["site", "process", "commodity", "is_output"]),
        }
        for cause, wrong in checks.items():
            if wrong.any():
                raise table.error(first_row(wrong), f"the process {cause}", "Correct its ratios.")
        return flows

    def _ratios(self) -> pd.DataFrame:
        """urbs's ratios may describe processes that no site has."""
        table, known = self.tables["ratios"], self.processes["process"].unique()
        table.expect(["process", "commodity", "direction", "ratio"], ["min_load_ratio"])
        if self.version and (unused := ~table.ids("process").map(tidy_name).isin(map(tidy_name, known))).any():
            names = listed(table.ids("process")[unused].unique())
            self.warnings.append(f"{table.place} has processes that no site has: {names}.")
            table = table.rows(~unused)
        keys = {
            "process": table.among("process", known, "the processes"),
            "commodity": self._commodity(table),
            "direction": table.among("direction", ["In", "Out"], "the directions"),
        }
        rows, least = _unique(table, keys), table.numbers("min_load_ratio")
        return rows.assign(
            is_output=rows["direction"] == "Out",
            ratio=table.numbers("ratio", required=True),
            min_load_ratio=least.where(least > 0),
        )

    def _single_flows(self) -> list[pd.DataFrame]:
        """The processes of URBS, thesis (3.13) and (3.17): their throughput is their one output."""
        if self.version:
            return []
        table, names = self.tables["processes"], self.commodities["commodity"].unique()
        taken, given = (table.among(column, names, "the commodities", required=False) for column in _SINGLE[:2])
        per_output, co2_kg = (
            1 / table.numbers("efficiency", least=1e-6, most=_MOST_EFFICIENCY).fillna(1),
            table.numbers("co2_kg_per_kwh"),
        )
        co2 = next((name for name in names if name.upper() == EMISSIONS), EMISSIONS)
        rows = self.processes[["site", "process"]]
        return [
            rows.assign(commodity=taken, is_output=False, ratio=per_output)[taken.notna()],
            rows.assign(commodity=given, is_output=True, ratio=1.0)[given.notna()],
            rows.assign(commodity=co2, is_output=True, ratio=co2_kg * per_output)[co2_kg > 0],
        ]

    def _ruled_processes(self) -> pd.DataFrame:
        """In urbs a least load counts only where an input has a ratio for it."""
        rows, flows, table = self.processes, self.flows, self.tables["processes"]

        def has(marked: "pd.Series[bool]") -> NDArray[np.bool_]:
            return rows.index.isin(flows.index[marked])

        if self.version:
            has_ratio = has(flows["min_load_ratio"].notna() & ~flows["is_output"])
            rows = rows.assign(min_load_share=rows["min_load_share"].where(has_ratio, 0))
        named, known = self.reading.follow_demand, rows["process"].map(tidy_name)
        if unknown := [name for name in named if tidy_name(name) not in set(known)]:
            raise InputError(
                f'follow_demand names "{unknown[0]}", which {table.place} lacks.\n'
                f"It has {listed(rows['process'].unique())}."
            )
        follows = rows["follows_demand"] | known.isin(map(tidy_name, named))
        can = has(flows["is_output"] & flows["kind"].isin([DEMAND, STOCK, BUY])) & ~has(self._is_forcing(flows))
        if (wrong := follows & (~can | (rows["min_load_share"] > 0))).any():
            remedy = (
                "It needs an output that is in demand, and can have neither a least load nor an intermittent input."
            )
            raise table.error(first_row(wrong), "the process cannot follow the demand", remedy)
        return rows.assign(follows_demand=follows)

    def _links(self) -> pd.DataFrame | None:
        """One of heatplan's rows is a line for both directions, each of which bears half its cost."""
        if (table := self.tables.get("links")) is None:
            return None
        table.expect(parts.LINKS.keys)
        ends = {end: self._site(table, end) for end in ("from_site", "to_site")}
        rows = self._rows(table, parts.LINKS, ends | {"link": table.ids("link"), "commodity": self._commodity(table)})
        for end in ends:
            self._require_balanced(table, rows, end)
        if (circular := rows["from_site"] == rows["to_site"]).any():
            raise table.error(first_row(circular), "the link starts and ends at one site", "Correct one of its ends.")
        back = rows.rename(columns={"from_site": "to_site", "to_site": "from_site"})
        keys = list(parts.LINKS.keys)
        has_back = pd.Series(
            pd.MultiIndex.from_frame(back[keys]).isin(pd.MultiIndex.from_frame(rows[keys])), rows.index
        )
        if self.version and not has_back.all():
            raise table.error(first_row(~has_back), "the link has no row for its other direction", "Add that row.")
        if self.version:
            return rows
        if has_back.any():
            raise table.error(first_row(has_back), "the link has a row for each direction", "One row stands for both.")
        both = pd.concat([rows, back]).sort_index(kind="stable")
        return both.assign(**{name: both[name] / 2 for name in ("cost_eur_per_kw", "upkeep_eur_per_kw")})

    def _storage(self) -> pd.DataFrame | None:
        if (table := self.tables.get("storage")) is None:
            return None
        table.expect(parts.STORAGE.keys)
        keys = {"site": self._site(table), "storage": table.ids("storage"), "commodity": self._commodity(table)}
        rows = self._rows(table, parts.STORAGE, keys)
        self._require_balanced(table, rows, "site")
        return rows.assign(hours_at_full_power=rows["hours_at_full_power"].replace(0, np.nan))

    def _shifting(self) -> pd.DataFrame | None:
        if (table := self.tables.get("shifting")) is None:
            return None
        table.expect(parts.SHIFTING.keys)
        rows = self._rows(table, parts.SHIFTING, {"site": self._site(table), "commodity": self._commodity(table)})
        self._require_balanced(table, rows, "site")
        return rows

    def _demand_kw(self) -> NDArray[np.float64]:
        """heatplan's tables may also ask for what is bought. The current urbs gives the energy of a step."""
        can_have = self.commodities["kind"].isin([DEMAND] if self.version else [DEMAND, STOCK, BUY])
        demand_kw = self._series("demand", self.commodities, can_have, "commodity", 0, least=-1e15) * self.kilo
        rows, flows = self.commodities, self.flows
        is_taken = rows["commodity"].isin(flows["commodity"][~flows["is_output"]])
        if not self.version and len(
            idle := rows[(rows["kind"] == DEMAND) & ~is_taken & np.asarray(~demand_kw.any(axis=1))]
        ):
            names = listed(idle["site"] + "." + idle["commodity"])
            self.warnings.append(f"{self.tables['demand'].place} gives no demand for {names}.")
        return demand_kw / (self.reading.step_hours if self.version == "current" else 1)

    def _availability(self) -> NDArray[np.float64]:
        rows, flows = self.commodities, self.flows
        shares = self._series(
            "availability", rows, rows["kind"] == INTERMITTENT, "commodity", np.nan, most=_MOST_AVAILABILITY
        )
        lacking = rows[np.isnan(shares[:, 0])].merge(
            flows[self._is_forcing(flows)].reset_index(names="row"), on=["site", "commodity"]
        )
        if len(lacking):
            site, commodity, row = lacking.iloc[0][["site", "commodity", "row"]]
            remedy = f'Add the column "{site}.{commodity}" to {"SupIm" if self.version else "availability"}.'
            raise self.tables["processes"].error(row, f"its process takes {commodity}, which has no series", remedy)
        return np.nan_to_num(shares)

    def _prices(self) -> NDArray[np.float64]:
        """In heatplan's tables any price multiplies its series, if it has one."""
        rows, table = self.commodities, self.tables["commodities"]
        can_have = rows["is_factor"] if self.version else ~rows["kind"].isin([DEMAND, INTERMITTENT])
        factors = self._series("prices", rows, can_have, "commodity", np.nan, least=-1e15)
        has_series = ~np.isnan(factors[:, 0])
        if (lacking := rows["is_factor"] & ~has_series).any():
            name = rows["commodity"][lacking].iloc[0]
            raise table.error(
                first_row(lacking),
                f"price is a factor, but {name} has no series",
                f'Add the column "{name}" to Buy-Sell-Price.',
            )
        if (empty := rows["price"].isna() & ~has_series & rows["kind"].isin([STOCK, BUY, SELL])).any():
            raise table.error(first_row(empty), f"{table.title('price_eur_per_kwh')} is empty", "Give a price, or 0.")
        price = rows["price"].fillna(pd.Series(has_series / self.kilo, rows.index)).to_numpy()
        return np.asarray(price[:, None] * np.nan_to_num(factors, nan=1))

    def _factors(self) -> NDArray[np.float64]:
        processes, flows = self.processes, self.flows
        factors = self._series("efficiency", processes, processes["site"].notna(), "process", 1)
        varies = (flows["is_output"] & (flows["kind"] != EMISSION)).to_numpy()
        return np.where(varies[:, None], factors[processes.index.get_indexer(flows.index)], 1)

    def _series(
        self, name: str, rows: pd.DataFrame, can_have: "pd.Series[bool]", key: str, usual: float, **limits: float
    ) -> NDArray[np.float64]:
        values = np.full((len(rows), len(self.steps)), float(usual))
        if table := self.tables.get(name):
            what = key if can_have.all() else f"{key} of the right kind"
            columns, unread = columns_for(table, list(rows["site"][can_have]), list(rows[key][can_have]), what)
            self.warnings += [] if self.version and name == "prices" else unread
            if any(columns):
                values[can_have.to_numpy()] = series(over_steps(table, self.steps), columns, usual, **limits)
        return values

    def _rows(self, table: Table, part: Part, keys: Mapping[str, "pd.Series[str]"]) -> pd.DataFrame:
        """Return the named rows with their figures, in heatplan's units. Empty cells stay empty."""
        figures = [name for name in part.usual if name != "loss_kw"]
        table.expect([], () if self.version else figures)
        rows = _unique(table, keys)
        for name in figures:
            is_flag = isinstance(part.usual[name], bool)
            rows[name] = (
                table.flags(name)
                if is_flag
                else table.numbers(name, least=_range(name)[0], most=_range(name)[1]) * self.kilo ** _power(name)
            )
        for unit in ("kw", "kwh"):
            for lower in (f"existing_{unit}", f"min_{unit}"):
                if lower in rows and (wrong := rows[lower] > rows[f"max_{unit}"]).any():
                    cause = f"{table.title(lower)} is above {table.title(f'max_{unit}')}"
                    raise table.error(first_row(wrong), cause, "Correct one of them.")
        if "lifetime_years" in rows:
            is_annual = rows["lifetime_years"].isna() & ~(rows["interest_rate"] > 0) & (not self.version)
            invests = rows.filter(regex="^cost_eur").fillna(0).any(axis=1)
            if (wrong := invests & ~is_annual & ~(rows["lifetime_years"] > 0)).any():
                raise table.error(
                    first_row(wrong), f"{table.title('lifetime_years')} is empty or 0", "Give it in years."
                )
            rows["lifetime_years"] = rows["lifetime_years"].replace(0, np.nan)
        return rows

    def _site(self, table: Table, column: str = "site") -> "pd.Series[str]":
        return table.among(column, self.sites["site"], "the sites")

    def _commodity(self, table: Table) -> "pd.Series[str]":
        return table.among("commodity", self.commodities["commodity"].unique(), "the commodities")

    @staticmethod
    def _is_forcing(flows: pd.DataFrame) -> "pd.Series[bool]":
        return (flows["kind"] == INTERMITTENT) & ~flows["is_output"]

    def _kind_at(self, table: Table, rows: pd.DataFrame, site: str, role: str) -> NDArray[np.str_]:
        kinds = self.commodities.set_index(["site", "commodity"])["kind"]
        kind = kinds.reindex(pd.MultiIndex.from_frame(rows[[site, "commodity"]]))
        if (lacking := pd.Series(kind.isna().to_numpy(), rows.index)).any():
            place, commodity = rows[lacking].iloc[0][[site, "commodity"]]
            cause = f'{role} "{commodity}", which {table.title(site)} "{place}" does not have'
            raise table.error(first_row(lacking), cause, f"Add a row for both to {self.tables['commodities'].place}.")
        return kind.to_numpy(dtype=str)

    def _require_balanced(self, table: Table, rows: pd.DataFrame, site: str) -> None:
        kind = self._kind_at(table, rows, site, "commodity is")
        if (wrong := pd.Series(kind == INTERMITTENT, rows.index)).any():
            raise table.error(first_row(wrong), "commodity is intermittent, and only feeds processes", "Name another.")


def _unique(table: Table, keys: Mapping[str, "pd.Series[str]"]) -> pd.DataFrame:
    rows = pd.DataFrame(keys)
    if (again := rows.map(tidy_name).duplicated()).any():
        cause = f"{', '.join(rows[again].iloc[0])} appears a second time"
        raise table.error(first_row(again), cause, "Remove one of the rows.")
    return rows


def _range(name: str) -> tuple[float, float]:
    if name.endswith("efficiency"):
        return 1e-6, _MOST_EFFICIENCY if name == "efficiency" else 1
    if "share" in name or name == "interest_rate":
        return 0, 1
    is_limit = name in ("max_kw", "max_kwh", "max_per_year", "max_per_hour", "ramp_per_hour", "area_m2")
    return -1e15 if "_eur_" in name or name.startswith("max_per") else 0, np.inf if is_limit else 1e15


def _power(name: str) -> int:
    """Return how a figure grows when the units get a thousand times smaller."""
    return -1 if "_per_kw" in name else int(name.endswith(("_kw", "_kwh")) or name.startswith("max_per"))
