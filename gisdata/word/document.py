"""Write the Word report."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import lxml.html
from jinja2 import ChoiceLoader, Environment, PackageLoader

from gisdata.figures.document import Map
from gisdata.report.page import Report, report_environment, template_values
from gisdata.word.blank import blank_document
from gisdata.word.runs import printable, text_of
from gisdata.word.walker import Walker
from gisdata.word.words import DocumentWords


@dataclass(frozen=True)
class Draft:
    """The content of the document: that of the page, and what only the statutory plan asks for."""

    report: Report
    maps: Mapping[str, Map]
    tables: Mapping[str, Any]
    """The rows of the document's own tables."""


@cache
def document_environment() -> Environment:
    """Return what loads the document's templates, and those of the page."""
    page = report_environment()
    assert page.loader is not None
    return page.overlay(loader=ChoiceLoader([PackageLoader(__package__, "."), page.loader]))


def write_document(path: Path, draft: Draft) -> None:
    """Write the document in the report's language."""
    t = DocumentWords(draft.report.language)
    values = template_values(draft.report)
    html = document_environment().get_template("outline.html").render(values, t=t, maps=draft.maps, tables=draft.tables)
    save_as_document(path, html, draft.maps, t)


def save_as_document(path: Path, html: str, maps: Mapping[str, Map], t: DocumentWords) -> None:
    """Write a page that has a title and a footer as a Word document."""
    root = lxml.html.document_fromstring(printable(html))
    title, footer = (text_of(root.find(path)) for path in ("head/title", "body/footer"))
    document = blank_document(document_environment(), t.language, title, footer)
    Walker(document, maps, t).write(root.body)
    document.save(str(path))
