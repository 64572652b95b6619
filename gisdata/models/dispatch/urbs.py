"""The workbooks of the program urbs: their versions, and their names for tables and columns."""

from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np
import pandas as pd

from gisdata.errors import InputError, listed
from gisdata.formats.table_sets import TableSet
from gisdata.formats.tables import Table, first_row, tidy_name

Version = Literal["0.3", "0.4", "current"]
# urbs counts in MW, MWh and t.
KILO = 1000
KINDS = {"Stock": "stock", "SupIm": "intermittent", "Demand": "demand", "Env": "emission", "Buy": "buy", "Sell": "sell"}


def _capacity(unit: str, ending: str = "") -> dict[str, str]:
    own = ("existing_{}", "min_{}", "max_{}", "cost_eur_per_{}", "upkeep_eur_per_{}")
    theirs = ("inst-cap", "cap-lo", "cap-up", "inv-cost", "fix-cost")
    return {name.format(unit): column + ending for name, column in zip(own, theirs, strict=True)}


_FINANCE = {"interest_rate": "wacc", "lifetime_years": "depreciation"}
_ASSET = _capacity("kw") | {"running_cost_eur_per_kwh": "var-cost"} | _FINANCE
_COMMODITY = {"kind": "type", "price_eur_per_kwh": "price", "max_per_year": "max"}
_PROCESS_RULES = {"ramp_per_hour": "max-grad", "min_load_share": "min-fraction", "area_m2_per_kw": "area-per-cap"}
_LINK = {"from_site": "site_in", "to_site": "site_out", "link": "transmission", "efficiency": "eff"}
_SHIFT = {"delay_hours": "delay", "efficiency": "eff", "recovery_hours": "recov"}


@dataclass(frozen=True)
class _Sheet:
    title: str
    key: str
    columns: dict[str, str] = field(default_factory=dict)
    """Those that every version has."""
    later: dict[str, str] = field(default_factory=dict)
    """Those of the current version."""


_SHEETS = {
    "sites": _Sheet("Site", "name", {"site": "name"}, {"area_m2": "area"}),
    "commodities": _Sheet("Commodity", "commodity", _COMMODITY),
    "processes": _Sheet("Process", "process", _ASSET, _PROCESS_RULES),
    "ratios": _Sheet("Process-Commodity", "process", {}, {"min_load_ratio": "ratio-min"}),
    "links": _Sheet("Transmission", "transmission", _ASSET | _LINK),
    "storage": _Sheet(
        "Storage",
        "storage",
        _capacity("kw", "-p")
        | _capacity("kwh", "-c")
        | _FINANCE
        | {"running_cost_eur_per_kwh": "var-cost-p", "holding_cost_eur_per_kwh": "var-cost-c"}
        | {"charge_efficiency": "eff-in", "discharge_efficiency": "eff-out", "start_share": "init"},
        {"loss_share_per_hour": "discharge", "hours_at_full_power": "ep-ratio"},
    ),
    "shifting": _Sheet("DSM", "commodity", _SHIFT | {"max_down_kw": "cap-max-do", "max_up_kw": "cap-max-up"}),
    "demand": _Sheet("Demand", "t"),
    "availability": _Sheet("SupIm", "t"),
    "prices": _Sheet("Buy-Sell-Price", "t"),
    "efficiency": _Sheet("TimeVarEff", "t"),
}
_REQUIRED = ("commodities", "processes", "ratios", "demand")
_CO2_LIMITS = (("Global", "property", "CO2 limit"), ("Hacks", "name", "Global CO2 limit"))
_FACTOR_TIMES_SERIES = r"(?i)^(?:(-?\d+(?:[.,]\d+)?)\s*[x*]\s*)?(?:buy|sell)$"
_ONE_YEAR = "Planning over several years is not supported."


