"""A plan's plants in the dispatch model. See `problems` for the round numbers."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx  # noqa: PT013

from model.dispatch.from_plan import PlannedPlants, problem_from_plan
from model.dispatch.solve import solve_dispatch
from tests.model.plan.problems import pipes, plant, supply
from workflows.config.validation import default_config


@pytest.mark.parametrize(("source", "source_c"), [("air", [-10, 15]), ("water", [0.5, 0.5])])
def test_heat_pump_lifts_to_the_networks_temperature_of_each_hour_and_pays_for_its_planning(source, source_c):
    """The plan has one step at 2.5 °C, which stands for a cold and a mild hour."""
    pump = plant("electricity", heat_source=source, efficiency=0.5, cost_eur_per_kw=100, planning_share=0.2)
    plan = PlannedPlants(
        plants=pd.DataFrame([{"site": "a", "technology": "pump", "capacity_kw": 10, "water_heat_kw": 10}]),
        heat_kw=np.array([[10.0]]),
        steps=pd.DataFrame([{"hours": 8760, "heat_kw": 10, "temperature_c": 2.5}]),
        hours=pd.DataFrame({"heat_kw": 10, "temperature_c": [-10, 15], "swing_eur_per_kwh": 0}),
        supply=supply(plants={"pump": pump}),
        network=pipes(supply_temperature_c=90, mild_supply_temperature_c=60),
        unused={},
    )

    result = solve_dispatch(problem_from_plan(plan, default_config().dispatch))

    supply_c = np.array([90, 60])
    power_kwh = 87_600 * np.mean((supply_c - source_c) / (supply_c + 273.15) / 0.5)
    assert result.cost_eur == approx(1.2 * 1000 + 0.2 * power_kwh)
