"""What Germany's heat planning act (Wärmeplanungsgesetz) asks a plan to show, and what of that heatplan produces."""

from importlib import resources

import pandas as pd


def statute_table() -> pd.DataFrame:
    """Return each part's `section`, what it `asks_for`, whether it is `produced` (yes, partly, no), and a `remark`."""
    with resources.files("gisdata.defaults").joinpath("statute.csv").open(encoding="utf-8") as file:
        return pd.read_csv(file, keep_default_na=False)
