"""The content of `heatplan.yaml`."""

import re
from collections.abc import Iterator, Mapping
from typing import Any, Self

from pydantic import model_validator

from gisdata.about import FORMAT_VERSION
from gisdata.errors import did_you_mean
from gisdata.settings import Settings
from gisdata.supply_names import NETWORK, UNHEATED
from model.settings import (
    Carrier,
    Finance,
    NetworkSettings,
    OnSiteTechnology,
    PlantTechnology,
    Policy,
    SiteCosts,
    SolverSettings,
    Technology,
)
from pipeline.settings import CandidateSettings, DemandSettings, LoadSettings, RasterSettings, StreetSettings

# The keys that name a file, and what a message calls it. A relative path starts at the project folder.
FILE_KEYS = {
    "osm.file": "OSM file",
    "area.boundary_file": "boundary file",
    "weather.file": "weather file",
    "sites.file": "sites file",
    "network.existing_file": "file of existing pipes",
    "network.required_file": "file of required zones",
    "network.forbidden_file": "file of forbidden zones",
    "network.catalogue_file": "pipe catalogue",
}


class OsmSettings(Settings):
    """Where buildings and streets come from."""

    file: str | None = None
    """An extract: .osm.pbf, .osm, .osm.gz or .osm.bz2."""


class AreaSettings(Settings):
    """The part of the file to plan; with neither key, all of it."""

    name: str | None = None
    """An administrative boundary in the OSM file."""
    boundary_file: str | None = None
    """Or polygons in a GeoPackage, shapefile or GeoJSON."""

    @model_validator(mode="after")
    def _one_or_the_other(self) -> Self:
        if self.name and self.boundary_file:
            raise ValueError("it has both a name and a boundary_file, and can use only one")
        return self


class WeatherSettings(Settings):
    """The year's air temperature."""

    file: str | None = None
    """A DWD reference year, EPW or PVGIS CSV; null takes the nearest German reference year."""


class SiteSettings(CandidateSettings, SiteCosts):
    """Where plants can stand, and what a site costs."""

    file: str | None = None
    """Your own sites, drawn in QGIS; null has candidates proposed."""


class Config(Settings):
    """All settings of a project: the defaults, with the user's laid over them."""

    format_version: int = FORMAT_VERSION
    """The layout of this file; leave it as it is."""
    title: str | None = None
    """The name on the map; null takes that of the area or the file."""
    osm: OsmSettings = OsmSettings()
    area: AreaSettings = AreaSettings()
    crs: str | None = None
    """In metres, such as EPSG:25832; null takes the local UTM zone."""
    demand: DemandSettings
    streets: StreetSettings = StreetSettings()
    raster: RasterSettings = RasterSettings()
    weather: WeatherSettings = WeatherSettings()
    loads: LoadSettings = LoadSettings()
    policy: Policy
    finance: Finance
    carriers: dict[str, Carrier]
    on_site: dict[str, OnSiteTechnology]
    plants: dict[str, PlantTechnology]
    sites: SiteSettings
    network: NetworkSettings
    solver: SolverSettings = SolverSettings()

    @model_validator(mode="after")
    def _technologies_are_usable(self) -> Self:
        sections: dict[str, Mapping[str, Technology]] = {"on_site": self.on_site, "plants": self.plants}
        for section, technologies in sections.items():
            for name, technology in technologies.items():
                if name in (NETWORK, UNHEATED) or not re.fullmatch(r"\w+", name):
                    raise ValueError(
                        f'{section} has a technology called "{name}". Give it another name, '
                        "of letters, digits and underscores"
                    )
                if technology.carrier not in self.carriers:
                    raise ValueError(
                        f'{section}.{name}.carrier is "{technology.carrier}", which is not among the carriers.'
                        f"{did_you_mean(technology.carrier, self.carriers)} They are: {', '.join(self.carriers)}"
                    )
        if not any(technology.enabled for technology in self.on_site.values()):
            raise ValueError("every technology under on_site is switched off. Enable at least one")
        return self

    def flat(self) -> dict[str, Any]:
        """Return every setting by its dotted key."""
        return dict(flatten(self.model_dump(mode="json")))


def flatten(tree: Mapping[Any, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Yield the leaves of nested settings by their dotted keys."""
    for key, value in tree.items():
        if isinstance(value, Mapping):
            yield from flatten(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", value
