"""A summary as the first sheet of a workbook."""

import pandas as pd

from workflows.config.schema import flatten
from workflows.outputs.wording import GAP_CAVEAT, Summary

_LISTS = ("warnings", "network_shares")
# These have sheets of their own.
_TABLES = ("plant_sites", "site_sources", "networks", "nearest_network", "supply_areas", "review_areas")


def summary_sheet(summary: Summary) -> pd.DataFrame:
    """Return a summary as a row per figure."""
    summary = {key: value for key, value in summary.items() if key not in _TABLES}
    numbered = {key: dict(enumerate(value, start=1)) for key, value in summary.items() if key in _LISTS}
    if check := summary.get("demand_check"):  # its lists are sheets of stages/data_check.xlsx
        numbered["demand_check"] = {key: value for key, value in check.items() if not isinstance(value, list)}
    rows = list(flatten({**summary, **numbered}))
    if summary.get("gap") is not None:
        rows.insert([key for key, _ in rows].index("gap") + 1, ("gap_note", GAP_CAVEAT))
    return pd.DataFrame(rows, columns=["figure", "value"], dtype=object)
