"""Add the pins to the content of a `heatplan.yaml`: to its settings, its scenarios and its sweeps."""

from collections.abc import Mapping
from typing import Any

from gisdata.about import FORMAT_VERSION
from workflows.config.migrations.pins import pins_for, without_pathway
from workflows.config.scenario_syntax import STUDY, holds_sweeps, is_relative, swept_keys
from workflows.config.schema import flatten, put


def upgrade(document: dict[str, Any]) -> None:
    """Turn a document of format 1 into one of format 2. What is malformed is left for validation to explain."""
    given = dict(flatten({key: value for key, value in document.items() if key not in STUDY}))
    for key, value in pins_for(given).items():
        put(document, key, value)
    document["format_version"] = FORMAT_VERSION
    for scenario in _section(document.get("scenarios")).values():
        if isinstance(scenario, dict):
            changes = {key: value for key, value in scenario.items() if key not in ("model", "set")}
            changes |= _section(scenario.get("set"))
            scenario.update(_further_pins(given, changes, scenario.get("model")))
    _upgrade_sweeps(_section(document.get("sweeps")), given, "")


def _upgrade_sweeps(sweeps: dict[str, Any], given: Mapping[str, Any], prefix: str) -> None:
    """A sweep's pins go under its `set`, so that its base has them too."""
    for key, content in list(sweeps.items()):
        name = f"{prefix}{key}"
        if holds_sweeps(content):
            _upgrade_sweeps(content, given, f"{name}.")
            continue
        sweep = content if isinstance(content, dict) else {"values": content}
        values = sweep.get("values")
        shared = _section(sweep.get("set"))
        if not isinstance(values, list) or not values:
            continue
        figures = [value for value in values if not is_relative(value)] or values
        first, *others = (
            _further_pins(given, {**shared, **dict.fromkeys(swept_keys(name, sweep), value)}, sweep.get("model"))
            for value in figures
        )
        if pins := dict(pin for pin in first.items() if all(pin in other.items() for other in others)):
            shared.update(pins)
            sweep["set"] = shared
            sweeps[key] = sweep


def _further_pins(given: Mapping[str, Any], changes: Mapping[str, Any], model: object) -> dict[str, Any]:
    """A relative change needs no pin: it moves the project's figure, whatever that means."""
    figures = {key: value for key, value in flatten(changes) if not is_relative(value)}
    in_project = pins_for(given).items()
    pins = dict(pin for pin in pins_for({**given, **figures}).items() if pin not in in_project)
    return pins if model == "pathway" else without_pathway(pins)


def _section(content: object) -> dict[str, Any]:
    return content if isinstance(content, dict) else {}
