import numpy as np
import pytest

from gisdata.errors import InfeasibleError
from model.raster.formulation import Goal, formulate
from model.raster.ledger import list_limits, make_ledger
from model.raster.siting import everything
from model.raster.solve import solve_raster
from model.raster.units import list_units
from model.settings import SolverSettings
from model.solving.clock import Clock
from tests.model.plan.problems import plant, system
from tests.model.raster.problems import region


def random_region(seed, **figures):
    """Cells may be empty or apart; CHP may run at a profit; some grid, a plant and waste heat may be there."""
    random = np.random.default_rng(seed)
    cells = []
    for place in random.choice(12, 6, replace=False):
        kwh = random.choice([0, 5e4, 2e5, 6e5]) + 1e4 * (not cells)
        cells.append(
            {"column": place % 4, "row": place // 4, "space_heat_kwh": kwh, "hot_water_kwh": kwh / 5}
            | {"peak_kw": kwh / random.uniform(600, 900), "street_m": random.uniform(0, 40), "floor_area_m2": kwh / 150}
            | {"roof_m2": random.choice([0, 300]), "waste_heat_kw": random.choice([0, 0, 0, 400])}
        )
    blocks = [
        {"period": period, "hour": hour, "hours": 500, "power_kw": random.uniform(0, 400), "irradiance_w_per_m2": sun}
        | {"export_price_eur_per_kwh": random.choice([0, 0.1])}
        for period in ("cold", "warm")
        for hour, sun in ((0, 0), (12, random.uniform(100, 600)))
    ]
    stock = [{"cell_id": "c1", "technology": "heat_grid", "existing_kw": 300}]
    stock += [{"cell_id": "c2", "technology": "works", "existing_kw": 150}]
    usual = {
        "on_site": {
            "gas": system(cost_eur_per_kw=9),
            "wood": system("wood"),
            "mini": system(efficiency=0.6, power_per_heat=0.5, cost_eur_per_kw=20),
        },
        "plants": {
            "works": plant(cost_eur_per_kw=8),
            "waste": plant("waste_heat", cost_eur_per_kw=20),
            "chp": plant(cost_eur_per_kw=60, efficiency=0.5, power_per_heat=1),
        },
        "blocks": blocks,
        "stock": stock[: random.integers(3)],
        "min_plant_kw": random.choice([100, 400]),
        "plant_full_load_hours": random.choice([900, 2000]),
        "heat_grid": {"cost_eur_per_kw_m": random.choice([0.01, 0.1]), "loss_share_per_m": random.choice([0, 3e-4])},
        "gas_grid": {"enabled": bool(random.random() < 0.3), "cost_eur_per_kw_m": 0.02, "supply_cost_eur_per_kw": 3},
        "network": {"connection_share": random.choice([0.6, 1]), "concurrence": 0.7, "loss_kw_per_m": 0.02},
        "biomass_kwh": random.choice([np.inf, 2e5]),
    }
    return region(*cells, **usual | figures)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(16))
def test_pooled_bound_and_quick_result_enclose_the_optimum_of_the_whole_model(seed):
    problem = random_region(seed)
    units = list_units(problem)
    ledger = make_ledger(problem, units)
    goal = Goal(ledger, ledger.annual_cost, list_limits(problem, ledger))
    whole = formulate(problem, goal, units, everything(problem, units).links).program
    least_eur = whole.solve_integer(None, known_bound=-np.inf, absolute_gap=1e-6, clock=Clock(100)).best.objective

    quick, exact = (solve_raster(problem, SolverSettings(gap=0, time_limit_s=limit_s)) for limit_s in (0, 100))

    assert quick.proof.lower_bound_eur - 0.01 <= least_eur <= quick.proof.objective_eur + 0.01
    assert (exact.proof.status, exact.proof.objective_eur) == ("optimal", pytest.approx(least_eur, rel=1e-6))
    new_plants = quick.units[quick.units["is_plant"] & ~quick.units["existing"]]
    assert (new_plants["capacity_kw"] >= problem.settings.min_plant_kw - 1e-6).all()


@pytest.mark.parametrize("seed", range(3))
def test_lowest_cap_that_is_named_can_be_met_and_a_lower_one_cannot(seed):
    def co2_t(cap_t):
        return solve_raster(random_region(seed, policy={"co2_cap_t": cap_t}), SolverSettings(gap=0.01)).figures["co2_t"]

    with pytest.raises(InfeasibleError) as refusal:
        co2_t(-1)
    lowest_t = float(str(refusal.value).split("can be met is ")[1].split(",")[0])

    assert co2_t(lowest_t) <= lowest_t + 1e-6
    with pytest.raises(InfeasibleError):
        co2_t(lowest_t - 0.21)
