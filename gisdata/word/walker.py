"""Turn plain HTML into the paragraphs, tables and pictures of a Word document.

Beside HTML's own meaning, these count:

| HTML | Word |
|---|---|
| `<h1 class="plain">`, and all headings up to the next `h1` | Without numbers |
| `class="new-page"` on a heading | Starts a page |
| `class="sheet"` | A page of its own, in small type and without captions |
| `class="pair"` | Its children side by side |
| `class="together"` | Stays on one page |
| `<aside>` | A marked place |
| `<nav>` | The table of contents |
| `<img data-map="NAME" alt="CAPTION">`, or a `small-map` that uses `#NAME` | That map |
| `data-table`, `data-figure` | The caption of the tables or charts within, instead of the heading above them |
"""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import replace
from io import BytesIO

from docx.document import Document
from docx.shared import Pt
from docx.text.paragraph import Paragraph
from lxml.html import HtmlElement

from gisdata.figures.document import Map, write_small_map
from gisdata.word.blank import TEXT_WIDTH
from gisdata.word.charts import draw_chart, is_chart
from gisdata.word.contents import Heading, add_contents
from gisdata.word.runs import Piece, add_bookmark, add_field, add_pieces, bookmark_name, is_on_paper, pieces_of, text_of
from gisdata.word.tables import Cell, Column, add_table, rows_of

_LEVELS = {"h1": 1, "h2": 2, "h3": 3, "h4": 3}
_PARAGRAPH_STYLES = {"title": "Title", "subtitle": "Subtitle", "lead": "Lead", "note": "Note"}
_SHEET_STYLES = {"Normal": "Sheet Text", "Note": "Sheet Note"}
# As in numbering.xml.
_NO_NUMBERS, _LIST_NUMBERS = 0, 3


