import re
import string

import pytest

from gisdata.defaults import default_figures
from gisdata.report.messages import PLURAL
from gisdata.report.words import Words, catalogue, setting_words
from tests import messages
from workflows.config.reference import reference
from workflows.config.validation import default_config

PLACE = r"\{[^{}]*\}"


def runs_of_words(text):
    """Cut at places, stops and units, so that source and catalogue may divide a message differently."""
    parts = re.split(
        rf"{PLACE}|, which |[.:;,] |\n|\b(?:[kMG]Wh?|km|million|EUR)\b", text.replace(PLURAL, "{}").replace('""', "{}")
    )
    return [run for part in parts if re.search("[a-zA-Z]{2}", run := part.strip(' .,:;()"'))]


def test_every_message_in_the_source_has_its_german():
    english = "\n".join(entry.english for entry in catalogue("de"))
    known = english.replace(PLURAL, "") + english.replace(PLURAL, "s")
    found = messages.texts().of_messages

    lacking = [f"{place}: {run}" for place, text in found for run in runs_of_words(text) if run not in known]

    assert not lacking, "Add these to gisdata/report/messages.de.txt:\n" + "\n".join(lacking)
    assert len(found) > 400


def test_catalogue_has_no_message_that_the_source_has_lost():
    cited = " ".join({figure.source for figure in default_figures().values()})
    source = {run for text in messages.texts().every for run in runs_of_words(text)}
    source |= {text for text in messages.texts().every if text.isalpha()}

    def is_made_of_source(words):
        heads = (end for end in range(len(words), 0, -1) if " ".join(words[:end]).strip('()"') in source)
        return not words or any(is_made_of_source(words[end:]) for end in heads)

    runs = [run for entry in catalogue("de") for run in runs_of_words(entry.english)]

    assert [run for run in runs if run not in cited and not is_made_of_source(run.split())] == []


def test_each_german_line_has_the_places_of_its_english_one():
    for entry in catalogue("de"):
        places = [(name, forms) for _, name, forms, _ in string.Formatter().parse(entry.translation) if name]

        assert {name for name, _ in places} == entry.pattern.groupindex.keys(), entry.english
        assert all(entry.kinds[name] == "number" for name, forms in places if forms), entry.english
    assert len({entry.english for entry in catalogue("de")}) == len(catalogue("de"))


@pytest.mark.parametrize(
    ("english", "german"),
    [
        (
            "The size of 1 building with only a point is assumed.",
            "1 Gebäude ist nur als Punkt erfasst; seine Größe ist angenommen.",
        ),
        (
            "The size of 1,200 buildings with only a point is assumed.",
            "1.200 Gebäude sind nur als Punkt erfasst; ihre Größe ist angenommen.",
        ),
        (
            "The plan does not use these existing plants: St. Anna (gas_chp), node 7 (biomass_boiler) and 1,003 more.",
            "Diese Bestandsanlagen nutzt der Plan nicht: St. Anna (Gas-BHKW), Knoten 7 (Hackschnitzelkessel) und 1.003 "
            "weitere.",
        ),
        (
            'a 1.5.xlsx, sheet "row 1", row 2, 3: Gas {0} "1,5.0" is set aside, as it is water.',
            "a 1.5.xlsx, Blatt „row 1“, Zeile 2, 3: „1,5.0“ in der Spalte Gas {0} bleibt unberücksichtigt, denn das "
            "ist ein Wasserverbrauch.",
        ),
        (
            "1 of 2 networks would break Germany's heat planning act in 2045: 3.5 km (40% renewable, 0% biomass). "
            "Set policy.fossil_fuels=false.",
            "1 von 2 Netzen würde im Jahr 2045 gegen das Wärmeplanungsgesetz verstoßen: 3,5 km (40 % erneuerbar, 0 % "
            "Biomasse). Setzen Sie policy.fossil_fuels=false.",
        ),
        (
            "The plan does not use these existing plants: 1.5 (own_kind).",
            "Diese Bestandsanlagen nutzt der Plan nicht: 1.5 (own_kind).",
        ),
        (
            "load.csv is 0 for 1,000 hours from 2023-02-01. Check that the meter ran.",
            "load.csv steht ab dem 01.02.2023 für 1.000 Stunden auf 0. Prüfen Sie, ob der Zähler lief.",
        ),
        (
            "No plan meets policy.co2_cap_t = 1. The lowest that can be met is 12.5 t a year, which is 11.5 more.",
            "Kein Plan hält policy.co2_cap_t = 1 ein. Der niedrigste erreichbare Wert ist 12,5 t im Jahr, also "
            "11,5 mehr.",
        ),
    ],
)
def test_message_is_translated_with_its_parts_and_keeps_the_users_words(english, german):
    text, language = Words("de").warning(english)

    assert (text.replace("\xa0", " "), language) == (german, "de")
    assert Words("en").warning(english) == (english, "en")


