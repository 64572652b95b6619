"""The section `business`: what an operator charges, how fast customers join, and what the state pays."""

import math
from itertools import pairwise
from typing import Annotated

from pydantic import AfterValidator, BeforeValidator, Field

from gisdata.settings import Amount, EnergyPrice, Number, Positive, Settings, Share


def _reject_more_than_the_cost(share: float) -> float:
    if share > 1:
        raise ValueError("it is a share of the cost, and a subsidy cannot be above the cost: write 40% as 0.4")
    return share


def _require_list_of_fractions(given: object) -> object:
    if not isinstance(given, list | tuple) or any(isinstance(share, str) and "%" in share for share in given):
        raise ValueError(
            "it should list a fraction for each year of operation, in square brackets and without calendar years: "
            "write 40%, 55% and 70% as [0.4, 0.55, 0.7]"
        )
    return given


def _require_rising_shares(shares: tuple[float, ...]) -> tuple[float, ...]:
    if max(shares, default=0) > 1:
        raise ValueError("it should be fractions: write 40%, 55% and 70% as [0.4, 0.55, 0.7]")
    for year, (before, share) in enumerate(pairwise(shares), start=2):
        if share < before:
            raise ValueError(
                f"it falls from {before:g} to {share:g} in year {year}. "
                "Give the share that is connected by each year, and not the share that joins in it"
            )
    if not any(shares):
        raise ValueError("it should end above 0, as in [0.4, 0.55, 0.7]")
    return shares


def _require_country_code(code: str) -> str:
    if not (len(code) == 2 and code.isalpha()):
        raise ValueError("it should be a country's two letters of ISO 3166, such as DE, AT or CH")
    return code.upper()


SubsidyShare = Annotated[Amount, AfterValidator(_reject_more_than_the_cost)]
TakeUp = Annotated[
    tuple[Amount, ...], BeforeValidator(_require_list_of_fractions), AfterValidator(_require_rising_shares)
]


class Programme(Settings):
    """A grant on an investment."""

    enabled: bool = True
    """False leaves it out."""
    country: Annotated[str, AfterValidator(_require_country_code)] | None
    """It is paid only in this country; null is anywhere, as it is by itself once you set `grant_share`."""
    grant_share: SubsidyShare
    """Of the investment, with planning."""
    not_for: tuple[str, ...]
    """What gets no grant, beside all that burns a fossil fuel."""


class NetworkSubsidy(Programme):
    """What an operator gets: a grant on its first investments, and aid for running new heat pumps and solar fields."""

    max_grant_eur: Amount | None
    """For each section of a network, which applies on its own; null for no limit."""
    gap_is_limit: bool = True
    """Grant and aid together close at most the funding gap."""
    min_customers: Amount
    """A network needs this many connected buildings, or else `min_dwellings`."""
    min_dwellings: Amount
    """In the connected buildings."""
    min_renewable_share: Share
    """Of the network's heat, with waste heat."""
    max_fossil_boiler_share: Share
    """Of the network's heat."""
    max_supply_temperature_c: Amount
    """A hotter network gets nothing."""
    aid_years: Annotated[int, Field(ge=0, le=100)]
    """The first years of operation, in which aid is paid; 0 for no aid."""
    min_cop: Amount
    """A heat pump with a lower seasonal COP gets no aid."""
    heat_aid_eur_per_kwh: EnergyPrice
    """Aid for each kWh that a heat pump makes."""
    power_aid_eur_per_kwh: EnergyPrice
    """More aid, for each kWh of power that it takes."""
    max_aid_share: SubsidyShare
    """The most aid, as a share of what that power costs."""
    solar_aid_eur_per_kwh: EnergyPrice
    """Aid for each kWh from a solar field."""


class HouseholdSubsidy(Programme):
    """What an owner gets for a new heater or for the connection fee. The amounts that count are with VAT."""

    first_dwelling_eur: Amount
    """The most cost that counts, for a building's first dwelling."""
    next_dwelling_eur: Amount
    """More, for each of the `next_dwellings`."""
    next_dwellings: Amount
    """How many those are."""
    further_dwelling_eur: Amount
    """More, for each further one."""


class Subsidies(Settings):
    """The rules of the subsidies."""

    enabled: bool = True
    """False leaves out all of them."""
    in_plan: bool = False
    """True lets the plan itself count on the grants. Its costs are then net of them, and no longer society's."""
    networks: NetworkSubsidy
    households: HouseholdSubsidy

    def is_on(self, programme: Programme) -> bool:
        """Tell whether a programme is switched on."""
        return self.enabled and programme.enabled

    def is_paid(self, programme: Programme, country: str | None) -> bool:
        """Tell whether a programme is switched on, and holds in a country."""
        return self.is_on(programme) and programme.country in (None, country)


class BusinessSettings(Settings):
    """The operator's and the households' case. Money is in today's euros, and prices are without VAT."""

    price_eur_per_kwh: EnergyPrice
    """The tariff for heat. The default is a mean price that includes base prices."""
    base_price_eur_per_kw_year: Amount = 0
    """On top of that, for each kW of a customer's peak."""
    base_price_eur_per_year: Amount = 0
    """On top of that, for each customer."""
    connection_fee_eur: Amount
    """What a new customer pays once."""
    administration_eur_per_year: Amount
    """What metering and billing cost the operator, for each customer."""
    take_up: TakeUp | None = None
    """The share connected in each year of operation, as in [0.4, 0.55, 0.7]; null follows the next two keys."""
    first_take_up_share: Share
    """The take-up starts at this share of `network.connection_share`."""
    take_up_years: Annotated[int, Field(ge=1, le=60)]
    """It rises evenly, and is `network.connection_share` from this year of operation."""
    first_year: Annotated[int, Field(ge=1990, le=2100)]
    """Building starts in it, and present values refer to it."""
    building_years: Annotated[int, Field(ge=0, le=20)]
    """Before the first heat is sold."""
    section_km: Annotated[Number, Field(ge=0.1, le=1000)]
    """A network with more new pipe is built in equal sections of at most this, and one is begun each year."""
    operating_years: Annotated[int, Field(ge=1, le=60)]
    """After these the cash flow ends, with the residual value."""
    price_trends: bool = True
    """Energy and CO2 have each year's price, as in the staged plan. False takes the target year's throughout."""
    discount_rate: Share
    """The return that the operator asks for: real, before taxes, and as a fraction."""
    vat_rate: Annotated[Number, Field(ge=0, le=0.5)]
    """What households pay on top of every price, as a fraction."""
    dwelling_m2: Annotated[Positive, Field(ge=10)]
    """The living area of a flat, which tells how many a block has."""
    subsidies: Subsidies

    @property
    def years(self) -> range:
        """The calendar years of a cash flow."""
        return range(self.first_year, self.first_year + self.building_years + self.operating_years)

    def section_count(self, new_length_m: float) -> int:
        """Return in how many sections a network is built. The last has to open within the cash flow."""
        return min(max(math.ceil(new_length_m / 1000 / self.section_km), 1), self.operating_years)

    def take_up_by_year(self, connection_share: float) -> list[float]:
        """Return the take-up in each year of operation. The last that is given holds to the end."""
        first = self.first_take_up_share * connection_share
        rising_years = self.take_up_years - 1
        ramp = [first + (connection_share - first) * year / rising_years for year in range(rising_years)]
        given = self.take_up or (*ramp, connection_share)
        return [given[min(year, len(given) - 1)] for year in range(self.operating_years)]
