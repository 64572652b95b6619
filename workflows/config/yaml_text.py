"""Add keys to the text of a YAML file, and leave every other character of it where it is."""

import json
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.nodes import MappingNode, Node, SequenceNode


@dataclass(frozen=True, order=True)
class _Edit:
    """The characters from `start` up to `end` give way to `text`."""

    start: int
    end: int
    text: str


def with_additions(text: str, old: Mapping[Any, Any], new: Mapping[Any, Any], comment: str) -> str:
    """Return the text of the document `old` with what `new` has besides. A new line ends in the comment.

    A plain value may also have changed, and a list may have moved into a section. Rare ways to write YAML, such as
    aliases, can mislead this, so the caller checks the outcome.
    """
    text = text if text.endswith("\n") else text + "\n"
    root = YAML(typ="safe", pure=True).compose(text)
    for edit in sorted(set(_edits(text, root, old, new, len(text), comment)), reverse=True):
        text = text[: edit.start] + edit.text + text[edit.end :]
    return text


def _edits(
    text: str, section: MappingNode, old: Mapping[Any, Any], new: Mapping[Any, Any], line_start: int, comment: str
) -> Iterator[_Edit]:
    """New lines go to `line_start`: right under a section's heading, they part no comment from its key."""
    added = {key: value for key, value in new.items() if key not in old}
    if added and section.flow_style:
        inside = text.index("{", section.start_mark.index) + 1
        yield _Edit(inside, inside, _pairs(added) + (", " if section.value else ""))
    elif added:
        indent = section.value[0][0].start_mark.column
        yield _Edit(line_start, line_start, "".join(_lines(added, indent, comment)))
    keys = {str(key): key for key in old}
    for heading, node in section.value:
        key = keys.get(heading.value)
        if key is None or old[key] == new[key]:
            continue
        next_line = text.index("\n", heading.end_mark.index) + 1
        if isinstance(node, MappingNode):
            yield from _edits(text, node, old[key], new[key], next_line, comment)
        elif isinstance(node, SequenceNode):
            yield from _list_into_section(text, heading, node, new[key], comment)
        elif node.value:
            yield _Edit(node.start_mark.index, node.end_mark.index, _inline(new[key]))
        else:
            after_colon = text.index(":", heading.end_mark.index) + 1
            yield _Edit(after_colon, after_colon, f" {_inline(new[key])}")


def _list_into_section(
    text: str, heading: Node, items: SequenceNode, section: Mapping[str, Any], comment: str
) -> Iterator[_Edit]:
    name = next(key for key, value in section.items() if isinstance(value, list))
    added = {key: value for key, value in section.items() if key != name}
    if items.flow_style:
        yield _Edit(items.start_mark.index, items.start_mark.index, f"{{{name}: ")
        yield _Edit(items.end_mark.index, items.end_mark.index, f", {_pairs(added)}}}")
        return
    start = text.index("\n", heading.end_mark.index) + 1
    end = items.value[-1].end_mark.index
    indent = heading.start_mark.column + 2
    indented = re.sub(r"(?m)^(?=.)", "  ", text[start:end])
    yield _Edit(start, end, "".join(_lines(added, indent, comment)) + f"{' ' * indent}{name}:\n{indented}")


def _lines(settings: Mapping[Any, Any], indent: int, comment: str) -> Iterator[str]:
    for key, value in settings.items():
        if isinstance(value, Mapping):
            yield f"{' ' * indent}{key}:\n"
            yield from _lines(value, indent + 2, comment)
        else:
            yield f"{' ' * indent}{key}: {_inline(value)}  # {comment}\n"


def _pairs(settings: Mapping[Any, Any]) -> str:
    return ", ".join(f"{key}: {_inline(value)}" for key, value in settings.items())


def _inline(value: Any) -> str:
    return f"{{{_pairs(value)}}}" if isinstance(value, Mapping) else json.dumps(value)
