"""The constraint families of heat supply: on-site systems, the mix of a plant, and regional limits."""

from collections.abc import Callable, Mapping

import numpy as np
import pyomo.environ as pyo

from model.arrays import Floats, Indices, members
from model.solver import Relation

# Gives a quantity that another part of the model decides, by the position of a patch or a site.
Link = Callable[[int], Relation]


def heat_every_patch(block: pyo.Block, option_patch: Indices, patch_count: int, network_share: Link) -> None:
    """Heat on site whatever the network does not. An option is one technology in one patch.

    sum(on_site_share[options of g]) = 1 - network_share(g)

    A building has one heating system, so the share sets count, capacity and energy alike.
    """
    options_of = members(option_patch, patch_count)
    block.on_site_share = pyo.Var(range(len(option_patch)), domain=pyo.NonNegativeReals)

    @block.Constraint(range(patch_count))
    def patch_is_heated(b: pyo.Block, g: int) -> Relation:
        return sum(b.on_site_share[option] for option in options_of[g]) + network_share(g) == 1


def declare_plants(block: pyo.Block, max_capacity_kw: Floats, step_count: int) -> None:
    """Declare the size and output of each technology (column) at each site (row).

    capacity_kw[s, k] <= max_capacity_kw[s, k], where that is finite
    """
    site_count, technology_count = max_capacity_kw.shape
    block.sites = pyo.RangeSet(0, site_count - 1)
    block.technologies = pyo.RangeSet(0, technology_count - 1)
    block.steps = pyo.RangeSet(0, step_count - 1)
    block.capacity_kw = pyo.Var(block.sites, block.technologies, domain=pyo.NonNegativeReals)
    block.heat_kw = pyo.Var(block.sites, block.technologies, block.steps, domain=pyo.NonNegativeReals)

    @block.Constraint([(int(s), int(k)) for s, k in np.argwhere(np.isfinite(max_capacity_kw))])
    def capacity_is_available(b: pyo.Block, s: int, k: int) -> Relation:
        return b.capacity_kw[s, k] <= max_capacity_kw[s, k]


def cover_design_load(block: pyo.Block, design_kw: Link) -> None:
    """Size each plant for the design flow.

    sum(capacity_kw[s, :]) >= design_kw(s)
    """

    @block.Constraint(block.sites)
    def design_load_is_covered(b: pyo.Block, s: int) -> Relation:
        return sum(b.capacity_kw[s, k] for k in b.technologies) - design_kw(s) >= 0


def make_heat_in_each_step(block: pyo.Block, load_shape: Floats, delivered_kw: Link, lost_kw: Link) -> None:
    """Make exactly what is delivered and lost. `load_shape` is each step's load over the year's mean.

    sum(heat_kw[s, :, t]) = load_shape[t] * delivered_kw(s) + lost_kw(s)
    """

    @block.Constraint(block.sites, block.steps)
    def heat_is_made(b: pyo.Block, s: int, t: int) -> Relation:
        made_kw = sum(b.heat_kw[s, k, t] for k in b.technologies)
        return made_kw - load_shape[t] * delivered_kw(s) - lost_kw(s) == 0


def limit_heat_to_capacity(block: pyo.Block) -> None:
    """Run no technology beyond its size.

    heat_kw[s, k, t] <= capacity_kw[s, k]
    """

    @block.Constraint(block.sites, block.technologies, block.steps)
    def heat_needs_capacity(b: pyo.Block, s: int, k: int, t: int) -> Relation:
        return b.heat_kw[s, k, t] <= b.capacity_kw[s, k]


def keep_regional_limits(block: pyo.Block, limits: Mapping[str, float], total: Callable[[str], Relation]) -> None:
    """Keep what the whole region emits or uses within its limits.

    total(name) <= limits[name]
    """
    # The slack gives every row a variable, also where nothing that can be built counts towards the limit.
    block.unused = pyo.Var(list(limits), domain=pyo.NonNegativeReals)

    @block.Constraint(list(limits))
    def limit_is_kept(b: pyo.Block, name: str) -> Relation:
        return total(name) + b.unused[name] == limits[name]
