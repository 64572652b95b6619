"""Small pathways from tables, each written as its lines."""

import tempfile
from pathlib import Path

from model.pathway.solve import solve_pathway
from workflows.solve.pathway.input import gather

TECHNOLOGIES = "technology,kind,fuel,efficiency,lifetime_years,cost_eur_per_kw"
# A network needs 100 kW in every one of 1,000 hours. Its boiler is free, and gas costs 5,000 EUR a year.
BASE = {
    "years": ["year", "2025"],
    "steps": ["step,hours,season", "winter,1000,winter"],
    "sectors": ["sector,kind", "town,network"],
    "demand": ["sector,step,heat_kwh", "town,winter,100000"],
    "technologies": [TECHNOLOGIES, "boiler,,gas,1,20,0"],
    "options": ["sector,technology", "town,boiler"],
    "sources": ["source,price_eur_per_kwh", "gas,0.05"],
}


def write_tables(folder, **tables):
    folder.mkdir(exist_ok=True)
    for name, lines in (BASE | tables).items():
        (folder / f"{name}.csv").write_text("\n".join(lines), encoding="utf-8")
    return folder


def solved(settings=None, **tables):
    with tempfile.TemporaryDirectory() as folder:
        given = gather(write_tables(Path(folder), **tables), {"discount_rate": 0} | (settings or {}), quiet=True)
    return solve_pathway(given.problem)


def years(*numbers):
    return ["year", *map(str, numbers)]


def options(*names):
    return ["sector,technology", *(f"town,{name}" for name in names)]


def by(table, column, *keys):
    """The figures of a column that are not 0, rounded to what one works out by hand."""
    sums = table.groupby(list(keys) if len(keys) > 1 else keys[0])[column].sum().round(3)
    return sums[sums != 0].to_dict()
