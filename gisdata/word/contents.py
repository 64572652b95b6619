"""Write the table of contents."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from docx.oxml import parse_xml
from docx.text.paragraph import Paragraph

from gisdata.word.runs import Piece, add_bookmark, add_field, add_pieces, field_end, field_start, word_element

DEEPEST_LEVEL = 2
_ONLY_FOR_WORD = (
    '<mc:AlternateContent xmlns:mc="http://schemas.openxmlformats.org/markup-compatibility/2006" '
    'xmlns:w15="http://schemas.microsoft.com/office/word/2012/wordml">'
    '<mc:Choice Requires="w15"/><mc:Fallback/></mc:AlternateContent>'
)


@dataclass(frozen=True)
class Heading:
    """A heading of the document. `number` is empty where it has none."""

    paragraph: Paragraph
    level: int
    number: str
    text: str


def add_contents(place: Paragraph, headings: Sequence[Heading]) -> None:
    """Put a line for each heading before `place`, which then ends the table.

    Only the program that lays out the pages knows their numbers. Word fills them in as it opens the file. LibreOffice
    does so for a reference to a page, but not inside a table of contents, so only Word is told that this is one.
    """
    for number, heading in enumerate(each for each in headings if each.level <= DEEPEST_LEVEL):
        bookmark = f"_Toc{900_000_000 + number}"
        add_bookmark(heading.paragraph, bookmark)
        line = place.insert_paragraph_before(style=f"toc {heading.level}")
        add_pieces(line, [Piece(f"{heading.number}\t{heading.text}\t".lstrip("\t"))])
        add_field(line, rf"PAGEREF {bookmark} \h", "")
        line._p.append(word_element("hyperlink", *(run.element for run in line.runs), anchor=bookmark))
        if number == 0:
            line._p.insert(1, _only_for_word(field_start(rf'TOC \o "1-{DEEPEST_LEVEL}" \h \z')))
    place._p.append(_only_for_word([field_end()]))


def _only_for_word(runs: list[Any]) -> Any:
    alternatives = parse_xml(_ONLY_FOR_WORD)
    alternatives[0].extend(runs)
    return alternatives
