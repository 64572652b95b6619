"""The content of `heatplan.yaml`."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from gisdata.downloads.settings import DownloadSettings
from gisdata.errors import InputError, did_you_mean
from gisdata.limits import Limits
from gisdata.names import EXCLUDABLE, EXISTING, GAS_SUPPLY, INSULATION, NETWORK, PV, SOLAR_HEAT
from gisdata.own.settings import BuildingData, BuildingFile, Calibration, CensusSettings, StreetFile
from gisdata.settings import FormatVersion, Number, Settings, Share
from model.business.settings import BusinessSettings
from model.dispatch.settings import DispatchSettings
from model.loop.settings import LoopSettings
from model.multi_energy.settings import MultiEnergySettings
from model.pathway.settings import PathwaySettings
from model.raster.settings import RasterModelSettings
from model.settings import Heater, NetworkSettings, SiteCosts, SolverSettings
from model.supply.settings import Supply
from pipeline.demand.renovation_settings import Renovation, RenovationSettings
from pipeline.potentials.settings import PotentialSettings
from pipeline.settings import (
    CandidateSettings,
    DemandSettings,
    LoadSettings,
    OtherGridSettings,
    RasterSettings,
    StreetSettings,
)
from pipeline.sites.settings import PlotSettings

# As the value of a setting, this takes its key out.
REMOVED = object()

# The keys that name a file, and what a message calls it. One that ends in "files" has a list of them.
# A relative path starts at the project folder.
FILE_KEYS = {
    "osm.file": "OSM file",
    "area.boundary_file": "boundary file",
    "buildings.file": "buildings file",
    "building_data.file": "table of building data",
    "census.files": "census file",
    "calibration.raster_file": "heat density raster",
    "streets.file": "streets file",
    "weather.file": "weather file",
    "loads.file": "load curve",
    "potentials.exclusion_file": "exclusion file",
    **{f"potentials.rasters.{name}_file": f"raster of {name}" for name in EXCLUDABLE},
    "potentials.sources.sewage_works_file": "list of sewage works",
    "potentials.sources.river_temperature_file": "table of river temperatures",
    "raster.stock_file": "table of stock",
    "raster.availability_file": "table of availability",
    "sites.file": "sites file",
    "network.existing_file": "file of existing pipes",
    "network.required_file": "file of required zones",
    "network.forbidden_file": "file of forbidden zones",
    "network.catalogue_file": "pipe catalogue",
    "multi_energy.sources_file": "sources file",
    "multi_energy.existing_file": "table of existing capacities",
    "multi_energy.electricity.existing_file": "file of existing cables",
    "multi_energy.gas.existing_file": "file of existing gas pipes",
    "dispatch.prices_file": "table of power prices",
    "loop.districts_file": "districts file",
    "loop.series_file": "table of hours",
}


def is_file_key(key: str) -> bool:
    """Tell whether a key names a file, in a project or among the parameters of a model's tables."""
    return key.endswith((".file", "_file", ".files"))


class OsmSettings(Settings):
    """Where buildings and streets come from."""

    file: str | None = None
    """An extract: .osm.pbf, .osm, .osm.gz or .osm.bz2; null downloads the place or boundary."""


class AreaSettings(Settings):
    """What to plan; with none of these keys, the whole file."""

    place: str | None = None
    """A municipality to look up online."""
    name: str | None = None
    """Or an administrative boundary in the OSM file."""
    boundary_file: str | None = None
    """Or polygons in a GeoPackage, shapefile or GeoJSON."""

    @model_validator(mode="after")
    def _one_or_the_other(self) -> Self:
        given = [key for key, value in self if value]
        if len(given) > 1:
            raise ValueError(f"it has both a {given[0]} and a {given[1]}, and can use only one")
        return self

    def is_chosen(self) -> bool:
        """Tell whether the area has a boundary."""
        return bool(self.place or self.name or self.boundary_file)


class WeatherSettings(Settings):
    """The year's air temperature."""

    file: str | None = None
    """A DWD reference year, EPW, PVGIS CSV, or a table of time and temperature_c."""
    year: int | None = None
    """The year to take from a table that has several."""
    source: Literal["auto", "pvgis", "reference_year"] = "auto"
    """Without a file; `auto` asks PVGIS for a downloaded town or one far from Germany."""
    altitude_m: Annotated[Number, Field(ge=-500, le=6000)] | None = None
    """The town's height, to which a reference year is corrected; null takes OSM's, or a coarse map's."""
    design_temperature_c: Annotated[Number, Field(ge=-50, le=15)] | None = None
    """The outdoor temperature for which heaters are sized; null estimates it from the year's winter."""
    warming_k: Annotated[Number, Field(ge=-10, le=10)] = 0
    """Plan for a climate that is this much warmer in every hour."""


class StreetSection(StreetFile, StreetSettings):
    """Where the streets come from, and how they become a graph."""


class LoadSection(LoadSettings):
    """The hourly year, modelled or measured."""

    file: str | None = None
    """A measured load curve, whose shape replaces the model's."""
    year: int | None = None
    """The year to take from it, if it has several."""


class SiteSettings(CandidateSettings, SiteCosts):
    """Where plants can stand, and what a site costs."""

    file: str | None = None
    """Your own sites, drawn in QGIS; null has candidates proposed."""
    propose: bool | None = None
    """Whether sites are proposed; null decides by what `sites.file` holds, and by what today's network lacks."""
    plots: PlotSettings


class RasterSection(RasterSettings, RasterModelSettings):
    """The grid of cells, and the model that is solved on it."""


class ProjectSolver(SolverSettings):
    """When the optimiser stops."""

    gap: Share = 0.005
    """Stop once the plan is proved to be within this share of the least cost."""