def workbook_of(files: TableSet) -> TableSet | None:
    """Return urbs's workbook, if the path is one or its folder holds one."""
    if files.is_one_file or "commodities" in files.names:
        return files if files.names & {"process-commodity", "commodity"} else None
    paths = sorted(path for path in files.folder.glob("*.xls[xm]") if not path.name.startswith("~$"))
    if len(paths) > 1:
        raise InputError(
            f"{files.folder} holds several workbooks, which urbs takes for several years: "
            f"{listed(path.name for path in paths)}.\n{_ONE_YEAR} Name one of them."
        )
    return workbook_of(TableSet(paths[0])) if paths else None


def tables_of(book: TableSet, named: Version | None) -> tuple[dict[str, Table], Version]:
    """Return the sheets that have rows, which answer to the names of heatplan's own tables; and their version."""
    tables = {}
    for name, sheet in _SHEETS.items():
        table = book.required(sheet.title, sheet.key) if name in _REQUIRED else book.optional(sheet.title, sheet.key)
        if table is not None and (name in _REQUIRED or len(table.cells)):
            table.expect(list(sheet.columns.values()), sheet.later.values())
            tables[name] = replace(table, spelt=sheet.columns | sheet.later)
    commodities = tables["commodities"]
    hourly = "maxperstep" if "maxperstep" in commodities.cells else "maxperhour"
    commodities.expect([hourly])
    tables["commodities"] = replace(commodities, spelt={**commodities.spelt, "max_per_hour": hourly})
    _refuse_unsupported(book, tables)
    return tables, named or ("current" if hourly == "maxperhour" else _early_version(book, tables))


def co2_limit_kg(book: TableSet) -> float:
    """Return the limit on all sites' CO2."""
    for title, key, name in _CO2_LIMITS:
        if table := book.optional(title, key):
            table.expect(["value"])
            rows = table.rows(table.text(key).map(tidy_name) == tidy_name(name))
            limit_t = rows.numbers("value", least=-1e15, most=np.inf)
            return KILO * float(min(limit_t.dropna(), default=np.inf))
    return np.inf


def with_price_factors(commodities: Table) -> tuple[Table, "pd.Series[bool]"]:
    """Put the number in the place of a price such as "1,25xBuy", and mark its row."""
    text = commodities.text("price")
    is_factor = text.str.match(_FACTOR_TIMES_SERIES, na=False).astype(bool)
    factor = text.str.extract(_FACTOR_TIMES_SERIES)[0].str.replace(",", ".").fillna("1").astype(float)
    cells = commodities.cells.assign(price=commodities.cells["price"].mask(is_factor, factor))
    return replace(commodities, cells=cells), is_factor


def _early_version(book: TableSet, tables: dict[str, Table]) -> Version:
    later = [column for name in tables for column in _SHEETS[name].later.values() if column in tables[name].cells]
    later += [_SHEETS[name].title for name in ("shifting", "efficiency") if name in tables]
    if later:
        raise InputError(
            f"{book.path} has maxperstep, like urbs 0.3 and 0.4, but also {listed(later)}. The conventions of the "
            "versions in between are not known.\nChoose those to use, as in --set urbs_version=current."
        )
    trades = "prices" in tables or tables["commodities"].text("kind").str.lower().isin(["buy", "sell"]).any()
    return "0.4" if trades else "0.3"


def _refuse_unsupported(book: TableSet, tables: dict[str, Table]) -> None:
    if (links := tables.get("links")) and (meshed := links.numbers("reactance", least=-1e15) > 0).any():
        cause = "a reactance above 0 asks for DC power flow, which is not supported"
        raise links.error(first_row(meshed), cause, "Empty the column to treat the lines as plain transport.")
    marked = [(table, table.text("support_timeframe").notna()) for table in tables.values()]
    if table := book.optional("Global", "property"):
        marked.append((table, table.text("property").map(tidy_name).isin(["support_timeframe"])))
    for table, is_year in marked:
        if is_year.any():
            cause = "a support timeframe makes this one of several years"
            raise table.error(first_row(is_year), cause, f"{_ONE_YEAR} Remove it to solve this year on its own.")
