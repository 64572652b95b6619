"""Refuse YAML that would take long to build, or cannot hold settings. Only its events are read, one at a time."""

import re
from dataclasses import dataclass
from functools import lru_cache

from ruamel.yaml import YAML, events
from ruamel.yaml.error import YAMLError

from gisdata.errors import InputError

# What ruamel.yaml raises for bad text: not only its own error, as for "\U99999999", -_ or %YAML 1.3.
UNREADABLE = (YAMLError, ValueError, OverflowError, IndexError, AssertionError)
MOST_BYTES = 1_000_000
MOST_DEPTH = 20
MOST_VALUES = 10_000
# A long text counts as several values, since each alias of it is a copy in the results.
_LETTERS_PER_VALUE = 100
_ENDLESS_NUMBER = re.compile(r"[-+]?(\d[\d_:]{100,}|0[xob]\w{100,})")
_PLAIN_TAGS = (None, *(f"tag:yaml.org,2002:{kind}" for kind in ("str", "int", "float", "null", "map", "seq")))
_QUOTES = "If it is text, put it in single quotes."


@dataclass
class _Node:
    """A value as far as it has been read. Its size and depth are those with every alias written out."""

    is_mapping: bool = False
    size: int = 1
    depth: int = 0
    children: int = 0
    key: str = ""

    @property
    def awaits_key(self) -> bool:
        return self.is_mapping and self.children % 2 == 0


@lru_cache(maxsize=8)
def require_modest(text: str, name: str) -> None:
    """Refuse deep nesting, too many values, an alias of itself and the like. `name` is the file or the option.

    Text that is no YAML raises one of `UNREADABLE`.
    """
    parents = [_Node()]
    anchors: dict[str | None, _Node] = {}
    total = 0
    for event in YAML(typ="safe", pure=True).parse(text):
        if isinstance(event, events.CollectionEndEvent):
            node = parents.pop()
            _add(parents[-1], node)
        elif isinstance(event, events.NodeEvent):
            node = _node(event, anchors)
            total += node.size
            if fault := _fault(event, node, parents, total):
                line = f", line {event.start_mark.line + 1}" if "\n" in text else ""
                key = ".".join(parent.key for parent in parents if parent.is_mapping and not parent.awaits_key)
                raise InputError(f"{name}{line}: {key[:100] or 'it'} {fault}")
            if isinstance(event, events.CollectionStartEvent):
                parents.append(node)
                continue
            if parents[-1].awaits_key:
                parents[-1].key = getattr(event, "value", "")
            _add(parents[-1], node)


def _node(event: events.NodeEvent, anchors: dict[str | None, _Node]) -> _Node:
    if isinstance(event, events.AliasEvent):
        return anchors.get(event.anchor, _Node())  # the loader explains an unknown one
    size = 1 + len(getattr(event, "value", "")) // _LETTERS_PER_VALUE
    node = _Node(isinstance(event, events.MappingStartEvent), size)
    anchors[event.anchor] = node
    return node


def _add(parent: _Node, child: _Node) -> None:
    parent.size += child.size
    parent.depth = max(parent.depth, child.depth + 1 + parent.key.count("."))
    parent.children += 1


def _fault(event: events.NodeEvent, node: _Node, parents: list[_Node], total: int) -> str | None:
    if any(node is parent for parent in parents):
        return f"holds itself, through the alias *{event.anchor}.\nWrite the values out."
    if sum(1 + parent.key.count(".") for parent in parents[1:]) + node.depth > MOST_DEPTH:
        return f"is nested too deeply: the limit is {MOST_DEPTH} levels.\nCheck its brackets and indentation."
    if total > MOST_VALUES:
        cause = f"goes beyond the limit of {MOST_VALUES:,} values in all, with every alias written out"
        return f"{cause}.\nUse shorter lists, or fewer aliases."
    if parents[-1].awaits_key and (isinstance(event, events.CollectionStartEvent) or node.depth):
        return f"has a list or a section in place of a key.\n{_QUOTES}"
    if getattr(event, "tag", None) not in _PLAIN_TAGS:
        return f'starts with "!", which YAML reads as a tag.\n{_QUOTES}'
    if isinstance(event, events.ScalarEvent) and not event.style and _ENDLESS_NUMBER.fullmatch(event.value):
        return f"is a number of {len(event.value):,} digits.\nCorrect it."
    return None
