"""Plain HTML becomes a Word document."""

import re
import string
from importlib import resources

import lxml.html
import pytest
from docx.oxml.ns import qn

from gisdata.report.words import texts
from gisdata.word import charts
from gisdata.word.blank import TEXT_WIDTH, blank_document
from gisdata.word.document import document_environment
from gisdata.word.runs import printable
from gisdata.word.walker import Walker
from gisdata.word.words import DocumentWords


def written(html, language="en"):
    document = blank_document(document_environment(), language, "Title", "Credit")
    Walker(document, {}, DocumentWords(language)).write(lxml.html.document_fromstring(printable(html)).body)
    return document


def styled(document):
    return [(each.style.name, each.text) for each in document.paragraphs if each.style.name != "Table End"]


def test_paragraphs_have_their_style_and_a_browsers_spaces():
    document = written(
        '<p class="lead">\n  Plan <b>5\xa0km</b>\n </p><p>  </p><p hidden>no</p>'
        '<p>a <span class="controls">click</span></p>'
        "<aside>Write this</aside><ul><li>one</li></ul>"
    )

    assert styled(document) == [
        ("Lead", "Plan 5\xa0km"),
        ("Normal", "a"),
        ("To Complete", "Write this"),
        ("List Bullet", "one"),
    ]


def test_lowered_two_and_soft_hyphen_are_words_own():
    (paragraph,) = written("<p>CO₂-Wirt\xadschaft</p>").paragraphs

    assert [run.text for run in paragraph.runs if run.font.subscript] == ["2"]
    assert paragraph.text == "CO2-Wirtschaft"
    assert len(paragraph._p.xpath(".//w:softHyphen")) == 1


def test_names_stay_text_and_only_web_addresses_become_links():
    document = written(
        '<p>&lt;w:p/&gt; =1+1 \x00\x0b\uffff <a href="file:///x">file</a> <a href="https://example.org/">web</a></p>'
    )

    (paragraph,) = document.paragraphs
    assert paragraph.text == "<w:p/> =1+1 \ufffd\ufffd\ufffd file web"
    assert [link.url for link in paragraph.hyperlinks] == ["https://example.org/"]


def test_contents_list_two_levels_with_their_numbers_and_lead_to_the_headings():
    document = written(
        '<h1 class="plain">Summary</h1><nav>Contents</nav>'
        "<h1>A</h1><h2>B</h2><h3>deep</h3><h2>C</h2><h1>D</h1><h2>E</h2>"
    )

    lines = [text for style, text in styled(document) if style.startswith("toc")]
    assert lines == ["Summary\t", "1\tA\t", "1.1\tB\t", "1.2\tC\t", "2\tD\t", "2.1\tE\t"]
    body = document.element.body
    assert body.xpath(".//w:hyperlink/@w:anchor") == body.xpath(".//w:bookmarkStart/@w:name")
    marks = body.xpath(".//w:fldChar/@w:fldCharType")
    assert marks.count("begin") == marks.count("separate") == marks.count("end") == 7
    assert body.xpath(".//w:instrText")[0].text.startswith(" TOC ")


def test_table_has_a_caption_a_repeated_header_and_its_amounts_on_the_right():
    document = written(
        "<h2>Netze</h2><table><thead><tr><th>Name</th><th>Länge</th><th>Art</th></tr></thead>"
        "<tr><th>1. Straße<small>neu</small></th><td>\N{MINUS SIGN}5 km</td><td>Fluss</td></tr>"
        '<tr><th>2. Straße</th><td colspan="2">unlösbar</td></tr></table>',
        "de",
    )

    (table,) = document.tables
    assert styled(document)[1] == ("Caption", "Tabelle 1: Netze")
    assert [bool(row._tr.xpath(".//w:tblHeader")) for row in table.rows] == [True, False, False]
    assert [cell.paragraphs[0].style.name for cell in table.rows[1].cells] == [
        "Table Text",
        "Table Number",
        "Table Text",
    ]
    assert [cell.text for cell in table.columns[0].cells] == ["Name", "1. Straße\nneu", "2. Straße"]
    assert table.cell(2, 2).text == "unlösbar"
    assert sum(column.width.mm for column in table.columns) == pytest.approx(TEXT_WIDTH.mm, abs=0.1)
    assert document.styles.element.find(f".//{qn('w:lang')}").get(qn("w:val")) == "de-DE"


def test_every_fact_sheet_but_the_first_starts_a_page_and_each_cell_ends_in_a_paragraph():
    pair = '<div class="pair"><div></div><table><tr><td>1</td></tr></table></div>'
    sheet = f'<section class="sheet"><h2>N</h2>{pair}</section>'

    document = written(f'<h1 class="new-page">Sheets</h1>{sheet}{sheet}')

    headings = [each for each in document.paragraphs if each.style.name.startswith("Heading")]
    assert [each.paragraph_format.page_break_before for each in headings] == [True, None, True]
    assert document.tables[0].cell(0, 2).tables[0].cell(0, 0).text == "1"
    assert {cell[-1].tag for cell in document.element.xpath(".//w:tc")} == {qn("w:p")}


def chart_of(call):
    template = document_environment().from_string('{% import "charts.html" as charts with context %}' + call)
    return lxml.html.fromstring(template.render(t=DocumentWords("en"), network={"net_eur": {2030: -4e6, 2031: 2e6}}))


def test_bars_are_read_back_from_the_pages_own_charts():
    labels, bars = charts.bars_of(
        chart_of('{{ charts.bars([("a", 4, "4 t", "#111111"), ("b", 1, "1 t", "#222222")]) }}')
    )
    _, swings = charts.bars_of(chart_of('{{ charts.swings(t, [("a", -50, 100)]) }}'))

    assert labels == ["a", "b"]
    assert [(bar.share, bar.text, bar.colour) for bar in bars] == [(1, "4 t", "#111111"), (0.25, "1 t", "#222222")]
    assert [bar.share for bar in swings] == [-0.5, 1]


def test_cash_flow_is_read_back_with_its_columns_and_their_sum():
    plot = charts.plot_of(chart_of("{{ charts.cash_flow(t, network) }}"))

    assert plot.y_ticks[0] == "\N{MINUS SIGN}4"
    assert plot.y_ticks[100] == "2"
    assert sorted((x, foot, head) for x, _, foot, head in plot.columns) == [(25, 66.67, 0), (75, 66.67, 100)]
    assert plot.lines == [[(25, 0), (75, 33.33)]]


def test_every_section_of_the_page_has_its_place_in_the_document():
    def sections(name):
        source, _, _ = document_environment().loader.get_source(document_environment(), name)
        return set(re.findall(r"\{\{ (\w+\.\w+)\(t\b", source))

    assert sections("page.html") - sections("outline.html") == {"sections.legend"}


def test_both_languages_have_every_text_and_every_marked_place_is_used():
    def blanks(language):
        return {
            (section, key): {part[1] for part in string.Formatter().parse(str(text)) if part[1]}
            for section, own in texts(language, "gisdata.word").items()
            for key, text in own.items()
        }

    english = texts("en", "gisdata.word")
    outline = resources.files("gisdata.word").joinpath("outline.html").read_text(encoding="utf-8")
    assert blanks("de") == blanks("en")
    assert english["places"].keys() <= set(re.findall(r'"(\w+)"', outline))
    assert english["page"].keys() & texts("en")["page"].keys() == {"savings_rule"}
