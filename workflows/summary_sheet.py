"""The first sheet of every workbook."""

import pandas as pd

from workflows.config import flatten
from workflows.wording import Summary

_LISTS = ("warnings", "network_shares")


def summary_sheet(summary: Summary) -> pd.DataFrame:
    """Return a summary as a row per figure."""
    numbered = {key: dict(enumerate(value, start=1)) for key, value in summary.items() if key in _LISTS}
    rows = list(flatten({**summary, **numbered}))
    return pd.DataFrame(rows, columns=["figure", "value"], dtype=object)
