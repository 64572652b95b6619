"""Write the text within a paragraph: its letters, links and fields."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from docx.opc.constants import RELATIONSHIP_TYPE
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.text.paragraph import Paragraph
from lxml.html import HtmlElement

LOCALES = {"en": "en-GB", "de": "de-DE"}
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_SPACES = re.compile(r"[ \t\r\n]+")
_STYLES = {
    "b": "Strong",
    "strong": "Strong",
    "small": "Small",
    "code": "HTML Code",
    "a": "Hyperlink",
    "mark": "To Complete Mark",
}
_ONLY_ON_SCREEN = ("script", "style", "svg", "button")
_SUBSCRIPT_TWO, _SOFT_HYPHEN = "\N{SUBSCRIPT TWO}", "\N{SOFT HYPHEN}"


@dataclass(frozen=True)
class Piece:
    """Text in one look. A line break is a piece of its own."""

    text: str
    style: str | None = None
    language: str | None = None
    url: str | None = None


_BREAK = Piece("\n")


def printable(text: str) -> str:
    """Replace each character that a Word file cannot hold."""
    return _NOT_IN_XML.sub("\N{REPLACEMENT CHARACTER}", text)


def is_on_paper(element: HtmlElement) -> bool:
    """Tell what is printed from what only a browser can show."""
    is_hidden = "hidden" in element.attrib or "controls" in element.classes
    return element.tag not in _ONLY_ON_SCREEN and not is_hidden


def pieces_of(element: HtmlElement) -> list[Piece]:
    """Return an element's text with its spaces as a browser shows them, and without empty lines."""
    pieces: list[Piece] = []
    for piece in _raw_pieces(element, Piece("")):
        is_after_space = not pieces or pieces[-1].text.endswith((" ", "\n"))
        if piece is _BREAK:
            _end_line(pieces)
        elif text := piece.text.lstrip(" ") if is_after_space else piece.text:
            pieces.append(replace(piece, text=text))
    _end_line(pieces)
    return pieces[:-1]


def _end_line(pieces: list[Piece]) -> None:
    if pieces and pieces[-1] is not _BREAK:
        pieces[-1] = replace(pieces[-1], text=pieces[-1].text.rstrip(" "))
        pieces.append(_BREAK)


def _raw_pieces(element: HtmlElement, outer: Piece) -> Iterator[Piece]:
    look = Piece(
        "",
        _STYLES.get(element.tag, outer.style),
        element.get("lang", outer.language),
        element.get("href", outer.url),
    )
    yield replace(look, text=_SPACES.sub(" ", element.text or ""))
    for child in element:
        if child.tag == "br" or (child.tag == "small" and element.tag in ("td", "th", "dd", "dt")):
            yield _BREAK
        if is_on_paper(child):
            yield from _raw_pieces(child, look)
        yield replace(look, text=_SPACES.sub(" ", child.tail or ""))


def text_of(element: HtmlElement) -> str:
    """Return an element's text without its looks."""
    return "".join(piece.text for piece in pieces_of(element))


def add_pieces(paragraph: Paragraph, pieces: list[Piece]) -> None:
    """Add text to a paragraph. Arial lacks the 2 of CO₂, and Word would print a soft hyphen that is a letter."""
    for piece in pieces:
        link = _link(paragraph, piece.url or "")
        style = None if piece.style == "Hyperlink" and link is None else piece.style
        for text in filter(None, re.split(f"({_SUBSCRIPT_TWO}|{_SOFT_HYPHEN})", piece.text)):
            run = paragraph.add_run(text.replace(_SUBSCRIPT_TWO, "2").replace(_SOFT_HYPHEN, ""), style)
            if text == _SUBSCRIPT_TWO:
                run.font.subscript = True
            elif text == _SOFT_HYPHEN:
                run.element.append(word_element("softHyphen"))
            if piece.language in LOCALES:
                run.element.get_or_add_rPr().append(word_element("lang", val=LOCALES[piece.language]))
            if link is not None:
                run.element.addprevious(link)
                link.append(run.element)


def _link(paragraph: Paragraph, url: str) -> Any:
    """Return a link to a web page or to a place in the document. Nothing else is linked."""
    if url.startswith("#"):
        return word_element("hyperlink", anchor=bookmark_name(url))
    if not url.startswith("https://"):
        return None
    link = word_element("hyperlink")
    link.set(qn("r:id"), paragraph.part.relate_to(url, RELATIONSHIP_TYPE.HYPERLINK, is_external=True))
    return link


def bookmark_name(anchor: str) -> str:
    """Return what Word may call an anchor of the page."""
    return re.sub(r"\W", "_", anchor.removeprefix("#"))


def add_bookmark(paragraph: Paragraph, name: str) -> None:
    """Name a paragraph that has a style, so that links and references can lead to it."""
    number = len(paragraph._p.xpath("../w:p/w:bookmarkStart"))
    paragraph._p.insert(1, word_element("bookmarkStart", id=number, name=name))
    paragraph._p.append(word_element("bookmarkEnd", id=number))


def word_element(tag: str, *children: Any, **attributes: object) -> Any:
    """Return an element of Word's own namespace, for which python-docx has no method."""
    element = OxmlElement(f"w:{tag}", {qn(f"w:{name}"): str(value) for name, value in attributes.items()})
    element.extend(children)
    return element


def field_start(instruction: str) -> list[Any]:
    """Return the runs that stand before a field's result."""
    code = word_element("instrText")
    code.set(qn("xml:space"), "preserve")
    code.text = f" {instruction} "
    return [_field_mark("begin"), word_element("r", code), _field_mark("separate")]


def field_end() -> Any:
    """Return the run that stands after a field's result."""
    return _field_mark("end")


def _field_mark(kind: str) -> Any:
    return word_element("r", word_element("fldChar", fldCharType=kind))


def add_field(paragraph: Paragraph, instruction: str, result: str) -> None:
    """Add a field, which shows `result` until it is updated."""
    paragraph._p.extend(field_start(instruction))
    paragraph.add_run(result)
    paragraph._p.append(field_end())
