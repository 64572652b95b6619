"""The Word report's sentences in one language."""

from gisdata.report.words import Words, texts


class DocumentWords(Words):
    """Knows the document's own sentences too. They win over those of the page, which may speak of a screen."""

    def __call__(self, key: str, **values: object) -> str:
        """Return a sentence."""
        own = texts(self.language, __package__)["page"]
        return str(own[key]).format(**values) if key in own else super().__call__(key, **values)

    def name(self, name: str) -> str:
        """Return what a class of a map or a row of a table is called."""
        return str(texts(self.language, __package__)["names"].get(name) or super().name(name))

    def place(self, key: str) -> tuple[str, str]:
        """Return the sections of the act that ask for a marked place, and what belongs there."""
        sections, text = texts(self.language, __package__)["places"][key]
        return sections, text
