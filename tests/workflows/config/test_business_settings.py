import re

import pytest

from gisdata.errors import InputError
from tests.workflows.config.test_implied import config_of
from workflows.config.options import parse_assignment


@pytest.mark.parametrize(
    ("assignment", "advice"),
    [
        ("price_eur_per_kwh=13.1", "write 12 cents as 0.12"),
        ("price_eur_per_kwh=131", "120 EUR/MWh as 0.12"),
        ("base_price_eur_per_kw_year=5000", "write 5000 cents as 50"),
        ("connection_fee_eur=-1", "greater than or equal to 0"),
        ("take_up=[0.4, 0.6, 0.5]", "falls from 0.6 to 0.5 in year 3"),
        ("take_up=[40, 70]", "should be fractions"),
        ("take_up=[0, 0]", "should end above 0"),
        ("take_up=0.7", "square brackets"),
        ("take_up=[40%, 70%]", "as [0.4, 0.55, 0.7]"),
        ("take_up={2030: 0.4}", "without calendar years"),
        ("tariff=0.12", "business.price_eur_per_kwh"),
        ("connection_fee_eur=10.000", "write 10 thousand as 10000"),
        ("subsidies.networks.max_grant_eur=50", "write 50 million as"),
        ("discount_rate=5", "write 5% as 0.05"),
        ("vat_rate=19", "write 19% as 0.19"),
        ("subsidies.networks.grant_share=1.2", "cannot be above the cost"),
        ("subsidies.networks.max_aid_share=90", "cannot be above the cost"),
        ("subsidies.networks.solar_aid_eur_per_kwh=1", "write 1 cents as 0.01"),
        ("subsidies.networks.not_for=[pipe]", "pipes"),
        ("subsidies.households.grant_share=30", "write 40% as 0.4"),
        ("subsidies.households.country=Austria", "two letters"),
    ],
)
def test_slip_is_refused_by_its_key(assignment, advice):
    key, value = parse_assignment(f"business.{assignment}")

    with pytest.raises(InputError, match=f"(?s){re.escape(key)}.*{re.escape(advice)}"):
        config_of({key: value})


def test_own_grant_holds_abroad_and_the_other_programme_does_not():
    subsidies = config_of({"business.subsidies.networks.grant_share": 0.3}).business.subsidies

    assert subsidies.is_paid(subsidies.networks, "AT")
    assert not subsidies.is_paid(subsidies.households, "AT")
