"""Pyomo variables and expressions in numpy arrays, so that an equation is written once for all its rows.

An entry that has no variable holds 0. The same arithmetic works on the numbers of a solution.
"""

from numbers import Real
from typing import Any, Protocol

import numpy as np
import pyomo.environ as pyo
from numpy.typing import NDArray

from model.solving.arrays import Flags, Floats
from model.solving.solver import Program, Solution

Terms = NDArray[Any]
# One side of a relation: an array, a number or a single expression.
Side = Any

_TOLERANCE = 1e-9


class Declare(Protocol):
    """Gives a model's variables by name: `ArrayModel.declare`, or their values from `ArrayModel.reader`."""

    def __call__(self, name: str, upper: Floats | Flags, *, binary: bool = False) -> Terms: ...


class ArrayModel:
    """A Pyomo model that is written in arrays.

    A relation is stated as it is printed, with its sign and both sides: `at_most`, `at_least` or `equal`. The sides
    are broadcast against each other, and each entry becomes a row. `where` picks the entries that need one, and an
    entry gets none where a side of plain numbers is an infinite limit.
    """

    def __init__(self) -> None:
        self.pyomo = pyo.ConcreteModel()
        self._contradicts = False
        self._present: dict[str, Flags] = {}

    def declare(self, name: str, upper: Floats | Flags, *, binary: bool = False) -> Terms:
        """Return variables from 0 to `upper`. Where that is 0, the entry is the number 0."""
        present = np.asarray(upper > 0)
        self._present[name] = present
        variable = pyo.Var(range(present.sum()), domain=pyo.Binary if binary else pyo.NonNegativeReals)
        self.pyomo.add_component(name, variable)
        entries = list(variable.values())
        if not binary:
            for entry, bound in zip(entries, upper[present].tolist(), strict=True):
                entry.upper = float(bound)
        terms = np.zeros(present.shape, dtype=object)
        terms[present] = np.fromiter(entries, dtype=object, count=len(entries))
        return terms

    def at_most(self, name: str, left: Side, right: Side, *, where: Flags | bool = True) -> None:
        """State left <= right."""
        self._relate(name, right, left, where, is_equation=False)

    def at_least(self, name: str, left: Side, right: Side, *, where: Flags | bool = True) -> None:
        """State left >= right."""
        self._relate(name, left, right, where, is_equation=False)

    def equal(self, name: str, left: Side, right: Side, *, where: Flags | bool = True) -> None:
        """State left = right."""
        self._relate(name, left, right, where, is_equation=True)

    def minimise(self, *terms: Terms) -> None:
        """Make the sum of all entries the objective."""
        self.pyomo.objective = pyo.Objective(expr=total(*terms))

    def compiled(self) -> Program:
        """Return the program. Its last row can only hold if all the rows without a variable do."""
        self.pyomo.spare = pyo.Var(bounds=(0, 1))
        self.pyomo.numbers_hold = pyo.Constraint(expr=self.pyomo.spare >= 2 * self._contradicts)
        return Program(self.pyomo)

    def fixing(self, name: str, values: Floats | Flags) -> tuple[pyo.Var, Floats | Flags]:
        """Return what fixes the variables to `values`, or frees them where those are NaN."""
        return self.pyomo.component(name), values[self._present[name]]

    def values(self, solution: Solution, name: str) -> Floats:
        """Return the variables' values in the shape in which they were declared."""
        return self._spread(name, solution.value(self.pyomo.component(name)))

    def reader(self, solution: Solution) -> Declare:
        """Return a stand-in for `declare` that gives a solution's numbers, so the same expressions evaluate it."""
        return lambda name, upper, *, binary=False: self.values(solution, name)

    def duals(self, solution: Solution, name: str) -> Floats:
        """Return the shadow price of each row: what it would cost to tighten it by one unit."""
        return self._spread(name, solution.dual(self.pyomo.component(name)))

    def _relate(self, name: str, larger: Side, smaller: Side, where: Flags | bool, *, is_equation: bool) -> None:
        """Add a row for each entry that has a variable, and check the others at once."""
        larger, smaller, wanted = np.broadcast_arrays(_as_array(larger), _as_array(smaller), where)
        wanted = wanted & ~_holds(larger, np.inf) & ~_holds(smaller, -np.inf)
        slack = larger[wanted] - smaller[wanted]
        has_variable = is_variable(slack)
        numbers = slack[~has_variable].astype(float)
        violation = np.abs(numbers) if is_equation else -numbers
        self._contradicts |= bool((violation > _TOLERANCE).any())
        present = np.array(wanted)
        present[wanted] = has_variable
        self._present[name] = present
        rows = slack[has_variable]
        upper = 0 if is_equation else None
        self.pyomo.add_component(name, pyo.Constraint(range(len(rows)), rule=lambda _, row: (0, rows[row], upper)))

    def _spread(self, name: str, entries: Floats) -> Floats:
        spread = np.zeros(self._present[name].shape)
        spread[self._present[name]] = entries
        return spread


def _as_array(side: Side) -> Terms:
    return np.asarray(side) if isinstance(side, np.ndarray | Real) else np.fromiter([side], dtype=object)


def _holds(side: Terms, number: float) -> Flags:
    """Tell where a side of plain numbers has this one."""
    return np.zeros(side.shape, dtype=bool) if side.dtype == object else np.asarray(side == number)


def is_variable(terms: Terms) -> Flags:
    """Tell the entries that are not plain numbers."""
    return np.fromiter((not isinstance(term, Real) for term in terms.flat), dtype=bool).reshape(terms.shape)


def total(*terms: Terms) -> Any:
    """Return the sum of all entries."""
    return pyo.quicksum(term for array in terms for term in array.flat)


def times(factors: Floats | Flags, terms: Terms) -> Terms:
    """Multiply, and leave out the terms whose factor is 0."""
    factors, terms = np.broadcast_arrays(factors, terms)
    product = np.zeros(terms.shape, dtype=terms.dtype)
    product[factors != 0] = factors[factors != 0].astype(float) * terms[factors != 0]
    return product


def summed(shape: tuple[int, ...], where: Any, terms: Terms) -> Terms:
    """Return an array in which the terms are added up at the positions `where`."""
    sums = np.zeros(shape, dtype=terms.dtype)
    np.add.at(sums, where, terms)
    return sums
