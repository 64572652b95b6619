"""The terms on which a project's business cases are worked out."""

from pathlib import Path

from gisdata.formats.files import read_json
from model.business.subsidies import Terms
from model.supply.settings import Supply
from workflows.config.schema import Config
from workflows.project_files import Output


def business_terms(folder: Path, config: Config) -> Terms:
    """Return the settings, with the country that the stage `demand` has found."""
    country = read_json(folder / Output.DEMAND_CHECK)["demand_check"]["country"]
    return Terms(config.business, config.part(Supply), config.network, country)
