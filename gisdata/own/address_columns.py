"""Find the columns of a user's table or layer that hold a building's address."""

import re
from collections.abc import Collection, Mapping

from gisdata.formats.headings import plain_heading
from gisdata.formats.tables import Table

# Each column, and the other names by which it is found without a mapping. Accents and punctuation do not matter.
_NAMES = {
    "address": "adresse anschrift adres adressen objektadresse objektanschrift lieferadresse lieferanschrift "
    "gebäudeadresse straße_hausnummer straße_hausnr straße_hnr straße_nr str_nr straße_und_hausnummer straße_und_nr "
    "straat_huisnummer straat_en_huisnummer adresse_postale adresse_complète full_address street_address "
    "property_address site_address addr:full address_1 address_line_1 adresse_1",
    "street": "addr:street strasse straße str straßenname straßenbezeichnung straat straatnaam openbare_ruimte rue "
    "voie nom_voie nom_de_voie nom_de_la_voie libellé_voie libellé_de_voie street_name thoroughfare addr:place "
    "strname",
    "house_number": "addr:housenumber housenumber hausnummer hausnr hnr hsnr hausnummer_von hausnr_von hnr_von nr_von "
    "orientierungsnummer huisnummer huisnr numéro_voie numéro_de_voie numéro_de_rue n°_voie n°_de_voie n°_rue no_voie "
    "house_no building_number street_number hausnummern von_hausnummer von_hausnr von_nr deinr",
    # This can also number the table's rows.
    "number": "nr no n° nummer numéro num on",
    "number_suffix": "zusatz hausnummer_zusatz hausnummernzusatz hausnr_zusatz hnr_zusatz hsnr_zusatz nr_zusatz "
    "hnr_zus zus zusatz_von buchstabe adressierungszusatz adresszusatz huisletter letter indice_de_répétition "
    "indice_répétition indice_rep répétition rep bis_ter suffix suffixe house_number_suffix",
    "stair_or_flat": "toevoeging huisnummer_toevoeging huisnr_toevoeging toev stiege",
    "last_number": "hausnummer_bis hausnr_bis hnr_bis nr_bis bis_hausnummer bis_hausnr bis_nr huisnummer_tot",
    "last_suffix": "zusatz_bis hnr_zusatz_bis buchstabe_bis",
    "street_type": "type_voie type_de_voie",
    "postcode": "addr:postcode plz postleitzahl plz_ort postal_code code_postal cp npa zip zip_code dplz4",
    "town": "addr:city ort stadt gemeinde ortsname wohnort plaats woonplaats plaatsnaam gemeente commune nom_commune "
    "nom_de_la_commune ville localité city post_town",
    "village": "addr:suburb ortsteil ot teilort stadtteil gemeindeteil ortschaft lieu_dit locality",
}
ADDRESS_COLUMNS = {column: tuple(names.split()) for column, names in _NAMES.items()}

# A bill has the customer's address, and that of the site, whose headings have one of these words.
_SITE = r"(?:liefer|verbrauchs|abnahme|entnahme)stellen?|liefer|objekt|liegenschafts?|anlagen?|standort|gebaude|site"
_SITE += r"|supply|property"
_SITE_WORD = re.compile(rf"^(?:{_SITE})|(?:der|des)?(?:{_SITE})$")
_ADDRESS_OR_ID = ("lieferstelle", "verbrauchsstelle", "abnahmestelle", "entnahmestelle")
# The column that each end of a range follows, and its bare headings.
_ENDS_OF_RANGE = {
    "house_number": ("street", ("von", "van", "from")),
    "last_number": ("house_number", ("bis", "tot", "to")),
}
_LINES = {"address", "street"}
_COLUMN_OF_HEADING = {
    plain_heading(name): column
    for column, names in ADDRESS_COLUMNS.items()
    for name in (column, *names)
    if column != "number"
}


def is_address_heading(heading: str) -> bool:
    """Tell whether a heading names the street or the address of a site."""
    return plain_heading(heading) in _ADDRESS_OR_ID or _site_column(heading) in _LINES


def address_columns(table: Table, names: Mapping[str, str], mapped: Collection[str] = ()) -> dict[str, str]:
    """Return `names` with those columns of the address that their usual names alone do not tell.

    Args:
        names: The result of `Table.find_columns`.
        mapped: The columns that the user named.
    """
    found = dict(names) if _LINES & set(mapped) else _of_the_site(table, names, mapped)
    found = _without_row_number(table, _with_ends_of_range(table, found))
    return found | _further_lines(table, found.get("address", ""))


def _site_column(heading: str) -> str | None:
    """Return "street" for "Straße der Lieferstelle" or "Objektstr.", and nothing for a bare "Straße"."""
    rest, count = _SITE_WORD.subn("", plain_heading(heading), count=1)
    return _COLUMN_OF_HEADING.get(rest) if count else None


def _of_the_site(table: Table, names: Mapping[str, str], mapped: Collection[str]) -> dict[str, str]:
    """Prefer the site's address. Where a plain address stands beside it, all of that is the customer's."""
    taken = [name for column, name in names.items() if column not in ADDRESS_COLUMNS or column in mapped]
    free = [name for name in table.single_columns() if name not in taken]
    site: dict[str, str] = {}
    for name in free:
        column = _site_column(table.title(name))
        if column and column not in mapped and table.text(name).notna().any():
            site.setdefault(column, name)
    if "address" in site and not holds_addresses(table, site["address"]) and "house_number" not in site:
        del site["address"]
    if not _LINES & {*site, *names}:
        lines = [name for name in free if plain_heading(name) in _ADDRESS_OR_ID and holds_addresses(table, name)]
        return {**names, "address": lines[0]} if lines else dict(names)
    if not _LINES & site.keys():
        return dict(names)
    has_customer = any(names[column] not in site.values() for column in _LINES & names.keys())
    if has_customer and site.keys() & {"address", "house_number"}:
        return {column: name for column, name in names.items() if name in taken} | site
    return {**names, **site}


def holds_addresses(table: Table, column: str) -> bool:
    """Tell whether most of a column's cells have a name beside a number."""
    text = table.text(column).dropna()
    return bool(text.str.contains(r"[a-zß]{2}\.? ?\d|\d\w?,? [A-Za-z]{2}|[A-Z]{4}\.? \d").sum() > len(text) / 2)


def _with_ends_of_range(table: Table, names: Mapping[str, str]) -> dict[str, str]:
    """A bare "von" behind the street, and a bare "bis" behind the number, are house numbers if they hold such."""
    found = dict(names)
    columns = list(table.cells.columns)
    for column, (before, headings) in _ENDS_OF_RANGE.items():
        if column in found or before not in found:
            continue
        start = columns.index(found[before]) + 1
        for name in columns[start : start + 2]:
            if name in headings and name in table.single_columns() and name not in found.values():
                numbers = table.ids(name, required=False).dropna()
                if len(numbers) and numbers.str.fullmatch(r"\d{1,3} ?[a-zA-Z]?").all():
                    found[column] = name
    return found


def _without_row_number(table: Table, names: Mapping[str, str]) -> dict[str, str]:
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


def _further_lines(table: Table, first: str) -> dict[str, str]:
    """Return "Adresse 2" and so on beside "Adresse 1": the lines of one address, or the addresses of one sum."""
    if not first.endswith("1"):
        return {}
    numbered = [name for name in table.single_columns() if re.fullmatch(rf"{re.escape(first[:-1])}\d+", name)]
    return {f"address {number}": name for number, name in enumerate(numbered, start=1) if name != first}
