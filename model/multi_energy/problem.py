"""The input of the multi-energy model, and the arrays that its equations read.

Equation numbers are those of Dorfner's thesis.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd

from gisdata.names import EMISSIONS
from model.multi_energy.settings import Rules
from model.solving.array_model import Terms, summed, times
from model.solving.arrays import Flags, Floats, Indices, column, positions

LINES, HUBS, PLANTS, SOURCES = "lines", "hubs", "plants", "sources"


@dataclass(frozen=True)
class Units:
    """The hubs or the plants. Arrays have a row for each."""

    table: pd.DataFrame
    place: Indices
    """A hub's edge, or a plant's node."""
    place_count: int
    process: Indices
    ratio: Floats
    """What a kW of throughput yields of each commodity in each step. An input is negative."""

    @cached_property
    def makes(self) -> Flags:
        """By unit and commodity: it is an output."""
        return np.asarray((self.ratio > 0).any(axis=2))

    @cached_property
    def takes(self) -> Flags:
        """By unit and commodity: it is an input."""
        return np.asarray((self.ratio < 0).any(axis=2))

    def net(self, kw: Terms) -> Terms:
        """Return output less input at these throughputs, by commodity, place and step."""
        return self.by_place(times(self.ratio, kw[:, None]))

    def drawn(self, kw: Terms) -> Terms:
        """Return the input alone, in the same shape."""
        return self.by_place(times(np.maximum(-self.ratio, 0), kw[:, None]))

    def by_place(self, terms: Terms) -> Terms:
        """Sum an array by unit and commodity into one by commodity and place. Further axes are kept."""
        return summed((self.place_count, *terms.shape[1:]), self.place, terms).swapaxes(0, 1)


@dataclass(frozen=True)
class MultiEnergyProblem:
    """Tables by the schemas in `gisdata.schemas.multi_energy`. Lines, hubs and plants list all that may be built."""

    commodities: pd.DataFrame
    processes: pd.DataFrame
    steps: pd.DataFrame
    nodes: pd.DataFrame
    edges: pd.DataFrame
    sources: pd.DataFrame
    lines: pd.DataFrame
    hubs: pd.DataFrame
    plants: pd.DataFrame
    ratio: Floats
    """By process, commodity and step: output less input."""
    peak_kw: Floats
    """By commodity and edge."""
    scale: Floats
    """By commodity and step."""
    rules: Rules
    floors_running_cost: bool = False
    limit_keys: Mapping[str, tuple[str, float]] = field(default_factory=dict)
    """By commodity: the setting behind its yearly limit, and how much of the commodity is one unit of that."""

    def laid(self, lines: Flags, among: Flags | bool = True) -> Self:
        """Return the problem with `lines` in service, and without the rest of `among`. Rows keep their labels."""
        table = self.lines.assign(required=self.lines["required"] | lines)
        return replace(self, lines=table[lines | self.is_certain | ~np.asarray(among)])

    def with_plants(self, kept: Flags) -> Self:
        """Return the problem with only some of its plants. Rows keep their labels."""
        return replace(self, plants=self.plants[kept])

    def with_outages(self) -> Self:
        """Add, for each source that can fail, the hard steps without it. They last no time."""
        out, step = np.nonzero(np.outer(self.sources["can_fail"], self.is_hard))
        source = self.sources.iloc[out]
        names = self.steps["step"].to_numpy()[step] + " without " + source["commodity"] + " at "
        more = pd.DataFrame({"step": names + source["node_id"].astype(str), "hours": 0.0, "out": out})
        taken = np.concatenate([np.arange(len(self.steps)), step])
        steps = pd.concat([self.steps.assign(out=-1), more], ignore_index=True)
        return replace(self, steps=steps, ratio=self.ratio[..., taken], scale=self.scale[:, taken])

    @cached_property
    def is_hard(self) -> Flags:
        """The hard steps: those that no other dominates, with more demand, worse ratios and fewer sources."""
        strain = np.vstack([self.scale, -self.ratio.reshape(-1, len(self.steps)), -self.source_kw]).T
        covers = (strain[:, None] >= strain[None]).all(axis=2)
        return np.asarray(~(covers & (~covers.T | np.triu(np.ones_like(covers), 1))).any(axis=0))

    @cached_property
    def names(self) -> "pd.Index[str]":
        """The commodities."""
        return pd.Index([str(name) for name in self.commodities["commodity"]])

    @cached_property
    def hours(self) -> Floats:
        """The weight of each step."""
        return self.steps["hours"].to_numpy(dtype=float)

    @cached_property
    def demand_kw(self) -> Floats:
        """By commodity, edge and step: the right side of (3.101)."""
        return self.peak_kw[:, :, None] * self.scale[:, None, :]

    @cached_property
    def is_demanded(self) -> Flags:
        """By commodity: some edge has a demand for it."""
        return np.asarray(self.demand_kw.any(axis=(1, 2)))

    @cached_property
    def ends(self) -> Indices:
        """The nodes at which each edge starts (first row) and ends."""
        return np.array([positions(self.nodes["node_id"], self.edges[end]) for end in ("from_node", "to_node")])

    @cached_property
    def line_edge(self) -> Indices:
        """The edge of each line."""
        return positions(self.edges["edge_id"], self.lines["edge_id"])

    @cached_property
    def line_commodity(self) -> Indices:
        """What each line carries."""
        return positions(self.commodities["commodity"], self.lines["commodity"])

    @cached_property
    def line_at(self) -> Indices:
        """By commodity and edge: the line, or -1."""
        line = np.full(self.peak_kw.shape, -1)
        line[self.line_commodity, self.line_edge] = np.arange(len(self.lines))
        return line

    @cached_property
    def line_ends(self) -> Indices:
        """The nodes at which each line starts (first row) and ends."""
        return self.ends[:, self.line_edge]

    @cached_property
    def carriers(self) -> list[int]:
        """The commodities that can have lines."""
        return sorted(set(self.line_commodity.tolist()))

    @cached_property
    def is_wanted(self) -> Flags:
        """The commodities that a line or a plant can take from a node."""
        return np.asarray(self.plant_units.takes.any(axis=0) | np.isin(np.arange(len(self.names)), self.carriers))

    def pays_to_run(self, units: Units) -> Flags:
        """Tell the units that may run though nothing needs their output."""
        eases_limit = (units.takes & np.isfinite(self.limits)).any(axis=1)
        return np.asarray(eases_limit | (column(units.table, "running_cost_eur_per_kwh") < 0))

    @cached_property
    def has_maker(self) -> Flags:
        """By commodity and edge: a hub can make it there."""
        return self.hub_units.by_place(self.hub_units.makes)

    @cached_property
    def has_taker(self) -> Flags:
        """By commodity and edge: a hub can take it there."""
        return self.hub_units.by_place(self.hub_units.takes)

    @cached_property
    def is_needed(self) -> Flags:
        """By line and step: its edge has a demand that no hub can meet."""
        needed: Flags = (self.demand_kw > 0) & ~self.has_maker[..., None]
        return needed[self.line_commodity, self.line_edge]

    @cached_property
    def is_certain(self) -> Flags:
        """The lines that every supply has."""
        return np.asarray(self.is_needed.any(axis=1) | self.lines["required"].to_numpy(dtype=bool))

    @cached_property
    def may_idle(self) -> Flags:
        """By line and step: it can save its fixed loss by carrying nothing."""
        return (column(self.lines, "loss_kw") > 0)[:, None] & ~self.is_needed & (not self.rules.idle_lines_lose)

    @cached_property
    def limits(self) -> Floats:
        """The most of each commodity that may be made in a year."""
        return column(self.commodities, "max_per_year")

    @cached_property
    def source_node(self) -> Indices:
        """Where each source lies."""
        return positions(self.nodes["node_id"], self.sources["node_id"])

    @cached_property
    def source_commodity(self) -> Indices:
        """What each source gives."""
        return positions(self.commodities["commodity"], self.sources["commodity"])

    @cached_property
    def source_kw(self) -> Floats:
        """The most that each source gives in each step: (3.111)."""
        is_out = np.arange(len(self.sources))[:, None] == self.steps.reindex(columns=["out"])["out"].to_numpy()
        return np.where(is_out, 0.0, column(self.sources, "max_kw")[:, None])

    @cached_property
    def source_emission(self) -> Floats:
        """By source and commodity: what is emitted elsewhere for each kWh."""
        kg = column(self.commodities, "co2_kg_per_kwh")[self.source_commodity]
        return np.outer(kg, self.names.str.upper() == EMISSIONS)

    @cached_property
    def hub_units(self) -> Units:
        """Where the hubs are, and what they do."""
        return self._units(self.hubs, self.edges, "edge_id")

    @cached_property
    def plant_units(self) -> Units:
        """Where the plants are, and what they do."""
        return self._units(self.plants, self.nodes, "node_id")

    @cached_property
    def profile(self) -> Floats:
        """By process and step: the share of its capacity at which a hub runs if it must follow the demand, or NaN."""
        serves = np.asarray((self.ratio > 0).all(axis=2) & self.peak_kw.any(axis=1) & self.scale.any(axis=1))
        # Of several outputs, the largest leads.
        led_by = np.where(serves, self.ratio.min(axis=2), 0).argmax(axis=1)
        follows = serves.any(axis=1, keepdims=True) & self.rules.proportional_hubs
        with np.errstate(divide="ignore", invalid="ignore"):
            throughput = self.scale[led_by] / self.ratio[np.arange(len(self.ratio)), led_by]
            return np.where(follows, throughput / throughput.max(axis=1, keepdims=True), np.nan)

    def _units(self, table: pd.DataFrame, places: pd.DataFrame, key: str) -> Units:
        process = positions(self.processes["process"], table["process"])
        return Units(table, positions(places[key], table[key]), len(places), process, self.ratio[process])


def is_lumpy(assets: pd.DataFrame) -> Flags:
    """Tell the lines, hubs or plants that have a fixed cost or a least size."""
    return (column(assets, "cost_eur") > 0) | (column(assets, "min_kw") > 0)
