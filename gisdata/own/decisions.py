"""Read what the user has settled about a building: its connection, and whether an air heat pump fits."""

from collections.abc import Mapping

import pandas as pd

from gisdata.formats.tables import Table, first_row
from gisdata.schemas import TEXT

_WORDS_OF_CONNECTION = {
    "existing": "existing, exists, connected, already connected, bestand, bestehend, bestandsanschluss, vorhanden, "
    "angeschlossen, bereits angeschlossen",
    "required": "required, mandatory, compulsory, obligatory, pflicht, anschlusspflicht, anschlusszwang, "
    "verpflichtend, erforderlich, vorgeschrieben",
    "forbidden": "forbidden, prohibited, excluded, verboten, verbot, anschlussverbot, untersagt, ausgeschlossen",
    "": "optional, free, open, unknown, not connected, frei, offen, unbekannt, nicht angeschlossen",
}
_CONNECTIONS = {word: rule for rule, words in _WORDS_OF_CONNECTION.items() for word in words.split(", ")}


def read_decisions(
    table: Table, names: Mapping[str, str], mapping: Mapping[str, str]
) -> tuple[pd.DataFrame, list[str]]:
    """Return `schemas.DECISIONS` for each row, and what to warn of.

    `names` has the columns that were found, and `mapping` those that the user named.
    """
    connection, warnings = _connections(table, names.get("connection", ""), is_mapped="connection" in mapping)
    fits = table.answers(names.get("air_heat_pump_fits", ""))
    return pd.DataFrame({"connection": connection, "own_air_heat_pump_fits": fits}), warnings


def _connections(table: Table, column: str, *, is_mapped: bool) -> tuple["pd.Series[str]", list[str]]:
    """A column that only has the name, and none of the words, is about something else."""
    text = table.text(column)
    rules = text.str.lower().str.replace(r"[\s_-]+", " ", regex=True).map(_CONNECTIONS).astype(TEXT)
    connection, is_unknown = rules.mask(rules.isin([""])), text.notna() & rules.isna()
    if not is_unknown.any():
        return connection, []
    if not is_mapped and connection.isna().all():
        return connection, [
            f'{table.place}: the column "{table.title(column)}" is not read, '
            "as it holds none of the words existing, required and forbidden."
        ]
    row = first_row(is_unknown)
    raise table.error(
        row,
        f'{table.title(column)} is "{text[row]}"',
        "Enter existing, required or forbidden (Bestand, Pflicht or verboten), or leave the cell empty.",
    )
