"""Addresses as parsed values, and the buildings that they name. docs/addresses.md lists the forms."""

import pandas as pd

from gisdata.schemas import TEXT


def written_address(frame: pd.DataFrame) -> "pd.Series[str]":
    """Return `schemas.ADDRESS` as one line, such as "Mühlweg 2, 84494 Testdorf". It is empty without a number."""
    text = frame[["street", "house_number", "postcode", "town"]].astype(TEXT)
    line = (text["street"].fillna("") + " " + text["house_number"]).str.strip()
    place = (text["postcode"].fillna("") + " " + text["town"].fillna("").str.replace(";", ", ")).str.strip()
    return line + (", " + place).where(place != "", "")
