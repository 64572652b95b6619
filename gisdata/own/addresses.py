"""Read an address from the columns of a user's table or layer."""

from collections.abc import Mapping

import pandas as pd

from gisdata.formats.tables import Table

# Each column, and the other names by which it is found without a mapping.
ADDRESS_COLUMNS: dict[str, tuple[str, ...]] = {
    "address": ("adresse", "anschrift"),
    "street": ("addr:street", "strasse", "straße"),
    "house_number": ("addr:housenumber", "housenumber", "hausnummer", "hausnr", "hausnr."),
    "number_suffix": ("zusatz",),
    "postcode": ("addr:postcode", "plz"),
    "town": ("addr:city", "ort"),
}


def read_addresses(table: Table, names: Mapping[str, str]) -> pd.DataFrame:
    """Return `schemas.ADDRESS` for each row. `names` holds the table's name for each of `ADDRESS_COLUMNS`."""
    text = {name: table.ids(names.get(name, ""), required=False) for name in ADDRESS_COLUMNS}
    number = text["house_number"] + text["number_suffix"].fillna("")
    street = text["street"].fillna(text["address"])
    return pd.DataFrame(
        {
            "street": street.where(number.notna()),
            "house_number": number.fillna(text["address"]).fillna(street),
            "postcode": text["postcode"],
            "town": text["town"],
        }
    )
