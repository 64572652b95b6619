"""Read an address from the columns of a user's table or layer."""

import re
from collections.abc import Mapping

import pandas as pd

from gisdata.formats.tables import Table
from gisdata.schemas import TEXT

# Each column, and the other names by which it is found without a mapping. Accents and punctuation do not matter.
_NAMES = {
    "address": "adresse anschrift adres adressen objektadresse objektanschrift lieferadresse lieferanschrift "
    "gebäudeadresse straße_hausnummer straße_hausnr straße_hnr straße_nr str_nr straße_und_hausnummer straße_und_nr "
    "straat_huisnummer straat_en_huisnummer adresse_postale adresse_complète full_address street_address "
    "property_address site_address addr:full address_1 address_line_1",
    "street": "addr:street strasse straße str straßenname straßenbezeichnung straat straatnaam openbare_ruimte rue "
    "voie nom_voie nom_de_voie nom_de_la_voie libellé_voie libellé_de_voie street_name thoroughfare addr:place",
    "house_number": "addr:housenumber housenumber hausnummer hausnr hnr hsnr hausnummer_von hausnr_von hnr_von nr_von "
    "orientierungsnummer huisnummer huisnr numéro_voie numéro_de_voie numéro_de_rue n°_voie n°_de_voie n°_rue no_voie "
    "house_no building_number street_number",
    # This can also number the table's rows.
    "number": "nr no n° nummer numéro num",
    "number_suffix": "zusatz hausnummer_zusatz hausnummernzusatz hausnr_zusatz hnr_zusatz hsnr_zusatz nr_zusatz "
    "hnr_zus zus zusatz_von buchstabe adressierungszusatz adresszusatz huisletter letter indice_de_répétition "
    "indice_répétition indice_rep répétition rep bis_ter suffix suffixe house_number_suffix",
    "stair_or_flat": "toevoeging huisnummer_toevoeging huisnr_toevoeging toev stiege",
    "last_number": "hausnummer_bis hausnr_bis hnr_bis nr_bis bis_hausnummer huisnummer_tot",
    "last_suffix": "zusatz_bis hnr_zusatz_bis buchstabe_bis",
    "street_type": "type_voie type_de_voie",
    "postcode": "addr:postcode plz postleitzahl plz_ort postal_code code_postal cp npa zip zip_code",
    "town": "addr:city ort stadt gemeinde ortsname wohnort plaats woonplaats plaatsnaam gemeente commune nom_commune "
    "nom_de_la_commune ville localité city post_town",
    "village": "addr:suburb ortsteil ot teilort stadtteil gemeindeteil ortschaft lieu_dit locality",
}
ADDRESS_COLUMNS = {column: tuple(names.split()) for column, names in _NAMES.items()}

_MONTHS = (
    "jan", "feb|fév", "mar|mär|mrz|mrt", "apr|avr", "ma[iy]|mei", "jun|juin", "jul|juil", "aug|aoû", "sep", "o[ck]t",
    "nov", "de[cz]|déc",
)  # fmt: skip
# The years in which a spreadsheet may have completed "1-3" to a date.
_TYPED_YEARS = range(2015, 2041)
_SUFFIX = r"(?:[a-z]|bis|ter|quater|\d/\d+|[¼½¾⅓])(?: ?[-+,/] ?\w{1,3})*|[-+/.,] ?\w.*"


def without_row_number(table: Table, names: Mapping[str, str]) -> dict[str, str]:
    """Return `names` with a column such as "Nr." as `house_number`, or without it if it numbers the rows.

    It does so if the address has its number elsewhere, or if it counts up from 1 where no house number would stand.
    """
    others = {name: found for name, found in names.items() if name != "number"}
    street = names.get("street") or names.get("address")
    if "number" not in names or "house_number" in names or not street:
        return others
    column = names["number"]
    is_house_number = 2 * table.text(street).str.contains(r"\d").sum() < table.text(street).count()
    numbers = table.ids(column, required=False).dropna().tolist()
    if is_house_number and numbers == [str(number + 1) for number in range(len(numbers))]:
        columns = list(table.cells.columns)
        offset = columns.index(column) - columns.index(street)
        is_house_number = offset > 0 or (offset >= -3 and not column.startswith(("nr", "nummer")))
    return others | {"house_number": column} if is_house_number else others


