"""The terms on which a project's business cases are worked out."""

from dataclasses import replace
from pathlib import Path

from gisdata.formats.files import read_json
from model.business.subsidies import Terms
from model.plan.problem import PlanProblem
from model.supply.settings import Supply
from workflows.config.schema import Config
from workflows.project_files import Output


def business_terms(folder: Path, config: Config) -> Terms:
    """Return the settings, with the country that the stage `demand` has found."""
    country = read_json(folder / Output.DEMAND_CHECK)["demand_check"]["country"]
    return Terms(config.business, config.part(Supply), config.network, country)


def with_grants(problem: PlanProblem, folder: Path, config: Config) -> PlanProblem:
    """Return the problem with costs net of grants, if the settings ask for that and any is paid in the country."""
    subsidies = config.business.subsidies
    if not subsidies.in_plan:
        return problem
    terms = business_terms(folder, config)
    is_paid = terms.is_paid(subsidies.networks) or terms.is_paid(subsidies.households)
    return replace(problem, grants=terms) if is_paid else problem
