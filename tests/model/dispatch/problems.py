"""Small systems for the dispatch model. The horizon counts once, and every cost is a year's."""

import numpy as np
import pandas as pd

from gisdata.schemas import dispatch as schemas
from model.dispatch.builder import Builder
from model.dispatch.problem import DispatchProblem, Rules
from model.dispatch.solve import solve_dispatch


class Town(Builder):
    """One site with a demand for power, to which a test adds."""

    def __init__(self, demand_kw, **rules):
        super().__init__(len(demand_kw))
        self.rules, self.stores, self.shifts, self.links = Rules(**{"weight": 1} | rules), [], [], []
        self.commodity("town", "power", "demand", np.array(demand_kw, dtype=float))

    def plant(self, name="engine", price_eur=1, site="town", co2_kg=0, **figures):
        self.commodity(site, "power", "demand", 0)
        self.commodity(site, f"fuel of {name}", "stock", np.array(price_eur, dtype=float))
        self.commodity(site, "CO2", "emission", 0)
        self.process(site, name, {f"fuel of {name}": -1, "power": 1, "CO2": co2_kg}, **figures)
        return self

    def sun(self, availability, **figures):
        self.commodity("town", "sun", "intermittent", np.array(availability, dtype=float))
        self.process("town", "pv", {"sun": -1, "power": 1}, **figures)
        return self

    def store(self, **figures):
        self.stores.append({"site": "town", "storage": "battery", "commodity": "power", **figures})
        return self

    def shift(self, **figures):
        self.shifts.append({"site": "town", "commodity": "power", **figures})
        return self

    def link(self, other, **figures):
        for ends in (("town", other), (other, "town")):
            self.links.append(
                {"from_site": ends[0], "to_site": ends[1], "link": "cable", "commodity": "power", **figures}
            )
        return self

    def problem(self):
        system = self.system(schemas.STORAGE.filled(pd.DataFrame(self.stores)), pd.DataFrame(self.links))
        return DispatchProblem(system, self.rules).changed(shifting=schemas.SHIFTING.filled(pd.DataFrame(self.shifts)))

    def solve(self, periods=None):
        return solve_dispatch(self.problem(), periods)

    def cost(self):
        return self.solve().proof.objective_eur
