"""A model gets its own settings, and none of the rest of the config."""

from model.raster.settings import RasterModelSettings
from model.settings import SiteCosts
from model.supply.settings import Supply
from workflows.config.file import FILE_NAME, load
from workflows.solve.raster.input import gather


def test_part_has_the_values_of_its_base_class_and_no_others(planned_town):
    config = load(planned_town / FILE_NAME, {}).config

    assert config.sites.part(SiteCosts).model_dump() == config.sites.model_dump(include=set(SiteCosts.model_fields))
    assert config.part(Supply).policy is config.policy
    assert not hasattr(config.part(Supply), "osm")


def test_raster_problem_holds_no_config(own_town):
    problem = gather(own_town, {}, quiet=True).problem

    assert (type(problem.supply), type(problem.settings)) == (Supply, RasterModelSettings)
