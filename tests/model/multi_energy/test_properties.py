import numpy as np
import pytest

from benchmarks.literal_multi_energy import literal_program
from gisdata.errors import InfeasibleError
from model.multi_energy import constraints
from model.multi_energy.formulation import formulate, relax
from model.solving.clock import Clock
from tests.model.multi_energy.problems import grid, hub, line, plant, solved
from tests.seeds import seeds


def random_town(seed, **more):
    """A tree with a ring or two, in which any carrier, plant or hub may win, and limits may bind."""
    random = np.random.default_rng(seed)
    pick, between = random.choice, random.uniform
    pairs = {(int(random.integers(node)), node) for node in range(1, 5)}
    pairs |= {tuple(sorted(pick(5, 2, replace=False).tolist())) for _ in range(2)}
    edges = [
        (a, b, {"length_m": between(20, 200), "power": pick([0, 10, 30]), "heat": pick([0, 40, 90])})
        for a, b in sorted(pairs)
    ]
    edges[0][2]["heat"] = 50

    def carrier(**figures):
        losses = {"loss_kw_per_m": pick([0, 0.01]), "loss_share_per_m": pick([0, 2e-4])}
        return line(
            between(0, 20), cost_eur_per_m_kw=pick([0, 0.05, 0.5]), max_kw=pick([150, 2000]), **losses, **figures
        )

    def size():
        return {
            "cost_eur": pick([0, 3000]),
            "min_kw": pick([0, 150]),
            "cost_eur_per_kw": between(0, 20),
            "max_kw": 1000,
        }

    commodities = {
        "power": carrier(price_eur_per_kwh=between(0.1, 0.3)),
        "gas": carrier(price_eur_per_kwh=between(0.03, 0.12)),
        "heat": carrier(),
        "CO2": {"max_per_year": pick([np.inf, 30_000])},
    }
    processes = {
        "boiler": hub({"gas": -1, "heat": 0.9, "CO2": 0.2}, cost_eur_per_kw=between(5, 60), max_kw=pick([30, 1000])),
        "pump": hub({"power": -1, "heat": 2.5}, cost_eur_per_kw=between(50, 400), max_kw=pick([10, 1000, 1000])),
        "chp": plant({"gas": -1, "power": 0.35, "heat": 0.5, "CO2": 0.2}, **size()),
        "large pump": plant({"power": -1, "heat": 3.5}, **size()),
    }
    steps = [
        {"hours": 500, "power": between(0.5, 1)},
        {"hours": 3000, "heat": pick([0, 0.3]), "power": between(0.5, 1)},
    ]
    sources = [(0, "power", pick([100, 1000])), (4, "power", 300), (int(pick(5)), "gas", 1000)]
    return grid(commodities, edges, sources, processes, steps, **more)


def optimum(program):
    best = program.solve_integer(None, known_bound=-np.inf, absolute_gap=1e-4, clock=Clock(60)).best
    return best and best.objective


def assert_solved_to(problem, least_eur):
    if least_eur is None:
        with pytest.raises(InfeasibleError):
            solved(problem)
        return
    result = solved(problem)
    assert (result.proof.status, result.proof.objective_eur) == ("optimal", pytest.approx(least_eur, rel=1e-6))
    assert result.costs["total_eur"].sum() == pytest.approx(least_eur, rel=1e-6)
    assert result.balance.groupby("commodity")["per_year"].sum().abs().max() < 1e-3
    assert not result.flows.duplicated(["commodity", "edge_id", "step"]).any()
    for pooled in (True, ~problem.is_hard, False):
        assert relax(problem, pooled, connected=True).program.solve_linear().objective <= least_eur * (1 + 1e-7)


@pytest.mark.parametrize("seed", seeds(8, quick=1))
def test_optimum_is_that_of_the_literal_model(seed):
    town = random_town(seed)

    assert_solved_to(town, optimum(literal_program(town)))


def with_additions(seed):
    existing = [("gas", 0, None, 40), ("heat", 1, None, 500), ("boiler", 0, None, 20), ("large pump", None, 2, 15)]
    rules = {"proportional_hubs": bool(seed % 2), "idle_lines_lose": bool(seed // 2 % 2)}
    return random_town(100 + seed, existing=existing[seed % 3 :], **rules)


def untightened(town, monkeypatch):
    with monkeypatch.context() as patch:
        for rows in (
            "tie_hubs_to_their_lines",
            "replace_unused_lines_by_hubs",
            "cover_what_small_hubs_leave",
            "tie_plants_to_their_streets",
        ):
            patch.setattr(constraints, rows, lambda *_: None)
        return formulate(town).program


@pytest.mark.slow
@pytest.mark.parametrize("seed", [*range(6), 98])
def test_tightening_cuts_off_no_optimum_under_the_added_rules(seed, monkeypatch):
    town = with_additions(seed)

    assert_solved_to(town, optimum(untightened(town, monkeypatch)))
