import pandas as pd
import pytest

from gisdata.names import Verdict
from gisdata.schemas import TEXT
from pipeline.results.verdict import network_verdicts, town_verdict


def verdict(*kinds, saving_eur=1.0, complete=True, unexamined=None):
    """Each kind is a network of one street of 100 m."""
    outlooks = pd.array(["firm" if kind in ("existing", "required") else kind for kind in kinds], dtype=TEXT)
    networks = pd.DataFrame(
        {"network_id": range(len(kinds)), "outlook": outlooks, "verdict": pd.array(kinds, dtype=TEXT)}
    )
    streets = networks.assign(length_m=100.0, required=False, existing=networks["verdict"] == "existing", has_pipe=True)
    return town_verdict({"saving_eur": saving_eur, "outlook": {"complete": complete}}, streets, networks, unexamined)


@pytest.mark.parametrize(
    ("kinds", "options", "case"),
    [
        (("marginal", "firm", "possible"), {}, "firm"),
        (("marginal", "possible"), {}, "marginal"),
        (("possible",), {}, "possible"),
        (("none",), {}, "nearest"),
        ((), {}, "none"),
        ((), {"unexamined": Verdict.NO_SITE, "complete": False}, "no_site"),
        (("existing", "firm"), {}, "existing"),
        (("required", "marginal"), {}, "required"),
        (("firm",), {"saving_eur": None}, "needed"),
        (("firm",), {"complete": False}, "unchecked"),
    ],
)
def test_case_follows_the_evidence(kinds, options, case):
    assert verdict(*kinds, **options)["case"] == case


def test_what_exists_or_is_required_is_not_counted_as_firm():
    metres = {"existing_m": 100, "required_m": 100, "firm_m": 200, "marginal_m": 0, "possible_m": 100}

    assert verdict("existing", "required", "firm", "firm", "possible") == {"case": "existing"} | metres


def test_duty_counts_only_for_a_network_that_is_not_firm_by_its_own_saving():
    totals = pd.DataFrame({"saving_eur": [20, 10, -5, 10, 20], "new_length_m": [50, 50, 50, 50, 20]})
    totals = totals.assign(outlook="firm", annual_cost_eur=100, length_m=50)

    verdicts = network_verdicts(totals, pd.Series([True, True, True, False, False]), 0.15)

    assert verdicts.tolist() == ["firm", "required", "required", "firm", "existing"]
