"""Default costs, efficiencies, emission factors and demands, each with its year and source.

The data files are nested like `heatplan.yaml`, so a user overrides a figure by setting the same key.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from importlib import resources
from typing import Any

from ruamel.yaml import YAML

_DATA_FILES = ("technologies.yaml", "demand.yaml", "region.yaml", "grids.yaml", "storage.yaml", "pathway.yaml")


@dataclass(frozen=True)
class Figure:
    """A default figure. `source` is a citation, or says that it is an assumption."""

    value: float
    year: int
    source: str
    note: str


def default_settings() -> dict[str, Any]:
    """Return the bare default values, nested by key."""
    return _values(_data())


def default_figures() -> dict[str, Figure]:
    """Return every default figure by its dotted key."""
    sources = _read("sources.yaml")
    return {
        key: Figure(leaf["value"], leaf["year"], sources[leaf["source"]], leaf.get("note", ""))
        for key, leaf in _leaves(_data(), "")
    }


def network_defaults(kinds: Iterable[str]) -> dict[str, Any]:
    """Return the defaults of the network model, each kind laid over those before it."""
    sets = _read("network.yaml")
    return {key: value for kind in kinds for key, value in sets[kind].items()}


def _read(name: str) -> dict[str, Any]:
    return dict(YAML(typ="safe").load(resources.files(__name__).joinpath(name).read_text(encoding="utf-8")))


@cache
def _data() -> dict[str, Any]:
    return {section: content for name in _DATA_FILES for section, content in _read(name).items()}


def _values(tree: Mapping[str, Any]) -> dict[str, Any]:
    return {
        key: (node["value"] if "value" in node else _values(node)) if isinstance(node, Mapping) else node
        for key, node in tree.items()
    }


def _leaves(tree: Mapping[str, Any], prefix: str) -> Iterator[tuple[str, Mapping[str, Any]]]:
    for key, node in tree.items():
        if isinstance(node, Mapping) and "value" in node:
            yield prefix + key, node
        elif isinstance(node, Mapping):
            yield from _leaves(node, f"{prefix}{key}.")
