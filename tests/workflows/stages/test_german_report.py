import re
from html.parser import HTMLParser

from gisdata.report.words import texts

# None of these is a German word too.
ENGLISH = re.compile(
    r"(?i)(?<![\w./=-])(the|and|of|is|are|with|for|not|to|from|at|as|no|none|true|false|heat|years?|networks?"
    r"|buildings?|plants?|pipes?|pump|boiler|costs?|price|source|unnamed|firm|possible)(?![\w/=-]|\.\w)"
)
TITLE = "Open Source Modelling and Optimisation of Energy Infrastructure at Urban Scale"


class GermanText(HTMLParser):
    """Gathers all that the page shows in German, with its tooltips."""

    def __init__(self):
        super().__init__()
        self.lines, self._open = [], []

    def handle_starttag(self, tag, attrs):
        attributes = dict(attrs)
        is_hidden = attributes.get("data-language") == "en" or tag in ("script", "style", "head", "svg")
        self._open.append((tag, is_hidden))
        self.handle_data(attributes.get("title") or "")

    def handle_endtag(self, tag):
        while self._open.pop()[0] != tag:
            pass

    def handle_data(self, data):
        if data.strip() and not any(is_hidden for _, is_hidden in self._open):
            self.lines.append(data.strip())


def test_german_page_has_no_english_left(planned_town):
    page = GermanText()
    page.feed((planned_town / "report.html").read_text(encoding="utf-8"))

    assert "Empfehlung" in page.lines
    assert [line for line in page.lines if ENGLISH.search(line.replace(TITLE, ""))] == []


def test_german_sentences_have_no_english_left():
    sections = [*texts("de").values(), *texts("de", "gisdata.word").values()]
    sentences = [str(text) for section in sections for text in section.values()]

    assert [text for text in sentences if ENGLISH.search(re.sub(r"\{.*?\}|„.*?“", "", text))] == []
