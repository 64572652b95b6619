"""The sizes beyond which a run is refused at once, before it fills the memory."""

from pathlib import Path
from typing import Annotated

from pydantic import Field

from gisdata.errors import InputError
from gisdata.settings import Positive, Settings

Count = Annotated[int, Field(ge=1)]


class Limits(Settings):
    """Each default is well above a city of four million people."""

    area_km2: Positive = 25_000
    """The planning area, or the rectangle around the buildings."""
    download_km2: Positive = 3000
    """The area that is asked of a public server."""
    osm_file_mb: Positive = 500
    """A packed OSM file that is planned whole. One from which an area is cut may be ten times as large."""
    buildings: Count = 2_000_000
    """Buildings in the area."""
    cells: Count = 50_000_000
    """The raster over the rectangle around the buildings, empty cells included."""
    cells_in_area: Count = 2_000_000
    """The cells for which potentials are estimated. Beyond it, those on which nothing is mapped are left out."""
    scenarios: Count = 200
    """Scenarios and values of sweeps together, and the prices in `loop.battery_price_shares`."""

    def require_area(self, km2: float, what: str) -> None:
        """Refuse an area that is too large to plan."""
        _require("area_km2", km2, self.area_km2, f"{what} covers {km2:,.0f} km2", "Choose a smaller area")

    def require_download(self, km2: float, what: str) -> None:
        """Refuse an area that is too large to download."""
        finding = f"The download for {what} would cover {km2:,.0f} km2"
        _require("download_km2", km2, self.download_km2, finding, "Give an extract with --osm")

    def require_osm_file(self, path: Path, *, packed: bool, whole: bool) -> None:
        """Refuse an OSM file by its size. Plain XML takes about twenty times the room of a packed file."""
        mb = path.stat().st_size / 1e6
        factor = (1 if packed else 20) * (1 if whole else 10)
        remedy = "Choose an area with --area or --boundary" if whole else "Take an extract of a smaller region"
        _require("osm_file_mb", mb, self.osm_file_mb * factor, f"{path} has {mb:,.0f} MB", remedy)

    def require_buildings(self, count: int, what: str) -> None:
        """Refuse too many buildings."""
        _require("buildings", count, self.buildings, f"{what} has {count:,} buildings or more", "Plan it in parts")

    def require_cells(self, count: float, what: str) -> None:
        """Refuse too many cells."""
        _require("cells", count, self.cells, f"{what} has {count:,.0f} cells", "Use larger cells or a smaller area")

    def require_cells_in_area(self, count: float, size_m: float) -> None:
        """Refuse too many cells with potentials. Each takes far more memory than an empty one."""
        finding = f"The potentials would need about {count:,.0f} cells of {size_m:g} m"
        _require("cells_in_area", count, self.cells_in_area, finding, "Use larger cells or a smaller area")

    def require_scenarios(self, count: int, what: str) -> None:
        """Refuse too many scenarios. `what` says where they come from."""
        _require("scenarios", count, self.scenarios, f"{what} asks for {count:,} scenarios", "Give fewer values")


def _require(key: str, value: float, limit: float, finding: str, remedy: str) -> None:
    if value > limit:
        raise InputError(f"{finding}, and the limit is {limit:,.10g}.\n{remedy}, or raise limits.{key}.")
