"""The words for fuels and heaters."""

import pandas as pd
import pytest

from gisdata.fuels import fuels_of, heating_kinds
from gisdata.schemas import TEXT
from pipeline.buildings.heaters import heater_shares

WORDS = {
    "gas": "Erdgas H, Gas-Brennwertkessel, gas boiler, gaz naturel, aardgas, Flüssiggas, LPG, Propan, mains gas",
    "oil": "Heizöl, HEIZOEL EL, Öl, Ölheizung, fioul, Mazout, stookolie, oil boiler, gas oil, kerosene, HEL",
    "biomass": "Hackgut, Scheitholz, Holzvergaser, Holzpellets, poêle à bois, granulés, plaquettes, hout, wood chips",
    "coal": "Kohle, Braunkohlebriketts, Koks, charbon",
    "district_heating": "Fernwärme, Nahwärme, Wärmeverbund, réseau de chaleur, stadsverwarming, district_heating",
    "electric": "Nachtspeicher, Heizstrom, électricité, elektrisch, storage heaters",
    "heat_pump": "Wärmepumpe, Strom (WP), Luft-WP, pompe à chaleur, PAC, warmtepomp, ASHP, Erdwärme, heat_pump",
}


def texts(*words):
    return pd.Series(words, dtype=TEXT)


@pytest.mark.parametrize("kind", WORDS)
def test_usual_words_name_their_heating(kind):
    words = WORDS[kind].split(", ")

    assert dict(zip(words, heating_kinds(texts(*words)), strict=True)) == dict.fromkeys(words, kind)


def test_two_kinds_or_none_name_no_heating():
    assert heating_kinds(texts("Gas + Holz", "Öl/Wärmepumpe", "Sonne", "Zentralheizung", None)).isna().all()


def test_narrower_word_names_the_fuel():
    found = fuels_of(texts("Holzpellets", "Holzhackschnitzel", "Scheitholz", "Flüssiggas", "Braunkohle"))

    assert found.tolist() == ["pellets", "wood_chips", "wood", "lpg", "lignite"]


def test_unknown_word_has_the_assumed_heaters_and_none_has_no_heater():
    buildings = pd.DataFrame({"present_heating": texts("fioul", "Sonne", None, "keine", "stove")})

    shares = heater_shares(buildings, {"existing_oil": 0.4, "existing_stove": 0})

    assert shares.to_dict("list") == {"existing_oil": [1, 0.4, 0.4, 0, 0], "existing_stove": [0, 0, 0, 0, 1]}