class ReportSettings(Settings):
    """The page `report.html`."""

    language: Literal["en", "de"] = "en"
    """The language in which it opens. It holds both."""


class BatchSettings(Settings):
    """What `heatplan batch` plans."""

    admin_level: Annotated[int, Field(ge=2, le=12)] = 8
    """`--admin-level`: the level of OSM's boundaries. Municipalities are 8 in most countries."""


class RasterConfig(Supply):
    """The settings that `solve raster` reads, with a project or with tables."""

    format_version: FormatVersion = 2
    """The layout of this file; leave it as it is."""
    crs: str | None = None
    """In metres, such as EPSG:25832; null takes the local UTM zone."""
    raster: RasterSection
    network: NetworkSettings
    solver: SolverSettings = SolverSettings()

    @model_validator(mode="after")
    def _rules_name_what_exists(self) -> Self:
        if shared := self.on_site.keys() & self.plants.keys():
            raise ValueError(f'on_site and plants both have "{min(shared)}". Give one another name')
        names = {
            "technologies": [*self.heater_names(), SOLAR_HEAT, PV, INSULATION],
            "max_fuel_kwh": list(self.carriers),
        }
        for section, known in names.items():
            if unknown := getattr(self.raster, section).keys() - known:
                name = min(unknown)
                raise ValueError(
                    f'raster.{section} has "{name}".{did_you_mean(name, known)} It can have: {", ".join(known)}'
                )
        return self

    def heater_names(self) -> list[str]:
        """Return every technology that has a capacity in the raster model, enabled or not."""
        existing = [EXISTING + name for name, kind in self.existing_heaters.kinds.items() if kind.enabled]
        plants = [name for name, plant in self.plants.items() if plant.source is None]
        return [*self.on_site, *existing, NETWORK, *plants, GAS_SUPPLY]

    def heaters_by_key(self) -> dict[str, Heater]:
        """Return every heater and plant by the key of its settings."""
        sections = self.heaters_by_section()
        return {f"{section}.{name}": each for section, heaters in sections.items() for name, each in heaters.items()}

    def flat(self) -> dict[str, Any]:
        """Return every setting by its dotted key."""
        return dict(flatten(self.model_dump(mode="json")))


class Config(RasterConfig):
    """All settings of a project: the defaults, with the user's laid over them."""

    title: str | None = None
    """The name on the map; null takes that of the area or the file."""
    osm: OsmSettings = OsmSettings()
    area: AreaSettings = AreaSettings()
    download: DownloadSettings = DownloadSettings()
    limits: Limits = Limits()
    buildings: BuildingFile = BuildingFile()
    building_data: BuildingData
    census: CensusSettings = CensusSettings()
    calibration: Calibration = Calibration()
    demand: DemandSettings
    renovation: RenovationSettings
    streets: StreetSection = StreetSection()
    weather: WeatherSettings = WeatherSettings()
    loads: LoadSection = LoadSection()
    potentials: PotentialSettings
    solver: ProjectSolver = ProjectSolver()
    sites: SiteSettings
    business: BusinessSettings
    multi_energy: MultiEnergySettings
    dispatch: DispatchSettings
    loop: LoopSettings
    pathway: PathwaySettings
    other_grids: OtherGridSettings
    report: ReportSettings = ReportSettings()
    batch: BatchSettings = BatchSettings()

    def require_years_for_pathway(self) -> None:
        """Refuse a target year to which no way leads. A plan alone can be for any year."""
        if self.policy.target_year <= self.pathway.first_year:
            raise InputError(
                f"policy.target_year is {self.policy.target_year}, which does not come after pathway.first_year, "
                f"{self.pathway.first_year}.\nGive a later target year, or an earlier first year."
            )

    def renovation_in_plan(self) -> Renovation:
        """Return what the three settings for renovation come to. The flat saving wins over the pathway's rate."""
        if self.demand.renovation_saving:
            return Renovation(1, flat_saving_share=self.demand.renovation_saving)
        rate = self.renovation.rate or self.pathway.renovation_rate
        share = min(rate * max(self.policy.target_year - self.pathway.first_year, 0), 1)
        return Renovation(share, rate, self.insulation.saving_share if self.pathway.renovation_rate else None)

    def downloads_osm(self) -> bool:
        """Tell whether buildings or streets have to come from a server."""
        has_own = self.buildings.replaces_osm() and self.streets.replaces_osm()
        return bool(self.area.place or self.area.boundary_file) and not self.osm.file and not has_own

    def uses_osm(self) -> bool:
        """Tell whether the results owe OpenStreetMap credit."""
        return bool(self.osm.file or self.area.place or self.downloads_osm())


def flatten(tree: Mapping[Any, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Yield the leaves of nested settings by their dotted keys."""
    for key, value in tree.items():
        if isinstance(value, Mapping):
            yield from flatten(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", value


def put(tree: dict[str, Any], key: str, value: Any) -> None:
    """Set a dotted key in nested settings, adding the sections that it needs. `REMOVED` takes it out."""
    *sections, leaf = key.split(".")
    if value is REMOVED:
        _remove(tree, [*sections, leaf])
        return
    for section in sections:
        if not isinstance(tree.get(section), dict):
            tree[section] = {}
        tree = tree[section]
    tree[leaf] = value


def _remove(tree: dict[str, Any], parts: list[str]) -> None:
    if len(parts) > 1 and isinstance(tree.get(parts[0]), dict):
        _remove(tree[parts[0]], parts[1:])
    if len(parts) == 1 or tree.get(parts[0]) == {}:
        tree.pop(parts[0], None)
