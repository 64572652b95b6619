"""Tell by their headings which columns hold amounts, and in what unit, of what year and of what fuel.

A heading is read only if all its words are known, so that "Wärmebedarf saniert" or "Gaskosten" is never taken for one.
"""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from datetime import date

from gisdata.errors import InputError, listed
from gisdata.formats.tables import Table
from gisdata.fuels import named_fuels
from gisdata.own import units
from gisdata.schemas import project as schemas
from gisdata.spelling import folded

HEAT = "heat_demand_kwh"
FUEL = "fuel_kwh"
# The names that a user can give or map, each with its amount and the unit that the name implies.
NAMED_AMOUNTS = {name: (name, units.UNITS_OF_AMOUNT[name][0]) for name in schemas.AMOUNTS}
NAMED_AMOUNTS["heat_demand_mwh"] = (HEAT, "MWh")

_SPACE_HEAT = "space heat"
_HOT_WATER = "hot water"
# The patterns are for `folded` words that are written together.
_USE = r"(?:verbrauch|verbraeuche|bedarf|menge|bezug|absatz|abgabe|demand|consumption|usage|use|consommation|conso"
_USE += r"|verbruik|gebruik|vraag|consumo|arbeit|sj[va]|aq|verbrauchskennwert|bedarfskennwert)"
_HEADINGS = {
    (HEAT, ""): rf"(?:nutz)?(?:waerme|warme|warmte|heat){_USE}?|nutzenergie{_USE}?|(?:besoins?|{_USE})chaleur",
    (HEAT, _SPACE_HEAT): rf"(?:(?:heiz|raum)waerme|spaceheat(?:ing)?){_USE}?",
    (HEAT, _HOT_WATER): rf"(?:waerme{_USE})?(?:(?:trink)?warmwasser|(?:domestic)?hotwater){_USE}?",
    ("power_demand_kwh", ""): rf"(?:(?:haushalts)?strom|electricity|power|elektriciteits?){_USE}|{_USE}strom",
    ("cooling_demand_kwh", ""): rf"(?:kaelte|kuehl|cooling){_USE}",
    ("peak_kw", ""): r"(?:norm)?heizlast|spitzenlast|waermelast|peak(?:load)?|(?:design)?heatload",
    ("floor_area_m2", ""): r"(?:wohn|nutz|gebaeudenutz|beheizte(?:wohn)?|energiebezugs)flaeche|ebf|(?:heated)?floorarea"
    r"|heatedarea|surface(?:habitable|chauffee)|gebruiksoppervlakte?",
    (FUEL, ""): rf"(?:(?:end|heiz)?energie|(?:final)?energy|brennstoff|fuel)?{_USE}|endenergie|finalenergy",
}
_FUELS = r"(?:erd|fluessig|natural|aard)?gas|gaz(?:naturel)?|lpg|(?:heiz)?oel|(?:heating)?oil|fioul|mazout|kohle|coal"
_FUELS += r"|(?:holz|wood)?(?:pellets?|hackschnitzel|chips)|hackgut|(?:scheit|brenn)?holz|wood|bois|(?:fern|nah)waerme"
_FUELS += r"|districtheat(?:ing)?|stadswarmte|heizstrom|(?:waermepumpen|wp)strom|nachtspeicher(?:strom)?"
_OF_ONE_FUEL = re.compile(rf"(?:{_USE})?(?P<fuel>{_FUELS})(?:{_USE})?")
_CORRECTED = r"(?:witterungs|klima|temperatur)?(?:bereinigte?r?|korrigierte?r?)|weather (?:corrected|normali[sz]ed)"
_MEAN = r"\b(?:mittel(?:wert)?|mittlerer|durchschnitt(?:s|licher)?|mean|average|avg|moyenne?|gemiddelde?|ø)"
_FILLERS = (
    r"\b(?:jahres|jaar)|\b(?:gesamt)|\b(?:jaehrlich(?:er?)?|annual|annuel(?:le)?|yearly|totale?|summe|ist|pro|per"
)
_FILLERS += r"|par|im|jahr|year|an|p a|de|d|du|of|fuer|gemessen(?:er)?|measured|metered|aktuell(?:er)?|l adresse)\b"
_YEARS = re.compile(r"(?<!\d)((?:19|20)\d\d)(?: (?:bis |to )?((?:19|20)?\d\d))?(?!\d)")


@dataclass(frozen=True)
class AmountColumn:
    """A column of amounts."""

    name: str
    amount: str
    """One of `schemas.AMOUNTS`."""
    stated_unit: str | None = None
    """The unit in the heading, or in the row below it."""
    year: int | None = None
    fuel: str | None = None
    part: str = ""
    """Space heat or hot water, where the column holds only that."""
    is_corrected: bool = False
    named_unit: str | None = None
    """The unit of the name by which the user gave or mapped the column. One found by its heading has none."""
    rank: int = 0
    """Above 0 if it says the same as other columns. It then counts only where those of a lower rank are empty."""
    unit_column: str = ""
    """The column of units that is for this one alone."""


def is_amount_heading(heading: str) -> bool:
    """Tell whether a text names an amount in words."""
    return _YEARS.fullmatch(folded(heading)) is None and _by_heading(heading, heading, None) is not None


def columns_by_year(table: Table, heading: str) -> list[str]:
    """Return the columns that are called `heading` but for a year or a unit, unless one is called just that."""
    titles = {name: table.title(name) for name in table.cells.columns}
    if folded(heading) in map(folded, titles.values()):
        return []
    return [name for name, title in titles.items() if _YEARS.search(folded(title)) and _stem(title) == _stem(heading)]


