"""The stages: what each reads and writes. This module loads fast, so that an up-to-date run is quick."""

from dataclasses import dataclass
from functools import cached_property

from gisdata.names import POTENTIALS
from workflows.project_files import Output, is_result, potential_file


@dataclass(frozen=True)
class Stage:
    """A step of a run. Its code is the function `run` of the module with its name in `workflows.stages`."""

    name: str
    purpose: str
    needs: tuple[str, ...]
    """The stages whose outputs it reads."""
    settings: tuple[str, ...]
    """The keys and sections of the config that it reads; "" is all of them."""
    outputs: tuple[str, ...]

    def reads(self, key: str) -> bool:
        """Tell whether the stage depends on the setting with this dotted key."""
        return f"{key}.".startswith(self._prefixes)

    @cached_property
    def _prefixes(self) -> tuple[str, ...]:
        return tuple(f"{section}." if section else "" for section in self.settings)


_STREET_FILE = ("streets.file", "streets.crs", "streets.layer", "streets.mode", "streets.columns", "streets.swap_axes")
# The stage `extract` converts the fuel in `buildings.file` with these.
FUELS = ("building_data.efficiencies", "building_data.heating_values", "building_data.lpg_kwh_per_l")
_REACH = "potentials.sources.reach_m"
_CLIMATE = ("weather.warming_k", "weather.design_temperature_c")
_HEATING = ("on_site", "plants", "sites", "network", "enclosures", "heating_circuits", "existing_heaters")
_OF_POTENTIALS = (
    "potentials.as_limits",
    "potentials.roofs.tilt_degrees",
    "potentials.sources",
    "potentials.outdoor_units",
)
_MEASURES = ("solar_heat", "pv", "insulation", "power", *_OF_POTENTIALS)
_GRANTS_IN_PLAN = "business.subsidies.in_plan"
_SUN = ("pv.efficiency", "solar_heat.efficiency")
_POTENTIAL_RASTERS = [potential_file(name, end) for name in POTENTIALS for end in ("tif", "qml")]

STAGES = {
    stage.name: stage
    for stage in (
        Stage(
            "extract",
            "Gather the area's buildings, streets and land use.",
            needs=(),
            settings=("osm", "area", "crs", "buildings", "demand.storey_height_m", _REACH, *_STREET_FILE, *FUELS),
            outputs=(Output.EXTRACT,),
        ),
        Stage(
            "weather",
            "Find the year's hourly temperature.",
            needs=("extract",),
            settings=("weather.file", "weather.year", "weather.source", "weather.altitude_m", "download.pvgis_url"),
            outputs=(Output.WEATHER,),
        ),
        Stage(
            "demand",
            "Estimate each building's use, floor area and heat demand.",
            needs=("extract", "weather"),
            settings=("demand", "renovation", "building_data", "census", "calibration", *_CLIMATE),
            outputs=(Output.DEMAND, Output.DATA_CHECK, Output.DEMAND_CHECK),
        ),
        Stage(
            "streets",
            "Build the street graph and attach the buildings to it.",
            needs=("extract", "demand"),
            settings=("streets", "sites.file", "network.existing_file"),
            outputs=(Output.STREETS,),
        ),
        Stage(
            "raster",
            "Sum the heat demand on a grid.",
            needs=("demand",),
            settings=("raster.cell_size_m",),
            outputs=(Output.RASTER, Output.HEAT_DEMAND, Output.HEAT_DEMAND_STYLE),
        ),
        Stage(
            "loads",
            "Work out the hourly load and cluster it into time steps.",
            needs=("weather", "demand"),
            settings=("demand.uses", "weather.file", "weather.warming_k", "loads"),
            outputs=(Output.STEPS, Output.LOADS, Output.LOADS_COPY, Output.LOAD_CURVE),
        ),
        Stage(
            "potentials",
            "Find each cell's sun, ground heat, biomass and wind, and the sources of heat.",
            needs=("extract", "weather", "demand"),
            settings=("potentials", "raster.cell_size_m", *_SUN, "limits.cells_in_area"),
            outputs=(Output.POTENTIALS, Output.POTENTIALS_COPY, *_POTENTIAL_RASTERS),
        ),
        Stage(
            "optimise",
            "Choose pipes, plants and on-site heating at the least cost.",
            needs=("extract", "weather", "demand", "streets", "raster", "loads", "potentials"),
            settings=(
                "policy",
                "finance",
                "carriers",
                "solver",
                "heat_storage",
                *_HEATING,
                *_MEASURES,
                _GRANTS_IN_PLAN,
            ),
            outputs=(Output.OPTIMISE, Output.TOTALS),
        ),
        Stage(
            "export",
            "Write the GeoPackage, the workbook, the map and the summary.",
            needs=("extract", "weather", "demand", "streets", "raster", "loads", "potentials", "optimise"),
            settings=("",),
            outputs=(Output.PLAN, Output.WORKBOOK, Output.MAP, Output.SUMMARY),
        ),
        Stage(
            "report",
            "Write the page for the council.",
            needs=("loads", "optimise", "export"),
            settings=("report",),
            outputs=(Output.REPORT,),
        ),
    )
}
STAGE_OUTPUTS = [output for stage in STAGES.values() for output in stage.outputs]
RESULTS = [output for output in STAGE_OUTPUTS if is_result(output)]


def leading_to(*names: str) -> list[Stage]:
    """Return these stages and all that they need, in the order in which they run."""
    wanted = set(names)
    for stage in reversed(STAGES.values()):
        if stage.name in wanted:
            wanted.update(stage.needs)
    return [stage for stage in STAGES.values() if stage.name in wanted]
