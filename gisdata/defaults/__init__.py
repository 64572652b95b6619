"""Default costs, efficiencies, emission factors and demands, each with its year and source.

The data files are nested like `heatplan.yaml`, so a user overrides a figure by setting the same key.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from importlib import resources
from itertools import pairwise
from typing import Any

from ruamel.yaml import YAML

_DATA_FILES = (
    "technologies.yaml", "demand.yaml", "renovation.yaml", "potentials.yaml", "grids.yaml", "storage.yaml",
    "pathway.yaml", "business.yaml",
)  # fmt: skip
TARGET_YEAR = 2045


@dataclass(frozen=True)
class Figure:
    """A default figure. `source` is a citation, or says that it is an assumption."""

    value: float
    year: int
    source: str
    note: str


def default_settings(target_year: int = TARGET_YEAR) -> dict[str, Any]:
    """Return the bare default values for a target year, nested by key."""
    return dict(_values(_data(), target_year))


def default_trends() -> dict[str, dict[int, float]]:
    """Return the figures that change over the years, by dotted key and year."""
    return {key: dict(leaf["value"]) for key, leaf in _leaves(_data(), "") if isinstance(leaf["value"], Mapping)}


def default_figures(target_year: int = TARGET_YEAR) -> dict[str, Figure]:
    """Return every default figure by its dotted key."""
    sources = _sources()
    return {
        key: Figure(_in_year(leaf["value"], target_year), leaf["year"], sources[leaf["source"]], leaf.get("note", ""))
        for key, leaf in _leaves(_data(), "")
    }


def pathway_key(key: str) -> str:
    """Return the setting that holds a figure by year, on the way to the target year."""
    return "pathway." + key.removeprefix("policy.")


def network_defaults(kinds: Iterable[str]) -> dict[str, Any]:
    """Return the defaults of the network model, each kind laid over those before it."""
    sets = _read("network.yaml")
    return {key: value for kind in kinds for key, value in sets[kind].items()}


def _read(name: str) -> dict[str, Any]:
    return dict(YAML(typ="safe").load(resources.files(__name__).joinpath(name).read_text(encoding="utf-8")))


@cache
def _sources() -> dict[str, Any]:
    return _read("sources.yaml")


@cache
def _data() -> dict[str, Any]:
    """Each point of a figure that changes over the years is also a figure of the pathway."""
    data = {section: content for name in _DATA_FILES for section, content in _read(name).items()}
    for key, leaf in list(_leaves(data, "")):
        if isinstance(leaf["value"], Mapping):
            trend = data
            for part in pathway_key(key).split("."):
                trend = trend.setdefault(part, {})
            trend |= {str(year): {**leaf, "value": value} for year, value in leaf["value"].items()}
    return data


def _values(node: Any, year: int) -> Any:
    if not isinstance(node, Mapping):
        return node
    if "value" in node:
        return _in_year(node["value"], year)
    return {key: _values(child, year) for key, child in node.items()}


def _in_year(value: float | Mapping[int, float], year: int) -> float:
    """Interpolate without numpy, which an up-to-date run should not wait for."""
    if not isinstance(value, Mapping):
        return value
    year = min(max(year, min(value)), max(value))
    before, after = next(pair for pair in pairwise(value) if year <= pair[1])
    return round(value[before] + (value[after] - value[before]) * (year - before) / (after - before), 4)


def _leaves(tree: Mapping[str, Any], prefix: str) -> Iterator[tuple[str, Mapping[str, Any]]]:
    for key, node in tree.items():
        if isinstance(node, Mapping) and "value" in node:
            yield prefix + key, node
        elif isinstance(node, Mapping):
            yield from _leaves(node, f"{prefix}{key}.")
