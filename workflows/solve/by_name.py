"""Find a model's code by its name, and import no other model's."""

from collections.abc import Callable
from importlib import import_module
from typing import Any


def solve_function(model: str) -> Callable[..., dict[str, Any]]:
    """Return the function behind `heatplan solve MODEL`, such as `solve_multi_energy` for "multi-energy"."""
    name = model.replace("-", "_")
    function: Callable[..., dict[str, Any]] = getattr(import_module(f"workflows.solve.{name}"), f"solve_{name}")
    return function