class Walker:
    """Appends to a document. `words` gives what a table and a figure are called."""

    def __init__(self, document: Document, maps: Mapping[str, Map], words: Callable[[str], str]) -> None:
        self._document = document
        self._column = Column(document, TEXT_WIDTH)
        self._maps = maps
        self._drawn: dict[str, BytesIO] = {}
        self._words = words
        self._headings: list[Heading] = []
        self._numbers: list[int] = []
        self._is_numbered = True
        self._captions: Counter[str] = Counter()
        self._next_caption = ""
        self._contents: Paragraph | None = None

    def write(self, body: HtmlElement) -> None:
        """Write all that is in `body`."""
        self._walk(body)
        if self._contents is not None:
            add_contents(self._contents, self._headings)

    def _walk(self, element: HtmlElement) -> None:
        if not is_on_paper(element) or element.tag == "footer":
            return
        if element.tag in _LEVELS:
            self._heading(element)
        elif element.tag in ("p", "figcaption"):
            styles = [style for name, style in _PARAGRAPH_STYLES.items() if name in element.classes]
            style = styles[0] if styles else "Normal"
            self._text(element, _SHEET_STYLES.get(style, style) if _is_on_sheet(element) else style)
        elif element.tag == "aside":
            self._text(element, "To Complete")
        elif element.tag == "nav":
            self._text(element, "TOC Heading")
            self._contents = self._column.holder.add_paragraph(style="Table End")
        elif element.tag == "img" or "small-map" in element.classes or is_chart(element):
            self._picture(element)
        elif element.tag in ("table", "dl") or "figures" in element.classes:
            self._table(element)
        elif element.tag in ("ul", "ol"):
            self._list(element)
        elif "together" in element.classes:
            self._together(element)
        elif "pair" in element.classes:
            self._side_by_side(element)
        else:
            for child in element:
                self._walk(child)

    def _together(self, element: HtmlElement) -> None:
        before = len(self._document.element.xpath(".//w:p"))
        for child in element:
            self._walk(child)
        for paragraph in self._document.element.xpath(".//w:p")[before:-1]:
            paragraph.get_or_add_pPr().keepNext_val = True

    def _side_by_side(self, element: HtmlElement) -> None:
        whole = self._column
        for child, column in zip(element, whole.split(len(element)), strict=True):
            self._column = column
            self._walk(child)
        self._column = whole

    def _paragraph(self, pieces: list[Piece], style: str) -> Paragraph:
        paragraph = self._column.holder.add_paragraph(style=style)
        add_pieces(paragraph, pieces)
        return paragraph

    def _text(self, element: HtmlElement, style: str) -> None:
        if pieces := pieces_of(element):
            paragraph = self._paragraph(pieces, style)
            if style == "Normal" and _is_followed_by_display(element):
                paragraph.paragraph_format.keep_with_next = True

    def _heading(self, element: HtmlElement) -> None:
        level, text = _LEVELS[element.tag], text_of(element)
        if level == 1:
            self._is_numbered = "plain" not in element.classes
        if level == 3 and (_is_on_sheet(element) or text.endswith("…")):  # the rows below finish that sentence
            self._text(element, "Sheet Heading")
            return
        if level == 3 and _is_followed_by_display(element):
            self._next_caption = text
            return
        paragraph = self._paragraph([Piece(text)], f"Heading {level}")
        if anchor := element.getparent().get("id"):
            add_bookmark(paragraph, bookmark_name(anchor))
        starts_sheet = _is_on_sheet(element) and level == 2 and self._headings[-1].level > 1
        if starts_sheet or "new-page" in element.classes:
            paragraph.paragraph_format.page_break_before = True
            paragraph.paragraph_format.space_before = Pt(0)
        if self._is_numbered:
            *outer, own = [*self._numbers, 0, 0, 0][:level]
            self._numbers = [*outer, own + 1]
        else:
            _set_numbering(paragraph, _NO_NUMBERS)
        number = ".".join(map(str, self._numbers)) if self._is_numbered else ""
        self._headings.append(Heading(paragraph, level, number, text))

    def _list(self, element: HtmlElement) -> None:
        is_ordered = element.tag == "ol"
        style = "List Number" if is_ordered else "List Bullet"
        language = element.get("lang")
        paragraphs = []
        for item in element:
            pieces = [replace(piece, language=piece.language or language) for piece in pieces_of(item)]
            paragraphs.append(self._paragraph(pieces, style))
        if is_ordered:
            numbers = self._document.part.numbering_part.element.add_num(_LIST_NUMBERS)
            numbers.add_lvlOverride(0).add_startOverride(1)
            for paragraph in paragraphs:
                _set_numbering(paragraph, numbers.numId)

    def _table(self, element: HtmlElement) -> None:
        if element.tag == "table":
            rows = rows_of(element)
        elif element.tag == "dl":
            pairs = zip(element.iter("dt"), element.iter("dd"), strict=True)
            rows = [[Cell(pieces_of(each), is_words=True) for each in pair] for pair in pairs]
        else:
            rows = [[_key_figure(item) for item in element]]
        if not rows:
            return
        if element.tag == "table" and (text := self._caption_of(element, "table")):
            self._caption("table", text).paragraph_format.keep_with_next = True
        has_header = element.find("thead") is not None
        add_table(self._column, rows, has_header=has_header, is_on_sheet=_is_on_sheet(element))

    def _picture(self, element: HtmlElement) -> None:
        file, width = BytesIO(), self._column.width
        if element.tag == "img":
            file = self._map(element.get("data-map"))
            description = element.get("alt")
            caption = description if self._headings else ""
        elif "small-map" in element.classes:
            file = self._map(element.find(".//use").get("href").removeprefix("#"))
            caption, description = "", f"{self._words('map')}: {self._headings[-1].text}"
        elif len(element):
            caption = self._caption_of(element, "figure")
            description = ". ".join(filter(None, (caption, draw_chart(file, width.inches, element))))
        else:
            return
        paragraph = self._column.holder.add_paragraph(style="Picture")
        picture = paragraph.add_run().add_picture(file, width=width)
        picture._inline.docPr.set("descr", description)
        picture._inline.attrib.update(dict.fromkeys(("distT", "distB", "distL", "distR"), "0"))
        if caption:
            self._caption("figure", caption)
        else:
            paragraph.paragraph_format.keep_with_next = False

    def _map(self, name: str) -> BytesIO:
        if name not in self._drawn:
            self._drawn[name] = BytesIO()
            write_small_map(self._drawn[name], self._column.width.inches, self._maps[name])
        return self._drawn[name]

    def _caption_of(self, element: HtmlElement, kind: str) -> str:
        """Return the small heading just above, or else the caption that is given, or else the section's heading."""
        own, self._next_caption = self._next_caption, ""
        if _is_on_sheet(element):
            return ""
        given = element.xpath(f"ancestor-or-self::*/@data-{kind}")
        return own or str(given[-1] if given else self._headings[-1].text)

    def _caption(self, kind: str, text: str) -> Paragraph:
        label = self._words(kind)
        self._captions[kind] += 1
        paragraph = self._paragraph([Piece(f"{label} ")], "Caption")
        add_field(paragraph, rf"SEQ {label} \* ARABIC", str(self._captions[kind]))
        add_pieces(paragraph, [Piece(f": {text}")])
        return paragraph


def _is_on_sheet(element: HtmlElement) -> bool:
    return any("sheet" in outer.classes for outer in element.iterancestors())


def _is_followed_by_display(element: HtmlElement) -> bool:
    following = element.getnext()
    return following is not None and (_is_display(following) or any(map(_is_display, following)))


def _is_display(element: HtmlElement) -> bool:
    return element.tag in ("table", "img") or is_chart(element)


def _key_figure(item: HtmlElement) -> Cell:
    value, *meaning = pieces_of(item)
    return Cell([replace(value, style="Key Figure"), Piece("\n"), *meaning], is_words=True)


def _set_numbering(paragraph: Paragraph, list_id: int) -> None:
    numbering = paragraph._p.get_or_add_pPr().get_or_add_numPr()
    numbering.get_or_add_ilvl().val = 0
    numbering.get_or_add_numId().val = list_id
    if list_id == _NO_NUMBERS:
        paragraph.paragraph_format.left_indent = paragraph.paragraph_format.first_line_indent = Pt(0)