def read_addresses(table: Table, names: Mapping[str, str]) -> pd.DataFrame:
    """Return `schemas.ADDRESS` for each row. `names` is the result of `without_row_number`."""
    text = {name: table.ids(names.get(name, ""), required=False) for name in ADDRESS_COLUMNS}
    street = (text["street_type"] + " " + text["street"]).fillna(text["street"])
    line = text["address"].where(text["address"].str.contains(r"\d", na=False)).fillna(street).fillna(text["address"])
    number = _without_dates(text["house_number"])
    # A street and a number may stand beside the whole address, and a street's column may hold the number too.
    street = street.fillna(text["address"])
    is_repeated = [_holds(name, own) for name, own in zip(street.fillna(""), number.fillna(""), strict=True)]
    number = number.mask(pd.Series(is_repeated, index=number.index, dtype=bool))
    suffix = _suffix(text["number_suffix"]).fillna("")
    flat = text["stair_or_flat"]
    flat = _suffix(flat).where(suffix == "", " (" + flat + ")").fillna("")
    last = text["last_number"].mask(text["last_number"] == "0") + _suffix(text["last_suffix"]).fillna("")
    last = last.fillna(text["last_suffix"])
    additions = suffix + (" bis " + last).mask((last == number + suffix).fillna(False)).fillna("") + flat
    return pd.DataFrame(
        {
            "street": street.where(number.notna()),
            "house_number": (number + additions).fillna(line + additions.where(line.str.contains(r"\d$"), "")),
            "postcode": text["postcode"],
            "town": (text["town"] + ";" + text["village"]).fillna(text["town"]).fillna(text["village"]),
        }
    ).astype(TEXT)


def _holds(line: str, number: str) -> bool:
    """Tell whether the text of a street has the house number already, as "Mühlweg 1" does and "B 14" does not."""
    if not number or number not in line:
        return False
    return bool(re.search(rf"^{re.escape(number)}\w?,? \w\w|\w\w\.? {re.escape(number)} ?\w?(,|$| \d{{4}})", line))


def _suffix(text: "pd.Series[str]") -> "pd.Series[str]":
    """Return what to put behind a number. A flat's number and a note go in brackets, so as not to name a house."""
    text = text.mask(text == "0")
    is_joined = text.str.fullmatch(r"[a-zA-Z]|[-+/.,].*", na=False)
    spaced = (" " + text).where(text.str.fullmatch(_SUFFIX, case=False, na=False), " (" + text + ")")
    return text.where(is_joined, spaced)


def _without_dates(numbers: "pd.Series[str]") -> "pd.Series[str]":
    """Undo a spreadsheet's dates: 1 March for "1-3", December 2014 for "12-14", and 3 January 2004 for "3/1/4"."""
    dates = {text: date for text in numbers.dropna().unique() if (date := _date(text))}
    typed_years = {year for day, _, year in dates.values() if day > 1 and year in _TYPED_YEARS}
    restored = {}
    for text, (day, month, year) in dates.items():
        could_be_month_and_year = day <= 1 and year % 100 > 12 and year not in typed_years
        is_short_range = year % 100 - month <= 12 and (year - month) % 2 == 0
        if not year or (day and year in _TYPED_YEARS and not (could_be_month_and_year and is_short_range)):
            restored[text] = f"{day}-{month}"
        elif could_be_month_and_year and (not day or year not in _TYPED_YEARS):
            restored[text] = f"{month}-{year % 100}"
        elif not could_be_month_and_year:
            restored[text] = f"{day}/{month}/{year % 100}"
    # A date that can be either keeps no number, so that it finds no building.
    notes = {text: f"{restored.get(text, '?')} (from the date {text.removesuffix(' 00:00:00')})" for text in dates}
    return numbers.map(notes).astype(TEXT).fillna(numbers)


def _date(text: str) -> tuple[int, int, int] | None:
    """Return day, month and year, each 0 if the text lacks it."""
    if found := re.fullmatch(r"(\d{4})-(\d\d)-(\d\d)(?:[ T]00:00:00)?", text):
        return int(found[3]), int(found[2]), int(found[1])
    if found := re.fullmatch(r"(\d\d?)[./-](\d\d?)[./-]((?:19|20)\d\d)", text):
        return int(found[1]), int(found[2]), int(found[3])
    for month, name in enumerate(_MONTHS, start=1):
        if found := re.fullmatch(rf"(\d\d?)[. -]+(?:{name})[a-z]?\.?", text, re.IGNORECASE):
            return int(found[1]), month, 0
        if found := re.fullmatch(rf"(?:{name})[a-z]?[. -]+(\d\d)", text, re.IGNORECASE):
            return 0, month, 2000 + int(found[1])
    return None
