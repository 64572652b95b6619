"""A summary as the first sheet of a workbook, and a table as part of a summary."""

from typing import Any

import pandas as pd

from workflows.config.schema import flatten
from workflows.outputs.wording import GAP_CAVEAT, Summary

_LISTS = ("warnings", "network_shares")


def summary_sheet(summary: Summary) -> pd.DataFrame:
    """Return a summary as a row per figure."""
    numbered = {key: dict(enumerate(value, start=1)) for key, value in summary.items() if key in _LISTS}
    rows = list(flatten({**summary, **numbered}))
    if summary.get("gap") is not None:
        rows.insert([key for key, _ in rows].index("gap") + 1, ("gap_note", GAP_CAVEAT))
    return pd.DataFrame(rows, columns=["figure", "value"], dtype=object)


def json_rows(table: pd.DataFrame) -> list[dict[Any, Any]]:
    """Return the rows of a table with None for what is missing, as JSON has no NaN."""
    return table.astype(object).where(table.notna(), None).to_dict("records")
