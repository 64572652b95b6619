"""The constraint families of heat supply: heaters and plants, and the limits of a place and of the region.

RESRO is the model of Hausl, Biberacher and Gadocha (2012), and the 2009 model that of Biberacher and Gadocha.
"""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
import pyomo.environ as pyo

from model.solving.arrays import Floats
from model.solving.solver import Relation, at_least, equal

# Gives a quantity that another part of the model decides, by the position of a building, cell or site.
Link = Callable[[int], Relation]
StepLink = Callable[[int, int], Relation]
# The positions of the units in each place.
Groups = Mapping[int, Sequence[int]]


def declare_units(block: pyo.Block, max_kw: Floats, step_count: int) -> None:
    """Declare each unit's size, and its mean output in each step. A unit is one technology in one place.

    capacity_kw[u] <= max_kw[u], where that is finite
    """
    block.units = pyo.RangeSet(0, len(max_kw) - 1)
    block.steps = pyo.RangeSet(0, step_count - 1)
    block.capacity_kw = pyo.Var(block.units, domain=pyo.NonNegativeReals)
    block.heat_kw = pyo.Var(block.units, block.steps, domain=pyo.NonNegativeReals)

    @block.Constraint(np.flatnonzero(np.isfinite(max_kw)).tolist())
    def capacity_is_available(b: pyo.Block, u: int) -> Relation:
        return b.capacity_kw[u] <= max_kw[u]


def cover_design_load(block: pyo.Block, units: pyo.Block, units_of: Groups, design_kw: Link) -> None:
    """Size the units of each place for its design load. For a grid, that is (9) of the 2009 model.

    sum(capacity_kw[units of s]) >= design_kw(s)
    """

    @block.Constraint(list(units_of))
    def design_load_is_covered(_: pyo.Block, s: int) -> Relation:
        return at_least(sum(units.capacity_kw[u] for u in units_of[s]), design_kw(s))


def make_heat_in_each_step(block: pyo.Block, units: pyo.Block, units_of: Groups, load_kw: StepLink) -> None:
    """Make exactly the heat that each place takes: RESRO (2) for buildings, and (18) for a grid.

    sum(heat_kw[units of s, t]) = load_kw(s, t)
    """

    @block.Constraint(list(units_of), units.steps)
    def heat_is_made(_: pyo.Block, s: int, t: int) -> Relation:
        return equal(sum(units.heat_kw[u, t] for u in units_of[s]), load_kw(s, t))


def limit_heat_to_capacity(block: pyo.Block, availability: Floats | float = 1) -> None:
    """Run no unit beyond what is available of it: RESRO (8), and (1), (2), (4) and (5) of the 2009 model.

    heat_kw[u, t] <= availability[u, t] * capacity_kw[u]
    """
    share = np.broadcast_to(availability, (len(block.units), len(block.steps))).tolist()

    @block.Constraint(block.units, block.steps)
    def heat_needs_capacity(b: pyo.Block, u: int, t: int) -> Relation:
        return b.heat_kw[u, t] <= share[u][t] * b.capacity_kw[u]


def limit_full_load_hours(block: pyo.Block, hours: Floats, full_load_hours: Floats) -> None:
    """Run no unit for longer than is typical of it: RESRO (7), and for CHP (9).

    sum(hours[t] * heat_kw[u, t]) <= full_load_hours[u] * capacity_kw[u]
    """
    weights = (hours / hours.sum()).tolist()
    usage = (full_load_hours / hours.sum()).tolist()

    @block.Constraint(np.flatnonzero(full_load_hours < hours.sum()).tolist())
    def heat_needs_hours(b: pyo.Block, u: int) -> Relation:
        mean_kw = sum(weight * b.heat_kw[u, t] for t, weight in enumerate(weights))
        return mean_kw <= usage[u] * b.capacity_kw[u]


def build_above_minimum(block: pyo.Block, min_kw: Floats, max_kw: Floats) -> None:
    """Let a unit with a minimum size be absent, or at least that large.

    min_kw[u] * unit_built[u] <= capacity_kw[u] <= max_kw[u] * unit_built[u]
    """
    sized = np.flatnonzero(min_kw > 0).tolist()
    block.unit_built = pyo.Var(sized, domain=pyo.Binary)

    @block.Constraint(sized)
    def unit_is_large_enough(b: pyo.Block, u: int) -> Relation:
        return at_least(b.capacity_kw[u], min_kw[u] * b.unit_built[u])

    @block.Constraint(sized)
    def capacity_needs_unit(b: pyo.Block, u: int) -> Relation:
        return b.capacity_kw[u] <= max_kw[u] * b.unit_built[u]


def keep_local_limits(block: pyo.Block, name: str, limits: Mapping[int, float], used: Link) -> None:
    """Use no more than each place has of its roofs or its ground heat: RESRO (13) and (14).

    used(s) <= limits[s]
    """
    block.add_component(name, pyo.Constraint(list(limits), rule=lambda _, s: used(s) <= limits[s]))


def keep_regional_limits(block: pyo.Block, limits: Mapping[str, float], total: Callable[[str], Relation]) -> None:
    """Keep what the whole region emits or uses within its limits: RESRO (15), and (6) of the 2009 model.

    total(name) <= limits[name]
    """
    # The slack gives every row a variable, also where nothing that can be built counts towards the limit.
    block.unused = pyo.Var(list(limits), domain=pyo.NonNegativeReals)

    @block.Constraint(list(limits))
    def limit_is_kept(b: pyo.Block, name: str) -> Relation:
        return total(name) + b.unused[name] == limits[name]
