"""The terms on which a project's business cases are worked out."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from gisdata.formats.files import read_json
from model.business.subsidies import Terms
from model.pathway.project_figures import Figures
from model.plan.problem import PlanProblem
from model.solving.arrays import KG_PER_T
from model.supply.settings import Supply
from workflows.config.schema import Config
from workflows.project_files import Output


def business_terms(folder: Path, config: Config) -> Terms:
    """Return the settings, with the country that the stage `demand` has found."""
    country = read_json(folder / Output.DEMAND_CHECK)["demand_check"]["country"]
    return Terms(config.business, config.part(Supply), config.network, country)


def with_price_trends(terms: Terms, config: Config) -> Terms:
    """Give the plants' energy the staged plan's prices by year. After its last year they are level."""
    if not config.business.price_trends:
        return terms
    figures = Figures(terms.supply, config.pathway)
    planned_eur_per_t = config.policy.co2_price_eur_per_t
    eur_per_t = figures.trend(config.pathway.co2_price_eur_per_t, planned_eur_per_t)
    surcharges = {}
    for name, planned in config.carriers.items():
        more_eur = figures.of_carrier(name, "plant_price_eur_per_kwh") - planned.plant_price_eur_per_kwh
        if terms.pays_co2_price(name):
            kg = figures.of_carrier(name, "co2_kg_per_kwh")
            more_eur += (eur_per_t * kg - planned_eur_per_t * planned.co2_kg_per_kwh) / KG_PER_T
        surcharges[name] = np.interp(config.business.years, figures.years, more_eur)
    return replace(terms, surcharges=surcharges)


def with_grants(problem: PlanProblem, folder: Path, config: Config) -> PlanProblem:
    """Return the problem with costs net of grants, if the settings ask for that and any is paid in the country."""
    subsidies = config.business.subsidies
    if not subsidies.in_plan:
        return problem
    terms = business_terms(folder, config)
    is_paid = terms.is_paid(subsidies.networks) or terms.is_paid(subsidies.households)
    return replace(problem, grants=terms) if is_paid else problem
