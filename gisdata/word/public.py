"""Write the report that may be published, as a page and for Word."""

from base64 import b64encode
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from io import BytesIO
from pathlib import Path
from typing import Any

from gisdata.figures.document import Map, write_small_map
from gisdata.report.networks import Network, Row
from gisdata.word.document import document_environment, save_as_document
from gisdata.word.words import DocumentWords

_PAGE_INCHES = 7.5


@dataclass(frozen=True)
class PublicReport:
    """The content. Its fields are those of `Report` that the shared macros name, and its maps."""

    language: str
    summary: Mapping[str, Any]
    findings: Mapping[str, Any]
    pathway: Mapping[str, Any]
    networks: Sequence[Network]
    review_areas: Sequence[Row]
    maps: Mapping[str, Map]


def write_public_page(path: Path, report: PublicReport) -> None:
    """Write one HTML file, with the maps as pictures in it."""
    pictures = {name: _data_url(content) for name, content in report.maps.items()}
    path.write_text(_html(report, pictures), encoding="utf-8", newline="\n")


def write_public_document(path: Path, report: PublicReport) -> None:
    """Write the same for Word."""
    save_as_document(path, _html(report, {}), report.maps, DocumentWords(report.language))


def _html(report: PublicReport, pictures: Mapping[str, str]) -> str:
    values = {"report": report, "plan": report.summary, "findings": report.findings, "pictures": pictures}
    return document_environment().get_template("public.html").render(values, t=DocumentWords(report.language))


def _data_url(content: Map) -> str:
    file = BytesIO()
    write_small_map(file, _PAGE_INCHES, content)
    return f"data:image/png;base64,{b64encode(file.getvalue()).decode()}"
