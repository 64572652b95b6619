import math
import shutil
import subprocess

import numpy as np
import openpyxl
import pandas as pd
import pytest

from gisdata.formats.workbook import write_workbook
from tests.model.business.ventures import (
    ASSETS,
    ENERGY,
    HEAT_PUMP,
    TERMS,
    WITH_HEAT_PUMP,
    flow_of,
    houses,
    random_settings,
    terms_of,
    terms_with_trends,
)
from workflows.outputs.business_sheets.overview import business_sheets

# Each input cell, what a treasurer types into it, and the setting that says the same.
CHANGES = {
    "Tariff, EUR/MWh": (215, {"business.price_eur_per_kwh": 0.215}),
    "Connection fee, EUR": (1200, {"business.connection_fee_eur": 1200}),
    "Final take-up": (0.8, {"business.take_up": [0.4, 0.8]}),
    "Discount rate, real": (0.07, {"business.discount_rate": 0.07}),
    "Grant, as a share of the investment": (0.3, {"business.subsidies.networks.grant_share": 0.3}),
}


def networks(terms):
    """The one on paper, one with a heat pump and existing customers, one that never pays, and one without any."""
    there = pd.concat([houses(3, 1.0, is_connected=True), houses(2, 1.0, connection="required"), houses()])
    return {
        1: flow_of(terms),
        2: flow_of(terms, there, WITH_HEAT_PUMP, [ENERGY[0] | HEAT_PUMP]),
        3: flow_of(terms, houses(4), ASSETS, [ENERGY[0] | {"energy_eur": 4000}]),
        4: flow_of(terms, houses(0)),
    }


def write(path, flows):
    write_workbook(path, business_sheets(flows, dict.fromkeys(flows, "=1+1")))
    return path


def cells_of(path):
    sheets = pd.read_excel(path, None, header=None, engine="calamine", keep_default_na=False)
    cells = ((title, np.ndenumerate(sheet.to_numpy())) for title, sheet in sheets.items())
    return {(title, *place): value for title, values in cells for place, value in values if value}


def is_same(one, other):
    if isinstance(one, str) or isinstance(other, str):
        return one == other
    return math.isclose(one, other, rel_tol=1e-6, abs_tol=1e-4)


def overview_of(path):
    rows = pd.read_excel(path, "business", header=None, index_col=0)
    return rows.loc["network_1":"network_3"].set_axis(rows.loc["Sheet"], axis=1).to_dict("index")


def assert_figures_are_those_on_paper(path):
    overview = overview_of(path)

    assert overview["network_1"]["Net present value, EUR"] == pytest.approx(-9897.82, abs=0.01)
    assert overview["network_1"]["Internal rate of return"] == pytest.approx(-0.01807, abs=1e-5)
    assert overview["network_1"]["Break-even price, EUR/MWh"] == pytest.approx(248.70, abs=0.01)
    assert overview["network_1"]["Funding gap before subsidy, EUR"] == pytest.approx(20_939.14, abs=0.01)
    assert overview["network_1"]["Network"] == "=1+1"
    assert overview["network_3"]["Internal rate of return"] == "none"


def test_formulas_are_stored_with_their_values_and_names_as_text(tmp_path):
    path = write(tmp_path / "a.xlsx", networks(TERMS))

    assert_figures_are_those_on_paper(path)
    sheet = openpyxl.load_workbook(path)["network_1"]
    assert (sheet["A1"].value, sheet["A1"].data_type) == ("=1+1", "s")
    assert (sheet["F10"].value, sheet["I10"].data_type) == ("Net present value, EUR", "f")


def test_plan_without_networks_has_no_such_sheets():
    assert business_sheets({}, {}) == {}


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice Calc")
def test_libreoffice_calculates_every_cell_as_python_does_also_after_inputs_change(tmp_path):
    on_paper = write(tmp_path / "paper.xlsx", networks(TERMS))
    cases = {"paper": (on_paper, on_paper, {})}
    changed = {key: value for _, setting in CHANGES.values() for key, value in setting.items()}
    typed = {label: value for label, (value, _) in CHANGES.items()}
    cases["changed"] = on_paper, write(tmp_path / "changed.xlsx", networks(terms_of(changed))), typed
    for seed in (3, 7):
        path = write(tmp_path / f"{seed}.xlsx", networks(terms_with_trends(random_settings(seed))))
        cases[str(seed)] = path, path, {}
    (tmp_path / "bare").mkdir()
    for name, (source, _, typed) in cases.items():
        book = openpyxl.load_workbook(source)  # which drops the stored values
        for label, _, _, cell in book["business"].iter_rows(max_col=4):
            cell.value = typed.get(label.value, cell.value)
        book.save(tmp_path / f"bare/{name}.xlsx")

    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", tmp_path / "calculated"]
    subprocess.run([*command, *(tmp_path / "bare").iterdir()], check=True, capture_output=True, timeout=300)

    assert openpyxl.load_workbook(tmp_path / "bare/paper.xlsx", data_only=True)["network_1"]["I10"].value is None
    assert_figures_are_those_on_paper(tmp_path / "calculated/paper.xlsx")
    for name, (_, expected, _) in cases.items():
        calculated, stored = cells_of(tmp_path / f"calculated/{name}.xlsx"), cells_of(expected)
        pairs = {place: (calculated.get(place, 0), stored.get(place, 0)) for place in calculated | stored}
        assert {place: pair for place, pair in pairs.items() if not is_same(*pair)} == {}