def amount_columns(table: Table, named: Mapping[str, list[str]], taken: Collection[str]) -> list[AmountColumn]:
    """Return the columns of amounts to read. No two of one rank hold the same.

    Args:
        named: The columns that the user gave or mapped, by a name in `NAMED_AMOUNTS`.
        taken: The columns that are read as something else.
    """
    given = [_named(table, name, key) for key, names in named.items() for name in names]
    settled = {column.amount for column in given}
    if settled & {HEAT, FUEL}:
        settled |= {HEAT, FUEL}
    used = {*taken, *(column.name for column in given)}
    free = [name for name in table.single_columns() if name not in used]
    found = [_by_heading(name, table.title(name), table.units.get(name)) for name in free]
    filled = [column for column in found if column and table.text(column.name).str.contains(r"\d", na=False).any()]
    left = [column for column in filled if column.amount not in settled]
    ranked: list[AmountColumn] = []
    rank = 0
    while best := _without_repeats(left):
        ranked += [replace(column, rank=rank) for column in best]
        left = [column for column in left if column not in best]
        rank += 1
    return given + ranked


def _stem(heading: str) -> str:
    return _YEARS.sub("", units.split_unit(heading)[0]).replace(" ", "")


def _named(table: Table, name: str, key: str) -> AmountColumn:
    amount, named_unit = NAMED_AMOUNTS[key]
    title = table.title(name)
    words, unit = units.split_unit("" if name == key else title)
    if unit and len(unit) == 1 and not re.search(r"[\[(/]|\bin\b", title) and not is_amount_heading(title):
        unit = None  # the letter is part of a code, as in "W_BEDARF"
    unit = units.unit_of(table.units.get(name, "")) or unit
    if amount == HEAT and unit in (*units.VOLUME, *units.MASS):
        amount = FUEL
    if unit and unit not in units.UNITS_OF_AMOUNT[amount]:
        raise InputError(
            f'{table.place}: the column "{title}" is in {unit}, and {key} takes '
            f"{listed(units.UNITS_OF_AMOUNT[amount])}.\nName another column, or correct the heading."
        )
    heading = _by_heading(name, title, unit)
    fuel = heading.fuel if heading else None
    fuel_words = [word for word in words.split() if re.fullmatch(_FUELS, word)]
    if not fuel and amount == FUEL and len(fuel_words) == 1:
        fuel = fuel_words[0]
    years = _YEARS.search(words)
    year = int(years[1]) if years else None
    return AmountColumn(name, amount, unit, year, fuel, named_unit=named_unit)


def _by_heading(name: str, title: str, unit_cell: str | None) -> AmountColumn | None:
    words, unit = units.split_unit(title)
    if unit_cell:
        unit = units.unit_of(unit_cell)
    if (unit_cell and not unit) or re.search(r"[€%$£]", title):
        return None
    words, corrected = re.subn(_CORRECTED, " ", words)
    words, averaged = re.subn(_MEAN, " ", words)
    year = None
    if years := _YEARS.search(words):
        is_one_year = not years[2] or (int(years[2]) - int(years[1])) % 100 == 1  # or a season, such as 2022/23
        if int(years[1]) > date.today().year or not (is_one_year or averaged):
            return None
        year = None if averaged else int(years[1])
    stem = re.sub(_FILLERS, "", _YEARS.sub(" ", words, count=1)).replace(" ", "")
    column = _by_stem(AmountColumn(name, FUEL, unit, year, is_corrected=corrected > 0), stem)
    return column if column and unit in (None, *units.UNITS_OF_AMOUNT[column.amount]) else None


def _by_stem(column: AmountColumn, stem: str) -> AmountColumn | None:
    """A bare year, unit or fuel is a heading too, as in "2023", "kWh/a" and "Heizöl [l]"."""
    if not stem:
        return column if column.year or column.stated_unit in units.ENERGY else None
    for (amount, part), pattern in _HEADINGS.items():
        if re.fullmatch(pattern, stem):
            return replace(column, amount=amount, part=part)
    match = _OF_ONE_FUEL.fullmatch(stem)
    if match and (match["fuel"] != stem or column.year or column.stated_unit):
        return replace(column, fuel=match["fuel"].replace("wpstrom", "wp strom"))
    return None


def _preference(column: AmountColumn) -> tuple[bool, bool, bool]:
    is_calculated = "bedarf" in column.name
    return not column.is_corrected, is_calculated, column.stated_unit not in units.ENERGY


def _fuel(column: AmountColumn) -> frozenset[str]:
    """Return what is the same for "Gas" and "Erdgas"."""
    return frozenset(named_fuels(column.fuel) or [column.fuel]) if column.fuel else frozenset()


def _without_repeats(columns: list[AmountColumn]) -> list[AmountColumn]:
    """Of columns that say the same, keep the one that is corrected for the weather, then a measured one, then
    the one in kWh.

    Years win over their mean, single fuels over their sum, and all heat over its parts.
    """
    best: dict[object, AmountColumn] = {}
    for column in sorted(columns, key=_preference):
        best.setdefault((column.amount, column.year, _fuel(column), column.part), column)

    def is_repeat(column: AmountColumn) -> bool:
        alike = [other for other in best.values() if other.amount == column.amount]
        same_fuel = [other for other in alike if _fuel(other) == _fuel(column)]
        parts = {other.part for other in alike}
        return (
            (not column.is_corrected and any(other.is_corrected for other in same_fuel))
            or (
                not column.year and any(other.year and other.is_corrected >= column.is_corrected for other in same_fuel)
            )
            or (not column.fuel and any(other.fuel for other in alike))
            or (column.part != "" and ("" in parts or _SPACE_HEAT not in parts))
        )

    return [column for column in columns if column in best.values() and not is_repeat(column)]
