"""The country in which the area lies, and the building stock from which its demand is estimated."""

import re
from dataclasses import dataclass

import geopandas as gpd

from gisdata.defaults.stocks import GERMANY, NEIGHBOURS, stock_table
from gisdata.errors import InputError
from gisdata.geometry import WGS84
from gisdata.weather.countries import country_codes, country_of
from pipeline.demand.climate import Climate
from pipeline.demand.stock import Stock, with_stock
from pipeline.settings import STOCK_FIGURE, DemandSettings
from workflows.config.schema import flatten
from workflows.config.validation import default_config
from workflows.running.task import Task
from workflows.stages.weather import is_shifted_far

_VOTERS = 100
# The EU's own codes, where they differ from ISO's.
_OTHER_CODES = {"EL": "GR", "UK": "GB"}
_GERMAN_PRICES = (
    "The area lies outside Germany, but each price, cost and emission factor that you have not set is German. Check "
    "above all carriers.*.price_eur_per_kwh, plant_price_eur_per_kwh and co2_kg_per_kwh, policy.co2_price_eur_per_t, "
    "network.pipe_cost_eur_per_m, business.price_eur_per_kwh, business.vat_rate, "
    "and the costs under on_site and plants."
)
_NO_STOCK = (
    "No building stock is known outside Europe, so demand is that of German buildings in the local climate. "
    "Set the figures under demand.uses, or take a European stock with demand.country."
)


@dataclass(frozen=True)
class Country:
    """Where the area lies, the stock that stands for its buildings, and the settings with that stock's figures."""

    code: str | None
    stock: Stock
    settings: DemandSettings
    warnings: list[str]

    def figures(self, given: DemandSettings) -> dict[str, float]:
        """Return, by dotted key, the figures that the stock puts in place of the given ones."""
        usual = dict(flatten({"demand": given.model_dump()}))
        return {key: x for key, x in flatten({"demand": self.settings.model_dump()}) if x != usual[key]}


def find_country(task: Task, outlines: gpd.GeoDataFrame, climate: Climate) -> Country:
    """Take the country that the config names, or else the one in which most buildings stand."""
    settings = task.config.demand
    code = _named(settings.country) if settings.country else _located(outlines)
    stocks = stock_table()
    lender = code if code in stocks.index else NEIGHBOURS.get(code or "")
    row = stocks.T[lender or GERMANY]
    stock = Stock.of(row, climate.heating_degree_days, is_weather_shifted=is_shifted_far(task.earlier["weather"]))
    if code == GERMANY:
        return Country(code, stock, settings, [])
    if lender is None:
        return Country(code, stock, settings, [_NO_STOCK, _GERMAN_PRICES])
    return Country(code, stock, with_stock(settings, stock, _own_figures(task)), [_GERMAN_PRICES])


def _named(given: str) -> str:
    text = given.strip().upper()
    by_name = {name.upper(): str(code) for code, name in stock_table()["name"].items()}
    code = (_OTHER_CODES | by_name).get(text, text)
    if code not in country_codes() | NEIGHBOURS.keys():
        raise InputError(
            f'demand.country is "{given}", which is not the code of a country.\n'
            "Give its two letters of ISO 3166, such as DE, AT or CH, or remove it to have the country found."
        )
    return code


def _located(outlines: gpd.GeoDataFrame) -> str | None:
    """The middle of a town that bends around a border can lie abroad, so buildings all over it vote."""
    voters = outlines.geometry[:: max(len(outlines) // _VOTERS, 1)]
    places = voters.centroid.to_crs(WGS84)
    return country_of(zip(places.x, places.y, strict=True))


def _own_figures(task: Task) -> set[str]:
    usual = default_config().flat()
    changed = {key for key, x in task.config.flat().items() if re.match(STOCK_FIGURE, key) and x != usual.get(key)}
    return changed | set(task.config.demand.own_figures)
