"""A model's own tables, whether they are CSV files in a folder, the sheets of a workbook or layers of a GeoPackage."""

from collections.abc import Callable
from pathlib import Path

from gisdata.errors import InputError
from gisdata.formats.table_files import read_csv, read_sheets, sheet_table
from gisdata.formats.tables import Table, tidy_name
from gisdata.formats.vector_files import layer_names, read_features
from gisdata.formats.workbook_reader import WORKBOOK_SUFFIXES

PARAMETERS_FILE = "parameters.yaml"


class TableSet:
    """The tables of a path. Any one CSV file stands for its folder."""

    def __init__(self, path: Path) -> None:
        if not path.exists():
            raise InputError(f"{path} does not exist.\nCheck the path.")
        self.path = path
        self.suffix = "" if path.is_dir() else path.suffix.lower()
        self.folder = path if path.is_dir() else path.parent
        self._read: Callable[[str, str], Table]
        if self.suffix in WORKBOOK_SUFFIXES:
            sheets = read_sheets(path)
            self.names = {name for name, sheet in sheets.items() if any(sheet.rows)}
            self._read = lambda name, key: sheet_table(path, sheets, name, key)
        elif self.suffix == ".gpkg":
            self.names = set(map(tidy_name, layer_names(path, "GeoPackage")))
            self._read = lambda name, _: read_features(path, name)
        else:
            files = {file.name.lower(): file for file in self.folder.iterdir()}
            is_csv = self.suffix in ("", ".csv", ".yaml")
            self.names = {name.removesuffix(".csv") for name in files if is_csv and name.endswith(".csv")}
            self._read = lambda name, key: read_csv(files.get(f"{name}.csv", self.folder / f"{name}.csv"), key)

    @property
    def is_one_file(self) -> bool:
        """Tell a workbook or GeoPackage, which holds its own parameters."""
        return self.suffix in (*WORKBOOK_SUFFIXES, ".gpkg")

    def required(self, name: str, key: str) -> Table:
        """Return a table, whose header has the column `key`."""
        return self._read(name, key)

    def optional(self, name: str, key: str) -> Table | None:
        """Return a table if it is there."""
        return self._read(name, key) if tidy_name(name) in self.names else None

    def parameters(self) -> dict[str, str]:
        """Return the parameters that a workbook or GeoPackage holds, as they stand in its cells."""
        if not self.is_one_file or (table := self.optional("parameters", "key")) is None:
            return {}
        table.expect(["key", "value"])
        return dict(zip(table.ids("key"), table.text("value").fillna(""), strict=True))
