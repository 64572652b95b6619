"""An operator's payments by year, and the figures that judge them. All money is real, and before taxes."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from scipy.optimize import brentq

from model.business.returns import internal_rate, present_value
from model.business.settings import BusinessSettings
from model.business.subsidies import NOT_NEEDED
from model.business.venture import Part, Venture
from model.solving.arrays import Flags, Floats

KWH_PER_MWH = 1000


@dataclass(frozen=True)
class CashFlow:
    """Each array has the years of building, and then those of operation. What is paid is negative."""

    venture: Venture
    settings: BusinessSettings
    take_up: Floats
    """That of the first section. Each later one follows the same course a year after the one before."""

    @classmethod
    def of(cls, venture: Venture, settings: BusinessSettings) -> Self:
        """Return the cash flow at the settings' take-up."""
        take_up = np.pad(settings.take_up_by_year(venture.planned_take_up), (settings.building_years, 0))
        return cls(venture, settings, take_up)

    @cached_property
    def age(self) -> Floats:
        """The years since operation began."""
        return np.arange(len(self.take_up), dtype=float) - self.settings.building_years

    @cached_property
    def years(self) -> Floats:
        """The calendar years."""
        return np.array(self.settings.years, dtype=float)

    @cached_property
    def course(self) -> Floats:
        """The take-up as a share of the final one."""
        return self.take_up / self.take_up[-1] if self.take_up[-1] else (self.age >= 0).astype(float)

    @cached_property
    def opens(self) -> Floats:
        """The share of the network that goes into operation in the year."""
        return self._of_sections(self.age == 0)

    @cached_property
    def runs(self) -> Floats:
        """The share of the network that is in operation."""
        return self._of_sections(self.age >= 0)

    @cached_property
    def connected(self) -> Floats:
        """The take-up of the whole network."""
        return self._of_sections(self.take_up)

    @cached_property
    def customers(self) -> Floats:
        """The buildings that buy heat."""
        return self._of_customers("buildings")

    @cached_property
    def joining(self) -> Floats:
        """The new connections that are made in the year."""
        return np.diff(self._of_customers("new_connections"), prepend=0)

    @cached_property
    def heat_kwh(self) -> Floats:
        """The heat that is sold."""
        return self._of_customers("heat_kwh")

    @cached_property
    def made_kwh(self) -> Floats:
        """The pipes lose as much with few customers as with many."""
        return self.heat_kwh + self.runs * self.venture.loss_kwh

    @cached_property
    def aided_kwh(self) -> Floats:
        """What is made for the sections that are in their years of operating aid."""
        venture = self.venture
        is_aided = (self.age >= 0) & (self.age < self.settings.subsidies.networks.aid_years)
        made_kwh = venture.certain.heat_kwh + self.take_up * venture.optional.heat_kwh + venture.loss_kwh
        return self._of_sections(is_aided * made_kwh)

    @cached_property
    def growth(self) -> float:
        """Plants and tanks are built as planned, or larger if the take-up ends above the plan's."""
        planned_kw = self.venture.peak_kw(self.venture.planned_take_up)
        return max(self.venture.peak_kw(self.take_up[-1]) / planned_kw, 1) if planned_kw else 1

    @cached_property
    def works(self) -> list[Part]:
        """The works at the size at which they are built."""
        return [
            part._replace(investment_eur=self.growth * part.investment_eur, upkeep_eur=self.growth * part.upkeep_eur)
            if part.grows
            else part
            for part in self.venture.works
        ]

    @cached_property
    def building_share(self) -> Floats:
        """The share of the works that is paid in the year: evenly while they are built, or else all in the first."""
        years = max(self.settings.building_years, 1)
        return self._of_sections((np.arange(len(self.age)) < years) / years)

    @cached_property
    def sales_eur(self) -> Floats:
        """The tariff's three parts."""
        tariff = self.settings
        base_eur = tariff.base_price_eur_per_kw_year * self._of_customers("peak_kw")
        return tariff.price_eur_per_kwh * self.heat_kwh + base_eur + tariff.base_price_eur_per_year * self.customers

    @cached_property
    def fees_eur(self) -> Floats:
        """The connection fees."""
        return self.settings.connection_fee_eur * self.joining

    @cached_property
    def investment_eur(self) -> Floats:
        """The works and the connections, each bought again in the year after its life has ended."""
        spent_eur = np.zeros(len(self.age))
        for part in self.works:
            is_renewed = (self.age > 0) & (self.age % part.lifetime_years == 0)
            spent_eur += part.investment_eur * (self.building_share + self._of_sections(is_renewed))
        for part in self.venture.connection:
            is_bought = np.arange(len(self.age)) % part.lifetime_years == 0
            spent_eur += part.investment_eur * np.convolve(self.joining, is_bought)[: len(self.age)]
        return -spent_eur

    @cached_property
    def energy_eur(self) -> Floats:
        """The cost of making the heat."""
        return -self.venture.energy_eur_per_kwh * self.made_kwh

    @cached_property
    def upkeep_eur(self) -> Floats:
        """With metering and billing."""
        works_eur = sum(part.upkeep_eur for part in self.works)
        each_eur = sum(part.upkeep_eur for part in self.venture.connection) + self.settings.administration_eur_per_year
        return -(self.runs * works_eur + self.customers * each_eur)

    @cached_property
    def residual_eur(self) -> Floats:
        """In the last year, each investment times the share of its life that is left."""
        years = self.settings.operating_years
        left_eur = 0.0
        for parts, bought in ((self.works, self.opens), (self.venture.connection, self.joining)):
            for part in parts:
                years_left = (self.age - years) % part.lifetime_years
                left_eur += part.investment_eur * float(bought @ years_left) / part.lifetime_years
        return np.where(self.age == years - 1, left_eur, 0.0)

    @cached_property
    def funded_eur(self) -> Floats:
        """The first investments on which there is a grant. What a fee pays for gets none."""
        works_eur, connection_eur = (
            sum(part.investment_eur for part in parts if part.is_funded)
            for parts in (self.works, self.venture.connection)
        )
        unpaid_eur = max(connection_eur - self.settings.connection_fee_eur, 0)
        return works_eur * self.building_share + unpaid_eur * self.joining

    @cached_property
    def grant_share(self) -> float:
        """The rule's, or less if that would exceed the largest grant for a section."""
        rules = self.settings.subsidies.networks
        section_eur = float(self.funded_eur.sum()) / self.venture.section_count
        if rules.max_grant_eur is not None and rules.grant_share * section_eur > rules.max_grant_eur:
            return rules.max_grant_eur / section_eur
        return rules.grant_share

    @cached_property
    def most_subsidy_eur(self) -> Floats:
        """The grant and the operating aid, before the funding gap caps them."""
        aid_eur = self.venture.aid_eur_per_kwh * self.aided_kwh
        return self.venture.is_eligible * (self.grant_share * self.funded_eur + aid_eur)

    @cached_property
    def unsubsidised_eur(self) -> Floats:
        """The net flow without a subsidy."""
        income_eur = self.sales_eur + self.fees_eur + self.residual_eur
        return income_eur + self.investment_eur + self.energy_eur + self.upkeep_eur

    @cached_property
    def funding_gap_eur(self) -> float:
        """What the present value lacks without a subsidy."""
        return max(0.0, -self.present(self.unsubsidised_eur))

    @cached_property
    def paid_share(self) -> float:
        """The share of the most subsidy that is paid. Grant and aid are cut alike."""
        most_eur = self.present(self.most_subsidy_eur)
        if self.settings.subsidies.networks.gap_is_limit and most_eur > self.funding_gap_eur:
            return self.funding_gap_eur / most_eur
        return 1.0

    @cached_property
    def subsidy_eur(self) -> Floats:
        """What is paid of grant and aid."""
        return self.paid_share * self.most_subsidy_eur

    @cached_property
    def net_eur(self) -> Floats:
        """The sum of all payments."""
        return self.unsubsidised_eur + self.subsidy_eur

    def present(self, flow: Floats) -> float:
        """Return the present value at the operator's rate."""
        return present_value(flow, self.settings.discount_rate)

    @cached_property
    def figures(self) -> dict[str, float | str]:
        """The network's row of `BUSINESS_CASES`. A price is a present value over that of the heat sold."""
        heat_mwh = self.present(self.heat_kwh) / KWH_PER_MWH or math.nan
        cost_eur = self.present(self.sales_eur - self.unsubsidised_eur)
        return {
            "price_eur_per_mwh": self.present(self.sales_eur) / heat_mwh,
            "break_even_eur_per_mwh": (cost_eur - self.present(self.most_subsidy_eur)) / heat_mwh,
            "unsubsidised_break_even_eur_per_mwh": cost_eur / heat_mwh,
            "subsidy_eur": float(self.subsidy_eur.sum()),
            # In cents, so that a gap that is just closed leaves 0 and not a trace of either sign.
            "npv_eur": round(self.present(self.net_eur), 2) + 0.0,
            # A residual value alone would give a rate to a network that loses money in every year.
            "irr": internal_rate(self.net_eur) if (self.net_eur > self.residual_eur).any() else math.nan,
            "funding_gap_eur": self.funding_gap_eur,
            "least_take_up": self.least_take_up(),
            "subsidy_status": self.venture.subsidy_status if self.paid_share else NOT_NEEDED,
        }

    def least_take_up(self) -> float:
        """Return the least final take-up that pays with the most subsidy, if it rises in the same way; else NaN.

        The surplus is highest at either end or at the plan's take-up, beyond which the plants have to grow.
        """

        def surplus_eur(final: float) -> float:
            flow = CashFlow(self.venture, self.settings, final * self.course)
            return flow.present(flow.unsubsidised_eur + flow.most_subsidy_eur)

        if surplus_eur(0) >= 0:
            return 0.0
        enough = next((final for final in (self.venture.planned_take_up, 1) if surplus_eur(final) >= 0), None)
        return math.nan if enough is None else float(brentq(surplus_eur, 0, enough, xtol=1e-9))

    def _of_customers(self, amount: str) -> Floats:
        certain, optional = (float(getattr(group, amount)) for group in (self.venture.certain, self.venture.optional))
        return self.runs * certain + self.connected * optional

    def _of_sections(self, at_once: Floats | Flags) -> Floats:
        """Return the mean over the sections of what would hold by year if the network were built at once."""
        count = self.venture.section_count
        return np.asarray(np.convolve(at_once, np.ones(count))[: len(at_once)] / count)
