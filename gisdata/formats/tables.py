"""A user's table: read its columns by type, and name the row of whatever is wrong."""

import difflib
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd

from gisdata.errors import InputError, did_you_mean, listed
from gisdata.formats import notation
from gisdata.formats.headings import final_units, plain_heading, units_in
from gisdata.formats.sheets import UNCALCULATED
from gisdata.geometry import Indices
from gisdata.schemas import TEXT

_EMPTY = ("", "-", "#n/a", "#nv", "n/a", "k.a.", "nan", "null", "none")
_YES = ("1", "1.0", "1,0", "true", "yes", "wahr", "ja", "x")
_NO = ("0", "0.0", "0,0", "false", "no", "falsch", "nein")
_MOST_CELLS_SAMPLED = 20_000
_YES_OR_NO = "Enter yes or no (1 or 0), or leave the cell empty if it is not known."


@dataclass(frozen=True)
class Table:
    """A user's table, with its columns' names in lower case and its rows numbered as the user sees them."""

    cells: pd.DataFrame
    place: str
    """The file, and the sheet or layer."""
    row_word: str = "row"
    usual_decimal: str | None = None
    """The decimal mark that the format implies where no number in the table shows it."""
    duplicated: frozenset[str] = frozenset()
    """The names that appear twice in the header, which matters only for a column that is read."""
    spelt: Mapping[str, str] = field(default_factory=dict)
    """Another program's names for the columns that are asked for. Messages use those."""
    whole: "Table | None" = None
    """The table of which this is a part."""
    header_row: int = 1
    written: Mapping[str, str] = field(default_factory=dict)
    """The columns' names as they stand in the header. Those in several rows are joined from top to bottom."""
    units: Mapping[str, str] = field(default_factory=dict)
    """What the row of units says, for the columns in which it says something."""
    unnamed: tuple[str, ...] = ()
    """The letters of the columns that have content and no name. They are not among the cells."""
    merged: Mapping[str, "pd.Series[int]"] = field(default_factory=dict)
    """`merged_from` for the columns that have merged cells."""

    def title(self, column: str) -> str:
        """Return a column's name as the user sees it."""
        column = self.spelt.get(column, column)
        return self.written.get(column, column)

    def single_columns(self) -> list[str]:
        """Return the names that stand once in the header, without a layer's geometry."""
        return [name for name in self.cells.columns if name not in self.duplicated and name != "geometry"]

    def merged_from(self, column: str) -> "pd.Series[int]":
        """Return for each row the number of the top row of its merged range, or its own if it is not merged."""
        own = self.cells.index.to_series()
        return self.merged.get(self.spelt.get(column, column), own).loc[own.index]

    def rows(self, chosen: "pd.Series[bool] | pd.Index[int]") -> Self:
        """Return some of the rows. Their numbers are read with the whole table's decimal mark."""
        return replace(self, cells=self.cells.loc[chosen], whole=self.whole or self)

    def with_rows(self) -> Self:
        """Return the table, unless it is empty."""
        if self.cells.empty:
            raise InputError(f"{self.place} has no rows.\nAdd at least one.")
        return self

    def error(self, row: object, cause: str, remedy: str) -> InputError:
        """Return the error for a row."""
        return InputError(f"{self.place}, {self.row_word} {row}: {cause}.\n{remedy}")

    def refuse(self, wrong: "pd.Series[bool]", cause: str, remedy: str) -> None:
        """Raise the error for the first row that is marked as wrong, if there is one."""
        if wrong.any():
            raise self.error(first_row(wrong), cause, remedy)

    def expect(self, required: Sequence[str], optional: Collection[str] = (), *, stems: bool = False) -> None:
        """Refuse a missing column, and one that is nearly named like an optional column that is absent.

        With `stems`, so is one that only lacks the unit.
        """
        required = [self.spelt.get(name, name) for name in required]
        optional = [self.spelt.get(name, name) for name in optional]
        others = [name for name in self.cells.columns if name not in (*required, *optional, "geometry")]
        for name in (*required, *optional):
            if name in self.cells.columns:
                continue
            shortened = [other for other in others if stems and name.startswith(f"{other}_")]
            if near := difflib.get_close_matches(name, others, n=1, cutoff=0.85) or shortened:
                raise InputError(f'{self.place} has a column "{near[0]}".\nRename it to "{name}" if it means that.')
            if name in required:
                raise InputError(
                    f'{self.place} has no column "{name}"; it has {listed(self.cells.columns)}.\n'
                    f"It needs {', '.join(required)}."
                )

    def find_columns(
        self, usual_names: Mapping[str, Sequence[str]], mapping: Mapping[str, str], section: str
    ) -> dict[str, str]:
        """Return the table's name for each wanted column that it has.

        That is the name in the user's `mapping`, which stands in the config under `section`, or else the first
        of the wanted name and its usual others. A shapefile cuts names to ten letters. Where no name is the same,
        one counts that differs only in accents, punctuation or a unit in brackets.
        """
        present = [str(name) for name in self.cells.columns if name != "geometry"]
        alike: dict[str, list[str]] = {}
        for name in present:
            for plain in {plain_heading(name), plain_heading(self.written.get(name, name))} - {""}:
                alike.setdefault(plain, []).append(name)
        found = {}
        for wanted, given in mapping.items():
            exact = [name for name in (given, tidy_name(given)) if name in present]
            exact += [name for name in present if tidy_name(self.written.get(name, name)) == tidy_name(given)]
            cut = [name for name in present if name == tidy_name(given)[:10]]
            spellings = exact[:1] or [
                name for name in alike.get(plain_heading(given), cut) if not self._has_other_unit(name, given)
            ]
            if len(spellings) != 1:
                raise InputError(
                    f'{self.place} has no column "{given}", which {section}.{wanted} names.'
                    f"{did_you_mean(tidy_name(given), present)}\nIt has {listed(present, 30)}."
                )
            found[wanted] = spellings[0]
        exactly = {
            wanted: [spelling for name in (wanted, *others) for spelling in (name, name[:10]) if spelling in present]
            for wanted, others in usual_names.items()
        }
        loosely = {
            wanted: [spelling for name in (wanted, *others) for spelling in alike.get(plain_heading(name), ())]
            for wanted, others in usual_names.items()
        }
        for wanted, names in (*exactly.items(), *loosely.items()):
            for name in names:
                if wanted not in found and name not in found.values() and self.text(name).notna().any():
                    found[wanted] = name
        return found

    def text(self, column: str) -> "pd.Series[str]":
        """Return a column as trimmed text, with empty cells missing. An absent column is all empty."""
        column = self.spelt.get(column, column)
        if column in self.duplicated:
            raise InputError(f'{self.place} has two columns called "{column}".\nRemove or rename one.')
        if column not in self.cells:
            return pd.Series(pd.NA, index=self.cells.index, dtype=TEXT, name=column)
        return self._as_text(self.cells[column])

    def ids(self, column: str, *, required: bool = True) -> "pd.Series[str]":
        """Return a column of ids, in which 22 and 22.0 are the same."""
        ids = self._calculated(column).str.replace(r"^(-?\d+)[.,]0{1,2}$", r"\1", regex=True)
        if required:
            self._require_filled(column)
        return ids

    def names(self, column: str) -> "pd.Series[str]":
        """Return a column of names, each spelt as it is first, whatever its case."""
        ids = self.ids(column)
        return ids.groupby(ids.map(tidy_name)).transform("first")

    def unique_ids(self, column: str) -> "pd.Series[str]":
        """Return a column of ids in which none appears twice, and none marks a row of sums."""
        column = self.spelt.get(column, column)
        ids = self.ids(column)
        if (again := ids.duplicated()).any():
            row = first_row(again)
            raise self.error(row, f"{column} {ids[row]} appears a second time", "Give each its own id.")
        if len(ids) > 1 and (is_sum := ids.str.fullmatch(notation.SUM, case=False)).any():
            row = first_row(is_sum)
            raise self.error(row, f'"{ids[row]}" looks like a sum of other rows', "Remove the row, or rename it.")
        return ids

    def unique_names(self, column: str) -> "pd.Series[str]":
        """Return a column of names of which no two are the same, whatever their case."""
        names = self.unique_ids(column)
        if (again := names.map(tidy_name).duplicated()).any():
            raise self.error(first_row(again), f"{names[again].iloc[0]} appears in a second spelling", "Rename one.")
        return names

    def among(self, column: str, known: Iterable[str], what: str, *, required: bool = True) -> "pd.Series[str]":
        """Return a column of names as `known` spells them, whatever their case. `what` says what those are."""
        known = list(known)
        names = self.ids(column, required=required)
        spelling = {tidy_name(name): name for name in known}
        found = names.where(names.isin(known), names.map(tidy_name, na_action="ignore").map(spelling))
        if (unknown := names.notna() & found.isna()).any():
            row = first_row(unknown)
            cause = f'{self.title(column)} is "{names[row]}", which is not among {what}'
            raise self.error(row, cause, f"{did_you_mean(names[row], known)} They are {listed(known)}.".strip())
        return found.astype(TEXT)

    def numbers(
        self, column: str, *, required: bool = False, least: float = 0, most: float = 1e15
    ) -> "pd.Series[float]":
        """Return a column as numbers in a range, and NaN where it is empty. `most=inf` allows the text "inf"."""
        column = self.spelt.get(column, column)
        text = self._calculated(column)
        self._require_own_unit(column)
        if required:
            self._require_filled(column)
        # Most cells are plain numbers, and only the others need the table's decimal mark.
        values = pd.to_numeric(text, errors="coerce").astype(float)
        is_text = holds_text(self.cells.reindex(columns=[column])[column]) & text.notna()
        digits = text[is_text & (values.isna() | text.str.contains(r"\.\d{3}$", na=False))]
        if len(digits):
            values[digits.index] = self._grouped_numbers(digits, column)
        wrong = text.notna() & ~values.between(least, most)
        if wrong.any():
            row = first_row(wrong)
            wanted = f"from {least:g} to {most:g}" if most < 1e15 else f"of {least:g} or more"
            cause = f'{self.title(column)} is "{text[row]}", which is not a number'
            remedy = "Correct it." if required else "Correct it, or leave the cell empty."
            raise self.error(self._named(row), cause if np.isnan(values[row]) else f"{cause} {wanted}", remedy)
        return values

    def positive(self, column: str, *, required: bool = False, most: float = 1e15) -> "pd.Series[float]":
        """Return a column of numbers above 0."""
        values = self.numbers(column, required=required, most=most)
        self.refuse(values == 0, f"{self.title(column)} is 0", "Enter a number above 0.")
        return values

    def flags(self, column: str) -> "pd.Series[bool]":
        """Return a column of yes or no, in which an empty cell is no."""
        return self.answers(column, "Enter 1 for yes, and 0 or nothing for no.") == 1

    def answers(self, column: str, remedy: str = _YES_OR_NO) -> "pd.Series[float]":
        """Return a column of yes or no as 1 or 0, and NaN where it is empty."""
        text = self.text(column)
        answers = text.str.lower().map(dict.fromkeys(_YES, 1.0) | dict.fromkeys(_NO, 0.0)).astype(float)
        if (wrong := text.notna() & answers.isna()).any():
            row = first_row(wrong)
            raise self.error(self._named(row), f'{self.title(column)} is "{text[row]}"', remedy)
        return answers

    def _grouped_numbers(self, text: "pd.Series[str]", column: str) -> "pd.Series[float]":
        digits = text.str.replace("[\\s'\u2019]|[.,]-+$", "", regex=True).str.replace("\N{MINUS SIGN}", "-")
        unclear = digits.str.fullmatch(notation.AMBIGUOUS_NUMBER)
        if unclear.any() and self.decimal_mark is None:
            row = first_row(unclear)
            cause = f'{self.title(column)} is "{text[row]}", which can have a decimal mark or a thousands separator'
            raise self.error(row, cause, "Write it without a thousands separator, or with one more decimal.")
        with_comma = notation.decimal_number(digits, ",")
        values = notation.decimal_number(digits, ".").fillna(with_comma)
        if unclear.any() and self.decimal_mark == ",":
            return values.mask(unclear, with_comma)
        return values

    def _named(self, row: int) -> str:
        """Add the row's id, if the first column is one."""
        first = str(self.cells.columns[0])
        is_id = first.endswith("_id") or first in ("edge", "vertex")
        name = self.ids(first, required=False)[row] if is_id else None
        return f"{row} ({first} {name})" if isinstance(name, str) else str(row)

    def _calculated(self, column: str) -> "pd.Series[str]":
        text = self.text(column)
        remedy = "Open the workbook in Excel or LibreOffice, have it calculated, and save it."
        self.refuse(text.isin([UNCALCULATED]), f"{self.title(column)} is {UNCALCULATED}", remedy)
        return text

    def _has_other_unit(self, column: str, name: str) -> bool:
        return bool(final_units(name)) and final_units(column) not in ([], final_units(name))

    def _require_own_unit(self, column: str) -> None:
        """Refuse a column whose name says one unit, and the row of units another."""
        named = final_units(column)
        given = units_in(self.units.get(column, ""))
        if named and given and named != given:
            raise InputError(
                f'{self.place}: the column "{self.title(column)}" has the unit "{self.units[column]}", '
                "and its name says another.\nConvert the values to the unit of the name, or correct the unit."
            )

    def _require_filled(self, column: str) -> None:
        self.refuse(self.text(column).isna(), f"{self.title(column)} is empty", "Fill it in, or remove the row.")

    @staticmethod
    def _as_text(cells: "pd.Series[Any]") -> "pd.Series[str]":
        text = cells.astype(TEXT).str.strip()
        return text.mask(text.str.lower().isin(_EMPTY))

    @cached_property
    def decimal_mark(self) -> str | None:
        """The decimal mark that most of the table's numbers in text show, if they show one."""
        if self.whole:
            return self.whole.decimal_mark
        cells = pd.Series(self.cells.drop(columns="geometry", errors="ignore").to_numpy().ravel())
        text = self._as_text(cells[holds_text(cells)].head(_MOST_CELLS_SAMPLED)).dropna()
        return notation.decimal_mark(text) or self.usual_decimal


def holds_text(cells: "pd.Series[Any]") -> "pd.Series[bool]":
    """Tell the cells that are stored as text from a workbook's numbers and dates."""
    return pd.Series([isinstance(cell, str) for cell in cells.tolist()], index=cells.index, dtype=bool)


def first_row(marked: "pd.Series[bool]") -> int:
    """Return the number of the first marked row."""
    return int(marked.index[int(marked.to_numpy(dtype=bool).argmax())])


def row_positions(names: "pd.Series[str]", known: "pd.Series[str]") -> Indices:
    """Return where each name stands among the known ones."""
    return pd.Index(known).get_indexer(pd.Index(names))


def tidy_name(name: object) -> str:
    """Return a name in lower case, with underscores for spaces."""
    return re.sub(r"\s+", "_", str(name).strip().lower())
