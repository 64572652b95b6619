"""The networks that a plan does not have, though they come near to paying."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from model.network.graph import Layout
from model.plan.attribution import cost_and_co2_weights
from model.plan.checking import check_layout
from model.plan.fast_path.design import Design
from model.plan.fast_path.relaxation import Relaxation
from model.plan.fast_path.search import Trials
from model.plan.fast_path.variants import with_network_cost
from model.plan.formulation import CheckedPlan
from model.plan.network_results import NetworkResults, read_networks
from model.plan.rates import Goal
from model.solving.arrays import Flags, Floats
from model.solving.clock import Clock
from model.supply.accounts import BIOMASS

# The factors on the networks' cost at which the nearest one is looked for, in turn.
_FACTORS = (0.6, 0.35, 0.15)
_MOST_REFINEMENTS = 3
# A network is looked for again this far below the factor at which it breaks even.
_SLACK = 0.04
_LEAST_GAIN = 0.01
# A plan that comes this near to a limit has reached it.
_NEARLY = 0.02


@dataclass(frozen=True)
class Yardstick:
    """What a network has to beat: each whole building's cheapest own heating, at the plan's prices on the limits."""

    limit_prices: Floats
    weights: Floats
    """Of the accounts: those prices alone, and with the annual cost."""
    own_eur: Floats
    own_co2_t: Floats
    spare_wood_kwh: float
    own_wood_kwh: Floats
    """What the plan leaves of the area's wood, and what each building burns in it."""

    @classmethod
    def of(cls, plan: CheckedPlan, relaxation: Relaxation) -> Self:
        """Take a relaxation's prices for the limits that the plan reaches. Power counts as if it were bought."""
        on_site, ledger, limits = relaxation.rates.on_site, relaxation.rates.ledger, relaxation.goal.limits
        reached = [name for name, most in limits.items() if plan.accounts[name] >= most - _NEARLY * abs(most)]
        limit_prices = relaxation.prices.surcharge * ledger.post(dict.fromkeys(reached, 1.0))
        eur, co2_t = cost_and_co2_weights(relaxation.rates.problem).T
        weights = eur + limit_prices
        accounts = np.einsum("bo,boa->ba", on_site.cheapest(weights), on_site.accounts)
        return cls(
            limit_prices=limit_prices,
            weights=weights,
            own_eur=accounts @ weights,
            own_co2_t=accounts @ co2_t,
            spare_wood_kwh=max(limits.get(BIOMASS, np.inf) - plan.accounts[BIOMASS], 0),
            own_wood_kwh=(plan.on_site_share * (on_site.accounts @ ledger.only(BIOMASS))).sum(axis=1),
        )


@dataclass(frozen=True)
class Appraisal:
    """Checked networks beside their customers' own heating."""

    results: NetworkResults
    buildings: Flags
    """Those of the whole problem that the results have."""
    annual_cost_eur: Floats
    co2_t: Floats
    saving_eur: Floats
    on_site_co2_t: Floats

    @property
    def worth(self) -> Floats:
        """The factor on each network's cost at which it breaks even."""
        return np.asarray(1 + self.saving_eur / np.maximum(self.annual_cost_eur, 1e-9))


def appraise(results: NetworkResults, buildings: Flags, yardstick: Yardstick) -> Appraisal:
    """Compare each network with its customers' own heating."""
    accounts = results.borne.by_network
    cost_eur, co2_t = (accounts @ cost_and_co2_weights(results.problem)).T
    saving_eur = results.of_customers(yardstick.own_eur[buildings]) - accounts @ yardstick.weights
    on_site_co2_t = results.of_customers(yardstick.own_co2_t[buildings])
    return Appraisal(results, buildings, cost_eur, co2_t, saving_eur, on_site_co2_t)


def check_candidates(variant: Design, edges: Flags, yardstick: Yardstick) -> Appraisal | None:
    """Check the networks that a variant has on these edges, with the buildings along them alone.

    They pay the plan's prices for what is scarce, and take no wood from the rest of the plan.
    """
    rates = variant.relaxation.rates
    problem, forest = rates.problem, variant.forests[0]
    whole = forest.layout(problem.graph)
    is_feeding = np.isin(np.arange(len(whole.site_open)), forest.supplier[edges])
    layout = Layout(whole.pipe_built & np.tile(edges, 2), is_feeding, np.where(edges, forest.supplier, -1))
    along = np.append(layout.edges, False)[problem.building_edge]
    if not along.any():
        return None
    wood_kwh = yardstick.spare_wood_kwh + float(yardstick.own_wood_kwh[along].sum())
    limits = {BIOMASS: wood_kwh} if np.isfinite(wood_kwh) else {}
    goal = Goal(variant.relaxation.goal.weights + yardstick.limit_prices, limits)
    checked = check_layout(rates.among(along), goal, layout)
    if checked is None or not checked.counted.any():
        return None
    return appraise(read_networks(checked), along, yardstick)


def nearest_networks(
    design: Design, yardstick: Yardstick, random: np.random.Generator, clock: Clock
) -> Appraisal | None:
    """Return networks among which is the one whose cost would have to fall by the least share.

    Networks are made cheaper until one pays. By Dinkelbach's method, the next factor is then the one at which the
    best of them breaks even, which leaves only its better part.
    """
    rates = design.relaxation.rates

    def solve(start: Design, factor: float, trials: Trials | None) -> tuple[Design, Appraisal | None]:
        variant = with_network_cost(start, rates, factor, [trials], random, clock)
        return variant, check_candidates(variant, variant.forests[0].supplier >= 0, yardstick)

    for factor in _FACTORS:
        variant, best = solve(design, factor, "open")
        if best or clock.is_up():
            break
    for _ in range(_MOST_REFINEMENTS):
        if best is None or clock.is_up():
            break
        before = best.worth.max()
        variant, found = solve(variant, before * (1 - _SLACK), None)
        if found and found.worth.max() > before:
            best = found
        if best.worth.max() < before + _LEAST_GAIN:
            break
    return best
