"""An empty A4 document with heatplan's styles."""

from datetime import UTC, datetime

import docx
from docx.document import Document
from docx.oxml import parse_xml
from docx.shared import Mm
from jinja2 import Environment

from gisdata.word.runs import LOCALES, add_field

TEXT_WIDTH = Mm(166)
_PAGE_WIDTH, _PAGE_HEIGHT, _MARGIN = Mm(210), Mm(297), Mm(20)
_LONGEST_PROPERTY = 255
# What python-docx's own template brings along.
_LEFTOVERS = ("thumbnail", "stylesWithEffects", "customXml")


def blank_document(environment: Environment, language: str, title: str, footer: str) -> Document:
    """Return a document in a proofing language, with `footer` and the page's number at the foot of each page."""
    document = docx.Document()
    for relations in (document.part.rels, document.part.package.rels):
        for key in [key for key, each in relations.items() if each.reltype.endswith(_LEFTOVERS)]:
            del relations[key]
    parts = {
        "styles.xml": document.styles.element,
        "numbering.xml": document.part.numbering_part.element,
        "settings.xml": document.settings.element,
    }
    for name, element in parts.items():
        text = environment.get_template(name).render(locale=LOCALES[language], width=TEXT_WIDTH.twips)
        element[:] = parse_xml(text.strip())

    section = document.sections[0]
    section.page_width, section.page_height = _PAGE_WIDTH, _PAGE_HEIGHT
    section.left_margin = section.right_margin = Mm((_PAGE_WIDTH.mm - TEXT_WIDTH.mm) / 2)
    section.top_margin = section.bottom_margin = _MARGIN
    section.footer_distance = Mm(10)
    line = section.footer.paragraphs[0]
    line.add_run(f"{footer}\t")
    add_field(line, "PAGE", "1")

    properties = document.core_properties
    properties.title = title[:_LONGEST_PROPERTY]
    properties.language = LOCALES[language]
    properties.author = properties.comments = ""
    properties.created = properties.modified = datetime.now(UTC)
    return document
