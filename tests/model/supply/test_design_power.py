import numpy as np
import pandas as pd
import pytest

from gisdata.schemas.project import UNITS
from model.settings import Heater
from model.supply.design_power import design_hour, heater_power_kw, plant_fuel_per_heat
from workflows.config.validation import default_config

CONFIG = default_config()
# The year's mean is 10 °C, so brine has 5 °C.
WEATHER = design_hour(pd.Series([0.0, 20.0]), -12)
HOUSE = pd.DataFrame(
    {"peak_kw": [10.0], "heat_demand_kwh": 20_000.0, "hot_water_kwh": 0.0, "use": "house", "age_class": "since_2010"}
)
HEATERS = {
    "air": Heater(carrier="electricity", heat_source="air", efficiency=0.5),
    "ground": Heater(carrier="electricity", heat_source="ground", efficiency=0.5),
    "direct": Heater(carrier="electricity", efficiency=1),
    "boiler": Heater(carrier="gas", efficiency=0.9),
}
# The house needs water at 40 °C.
AIR_COP, GROUND_COP = 0.5 * 313.15 / 52, 0.5 * 313.15 / 35


def power_kw(*rows):
    heating = pd.DataFrame(rows, columns=["technology", "share", "heat_kwh", "unit_kw"]).assign(building=0, year=2045)
    return heater_power_kw(heating, HOUSE, HEATERS, CONFIG.heating_circuits, WEATHER).tolist()


@pytest.mark.parametrize(
    ("row", "expected_kw"),
    [
        (("air", 1, 20_000, 6), 6 / AIR_COP + 4),
        (("air", 1, 20_000, np.nan), 10 / AIR_COP),
        (("air", 0.3, 6000, 6), 0.3 * (6 / AIR_COP + 4)),
        (("air", 1, 24_000, 6), 6 / AIR_COP + 6),  # not yet renovated
        (("air", 1, 10_000, 6), 5 / AIR_COP),
        (("ground", 1, 20_000, 6), 6 / GROUND_COP + 4),
        (("direct", 1, 20_000, np.nan), 10),
        (("boiler", 1, 20_000, 10), 0),
    ],
)
def test_heat_pump_draws_by_its_cop_in_the_cold_and_its_rod_takes_the_rest(row, expected_kw):
    assert power_kw(row) == pytest.approx([expected_kw])


def test_collectors_take_nothing_off_the_peak():
    rows = ("network", 0.7, 14_000, np.nan), ("direct", 0.3, 5000, np.nan), ("solar_heat", 0, 1000, np.nan)

    assert power_kw(*rows) == pytest.approx([0, 3, 0])


def test_plants_lift_to_the_flow_temperature_from_the_air_or_from_their_source():
    technologies = ["large_heat_pump", "water_heat_pump", "electrode_boiler"]
    columns = {"node_id": 1, "existing": False, "pool": 0, "temperature_c": [np.nan, 30, np.nan]}
    units = UNITS.fill(pd.DataFrame({"technology": technologies} | columns))

    per_heat = plant_fuel_per_heat(units, CONFIG, CONFIG.network, WEATHER)

    assert 1 / per_heat == pytest.approx([0.45 * 353.15 / 92, 0.5 * 353.15 / 50, 0.99])
