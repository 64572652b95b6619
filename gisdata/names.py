"""The fixed words in the tables."""

from enum import StrEnum
from typing import Literal

Use = Literal["house", "apartments", "commercial", "retail", "industrial", "school", "hospital", "public"]
DWELLINGS = ("house", "apartments")
Highway = Literal[
    "trunk", "primary", "secondary", "tertiary", "unclassified", "residential", "living_street", "pedestrian", "road",
    "trunk_link", "primary_link", "secondary_link", "tertiary_link",
    "service", "busway", "track", "footway", "cycleway", "bridleway", "path", "steps", "construction", "proposed",
]  # fmt: skip

# The two values of `supply` that are not a technology.
NETWORK = "network"
UNHEATED = "unheated"
# The technologies that a building can have beside its heater.
SOLAR_HEAT = "solar_heat"
INSULATION = "insulation"
PV = "pv"
# The raster model's grids, and the point at which gas enters one.
HEAT_GRID = "heat_grid"
GAS_GRID = "gas_grid"
GAS_SUPPLY = "gas_supply"
# An existing heater of the kind "gas" is the technology "existing_gas".
EXISTING = "existing_"
# An air heat pump on the roof or in an enclosure is the technology "air_heat_pump_enclosed".
ENCLOSED = "_enclosed"
# Carriers with rules of their own. Waste heat is limited by its site.
WASTE_HEAT = "waste_heat"
GRID_POWER = "electricity"
# The forms in which a source gives heat. Water heat needs a heat pump. A site has a column of kW for each.
WATER_HEAT = "water_heat"
GEOTHERMAL = "geothermal"
BOUGHT_HEAT = "bought_heat"
SOURCE_FORMS = (WASTE_HEAT, WATER_HEAT, GEOTHERMAL, BOUGHT_HEAT)
# What a solar field runs on, and the name of a site's tank among its plants.
SUN = "sun"
HEAT_STORAGE = "heat_storage"
# The values of `site_kind`, beside the kinds of heat source.
PLOT = "plot"
HEATING_PLANT = "heating plant"
OWN_SITE = "own"
# The kinds of heat source. A mapped water may also be of unknown kind.
SEWAGE_WORKS = "sewage works"
RIVER = "river"
LAKE = "lake"
INCINERATOR = "incinerator"
POWER_PLANT = "power plant"
DATA_CENTRE = "data centre"
INDUSTRY = "industry"
UNKNOWN_WATER = "water"
# The kinds of source whose water follows the seasons, and how their hourly columns begin.
WATERS = {RIVER: "river", LAKE: "lake", SEWAGE_WORKS: "sewage"}
# The multi-energy model's commodity that counts as emissions, in kg, and those that a project adds.
EMISSIONS = "CO2"
HEAT = "heat"
DISTRICT_HEAT = "district_heat"
GAS = "gas"
BIOMASS = "biomass"
# In that model, plants deliver their heat to the process "site", which feeds the pipes.
PLANT_HEAT = "plant_heat"
SITE = "site"
# The dispatch model's commodity for the power of a plan's CHP units.
POWER_SOLD = "power_sold"
# Patterns that tell a user's commodity by its name.
POWER_WORDS = "elec|power|strom"
HEAT_WORDS = "heat|w.rme"
COOLING_WORDS = "cool|cold|k.lte"
# What a district may add beside PV.
WIND = "wind"
# In a staged plan: the carriers of heat from a network and from the air, ground or water, and a zone without pipes.
DISTRICT_HEATING = "district_heating"
AMBIENT_HEAT = "ambient_heat"
ON_SITE = "on_site"
# The class of a user's street for which the file gives none of OSM's. It always counts as a street.
OWN_STREET = "own"
# What a user can say of a building's `connection` to a network.
CONNECTED = "existing"
REQUIRED = "required"
FORBIDDEN = "forbidden"
OPTIONAL = "optional"
# A building that has a substation, and that the plan need not keep on a network.
HAS_SUBSTATION = "substation"
# The values of `network_status`, from what is there to what is wholly new.
KEPT, DENSIFIED, EXTENDED, NEW = NETWORK_STATUSES = ("existing", "densified", "extended", "new")
# The values of `existing_basis`.
DRAWN, INFERRED = "drawn", "inferred"
# The carriers that come through a gas grid.
PIPED_GASES = (GAS, "green_gas")
# The values of `demand_basis`.
MEASURED = "measured"
CALIBRATED = "calibrated"
ESTIMATED = "estimated"
# The basis of a floor area, an age or a heating that a census gives.
CENSUS = "census"
# Each potential is found at three levels. A roof's is an area, and all others are energy.
POTENTIALS = ("roof", "solar_heat", "pv", "boreholes", "collectors", "forest", "farmland", "wind")
LEVELS = ("theoretical", "technical", "reduced")
# What a zone can rule out.
EXCLUDABLE = ("roof", "boreholes", "collectors", "forest", "farmland", "wind")

# The kinds of OSM's places that name parts of the map, the largest first.
PLACE_KINDS = ("city", "town", "suburb", "village", "quarter", "hamlet", "neighbourhood")
TOWNS = PLACE_KINDS[:2]
# How suitable a place is for a heat network, best first.
GRADES = ("very_likely_suitable", "likely_suitable", "likely_unsuitable", "very_likely_unsuitable")
# The values of `outlook`. The first two are in the plan, and the third would join it if networks were cheaper.
FIRM, MARGINAL, POSSIBLE, NO_OUTLOOK = OUTLOOKS = ("firm", "marginal", "possible", "none")
PLANNED = (FIRM, MARGINAL)
# A firm network with less of its heat firm is called "partly firm".
WHOLLY_FIRM_SHARE = 0.95
# What a network consists of, and what its pumps are called among its plants.
ASSET_KINDS = ("pipes", "service_pipes", "substations", "site", "plant", "tank")
PUMPS = "pumps"


class Verdict(StrEnum):
    """What a plan can recommend. The first case that holds is the summary's `verdict.case`."""

    EXISTING = "existing"
    """A network is there. Keeping it is no saving of the plan's."""
    NEEDED = "needed"
    """On-site heating alone cannot keep the limits."""
    UNCHECKED = "unchecked"
    """The search was cut short before it knew how sure the plan is."""
    FIRM = "firm"
    """Some new pipes are firm, and not only because the user requires them."""
    REQUIRED = "required"
    MARGINAL = "marginal"
    POSSIBLE = "possible"
    NEAREST = "nearest"
    """No network would pay even if it were cheaper, and `nearest_network` comes nearest."""
    SWITCHED_OFF = "switched_off"
    NO_SITE = "no_site"
    NONE = "none"
