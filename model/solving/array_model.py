"""Pyomo variables and expressions in numpy arrays, so that an equation is written once for all its rows.

An entry that has no variable holds 0. The same arithmetic works on the numbers of a solution.
"""

from collections.abc import Callable
from numbers import Real
from typing import Any

import numpy as np
import pyomo.environ as pyo
from numpy.typing import NDArray

from model.solving.arrays import Flags, Floats
from model.solving.solver import Program, Solution

Terms = NDArray[Any]
# Takes a name, the upper bounds, and whether the variables are binary. A bound of 0 leaves the entry out.
Declare = Callable[[str, Floats | Flags, bool], Terms]


class Sheet:
    """A Pyomo model that is written in arrays."""

    def __init__(self) -> None:
        self.model = pyo.ConcreteModel()
        self._contradicts = False
        self._present: dict[str, Flags] = {}

    def declare(self, name: str, upper: Floats | Flags, binary: bool = False) -> Terms:
        """Return variables from 0 to `upper`."""
        self._present[name] = present = np.asarray(upper > 0)
        variable = pyo.Var(range(present.sum()), domain=pyo.Binary if binary else pyo.NonNegativeReals)
        self.model.add_component(name, variable)
        entries = list(variable.values())
        if not binary:
            for entry, bound in zip(entries, upper[present].tolist(), strict=True):
                entry.upper = float(bound)
        terms = np.zeros(present.shape, dtype=object)
        terms[present] = np.fromiter(entries, dtype=object, count=len(entries))
        return terms

    def require(self, name: str, slack: Terms, *, where: Flags | bool = True, exactly: bool = False) -> None:
        """Add the rows slack >= 0, or slack = 0."""
        wanted = np.broadcast_to(where, slack.shape)
        is_number = ~is_variable(slack[wanted])
        numbers = slack[wanted][is_number].astype(float)
        self._contradicts |= bool(((np.abs(numbers) if exactly else -numbers) > 1e-9).any())
        self._present[name] = present = wanted.copy()
        present[wanted] = ~is_number
        rows = slack[present]
        rule = (lambda _, row: (rows[row], 0)) if exactly else (lambda _, row: (0, rows[row], None))
        self.model.add_component(name, pyo.Constraint(range(len(rows)), rule=rule))

    def minimise(self, *terms: Terms) -> None:
        """Make the sum of all entries the objective."""
        self.model.objective = pyo.Objective(expr=total(*terms))

    def compiled(self) -> Program:
        """Return the program. Its last row can only hold if all the rows without a variable do."""
        self.model.spare = pyo.Var(bounds=(0, 1))
        self.model.numbers_hold = pyo.Constraint(expr=self.model.spare >= 2 * self._contradicts)
        return Program(self.model)

    def fixing(self, name: str, values: Floats | Flags) -> tuple[pyo.Var, Floats | Flags]:
        """Return what fixes the variables to `values`, or frees them where those are NaN."""
        return self.model.component(name), values[self._present[name]]

    def values(self, solution: Solution, name: str) -> Floats:
        """Return the variables' values in the shape in which they were declared."""
        return self._spread(name, solution.value(self.model.component(name)))

    def duals(self, solution: Solution, name: str) -> Floats:
        """Return what a unit less of each row's slack would cost."""
        return self._spread(name, solution.dual(self.model.component(name)))

    def _spread(self, name: str, entries: Floats) -> Floats:
        spread = np.zeros(self._present[name].shape)
        spread[self._present[name]] = entries
        return spread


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