@pytest.mark.parametrize(
    "text",
    ["a.csv, row 3: the moon is full.", "Raise --time-limit. The moon is full.", "a: " * 5000, "a. " * 5000, ""],
    ids=lambda text: text[:20],
)
def test_message_with_an_unknown_part_stays_english_as_a_whole(text):
    assert Words("de").warning(text) == (text, "en")


@pytest.mark.parametrize("repeats", [20, 200])
def test_users_text_may_be_long_and_look_like_a_message(repeats):
    name = 'a. b: "c", (d; e ' * repeats

    text, language = Words("de").warning(f"The plan does not use these existing plants: {name}.")

    assert (text, language) == (f"Diese Bestandsanlagen nutzt der Plan nicht: {name}.", "de")


def test_every_setting_that_can_be_an_assumption_has_its_german():
    shown = r"(?!title|osm|area|crs|download|limits|solver|report|batch)[a-z_][\w.]*"
    documented = re.findall(rf"^\| `({shown})`", reference(), re.MULTILINE)
    keys = [key for key in default_config().flat() if re.fullmatch(shown, key)] + documented
    labels = {key: Words("de").setting(key).replace("NAME", "") for key in keys}

    def is_english(key):
        return any(
            part in re.findall(r"\w+", labels[key])
            for part in key.split(".")
            if part != "fossil" and not part.isdigit()
        )

    assert [key for key in keys if is_english(key)] == []
    assert {part for ending in setting_words("de") for part in ending.split(".")} <= set(".".join(keys).split("."))


def test_setting_is_named_by_the_parts_of_its_key_and_keeps_the_users_names():
    t = Words("de")

    assert t.setting("plants.mine.lifetime_years") == "Heizzentralen \u203a mine \u203a Nutzungsdauer, Jahre"
    assert t.setting("weather.source") == "Wetter \u203a Quelle"
    assert t.setting("plants.gas_chp.source") == "Heizzentralen \u203a Gas-BHKW \u203a Quelle am Standort"
    assert t.setting("my.year") == "my.year"
    assert Words("en").setting("weather.source") == "weather.source"
    assert t.changes("policy.target_year: 2045 to 2040; finance.interest_rate: 0.05; power.enabled: False to True") == (
        "Vorgaben \u203a Zieljahr: 2045 → 2040; Realzins: 0,05; Strombilanz \u203a zugelassen: nein → ja"
    )


def test_no_entry_is_hidden_by_another():
    samples = {"number": ("1,234.5", "1.234,5"), "date": ("2024-01-31", "31.01.2024"), "part": ("waste", "Abfall")}
    for entry in catalogue("de"):
        english, german = entry.english.replace(PLURAL, "s"), re.sub(r"\{\w+:[^|}]*\|(.*?)\}", r"\1", entry.translation)
        for name, kind in entry.kinds.items():
            sample = samples.get(kind, (f"X{name}", f"X{name}"))
            english = re.sub(rf"\{{{name}(:\w+)?\}}", sample[0], english)
            german = german.replace(f"{{{name}}}", sample[1])

        assert Words("de").warning(english) == (german, "de")
