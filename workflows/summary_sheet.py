"""The first sheet of every workbook."""

import pandas as pd

from workflows.config import flatten
from workflows.wording import Summary


def summary_sheet(summary: Summary) -> pd.DataFrame:
    """Return a summary as a row per figure."""
    rows = list(flatten({**summary, "warnings": dict(enumerate(summary["warnings"], start=1))}))
    return pd.DataFrame(rows, columns=["figure", "value"], dtype=object)
