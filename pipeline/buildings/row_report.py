"""Show where each row of a user's table went."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from gisdata.amounts import annual_amounts
from gisdata.schemas import TEXT
from gisdata.schemas import project as schemas
from pipeline.buildings.addresses import written_address

USED = "used"
SET_ASIDE = "value set aside"
NO_BUILDING = "no building"
SUM = "sum of other rows"


def row_report(
    rows: pd.DataFrame,
    readings: pd.DataFrame,
    links: pd.DataFrame,
    placed: pd.DataFrame,
    buildings: pd.DataFrame,
    remarks: Sequence["pd.Series[str]"],
) -> pd.DataFrame:
    """Return `schemas.ROW_REPORT`: a line for each row and building, and one for each row that found none.

    Args:
        rows: `schemas.BUILDING_DATA` and `is_sum`, by row.
        readings: `schemas.READINGS`.
        links: `Matches.links`, from `match_rows`.
        placed: The result of `place_readings`. A reading that was set aside has a `problem`.
        buildings: `schemas.DEMAND`, estimated.
        remarks: What else there is to say, each by row.
    """
    lines = pd.DataFrame({"row": rows.index}).merge(links, on="row", how="left")
    lines["line"] = lines.index
    by_line = placed.merge(lines[["row", "building", "line"]], on=["row", "building"])
    aside = by_line.dropna(subset="problem")
    cells = readings["column"] + ": " + readings["written"]
    merged = readings[readings["cell_row"] != readings["row"]].drop_duplicates("row").set_index("row")["cell_row"]
    of_rows = pd.concat([*remarks, "it shares the merged amount of row " + merged.astype(TEXT)])
    of_lines = (aside["column"] + " is set aside: " + aside["problem"]).set_axis(aside["line"])
    remark = _joined(pd.concat([lines["row"].map(_joined(of_rows)).dropna().astype(TEXT), of_lines]))
    found = buildings.reindex(lines["building"]).set_axis(lines.index)
    is_lost = lines["building"].isna()
    outcomes = [is_lost & lines["row"].map(rows["is_sum"]), is_lost, lines["line"].isin(aside["line"])]
    return schemas.ROW_REPORT.conform(
        lines.assign(
            given_id=lines["row"].map(rows["building_id"]),
            given_address=lines["row"].map(written_address(rows)),
            given_amounts=lines["row"].map(_joined(cells.set_axis(readings["row"]))),
            outcome=np.select(outcomes, [SUM, NO_BUILDING, SET_ASIDE], default=USED),
            building_id=found["building_id"],
            address=found["address"],
            heat_demand_kwh=annual_amounts(by_line, "line")["heat_demand_kwh"],
            estimate_kwh=found["heat_demand_kwh"],
            remark=remark,
        )
    )


def _joined(texts: "pd.Series[str]") -> "pd.Series[str]":
    """Join the texts that have the same index."""
    return (texts.dropna().astype(TEXT) + "; ").groupby(level=0).sum().astype(TEXT).str.removesuffix("; ")
