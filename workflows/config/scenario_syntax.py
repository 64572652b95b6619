"""How scenarios and sweeps are written in `heatplan.yaml`."""

import re
from collections.abc import Mapping
from typing import Any

# The sections that only `heatplan scenarios` reads. No stage depends on them, so they are no part of `Config`.
STUDY = ("scenarios", "sweeps")
SWEEP_KEYS = ("values", "key", "keys", "model", "set")


def is_relative(value: object) -> bool:
    """Tell whether a value is a percentage, such as -30%."""
    return isinstance(value, str) and bool(re.fullmatch(r"[+-]?\d+(\.\d+)? ?%", value))


def holds_sweeps(content: object) -> bool:
    """Tell whether this is a section of a nested key, and no sweep itself."""
    return isinstance(content, dict) and not content.keys() & SWEEP_KEYS


def swept_keys(name: str, sweep: Mapping[str, Any]) -> list[str]:
    """Return the settings that a sweep varies."""
    keys = sweep.get("keys") or sweep.get("key") or name
    return list(map(str, keys if isinstance(keys, list) else [keys]))
