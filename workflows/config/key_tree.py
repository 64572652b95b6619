"""What the schemas say about dotted keys: which there are, and what type each has."""

from collections.abc import Iterator, Mapping
from types import UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from gisdata.settings import Settings


def types_of(annotation: Any, key: str) -> list[Any]:
    """Return the types that a key can have inside a section. An unknown key has none."""
    if not key:
        return _alternatives(annotation)
    name, _, rest = key.partition(".")
    found = []
    for kind in _alternatives(annotation):
        if get_origin(kind) is dict:
            found += types_of(get_args(kind)[1], rest)
        elif name in _fields(kind):
            found += types_of(_fields(kind)[name], rest)
    return found


def all_keys(annotation: Any, values: Any, prefix: str = "") -> Iterator[tuple[str, bool]]:
    """Yield each key inside a section, and whether it is a section itself. The nested `values` name free entries."""
    values = values if isinstance(values, Mapping) else {}
    for kind in _alternatives(annotation):
        entries = _fields(kind)
        if get_origin(kind) is dict:
            names, entry = get_args(kind)
            fixed = [name for each in _alternatives(names) if get_origin(each) is Literal for name in get_args(each)]
            entries = dict.fromkeys(fixed or values, entry)
        for name, entry in entries.items():
            yield f"{prefix}{name}", any(get_origin(each) is dict or _fields(each) for each in _alternatives(entry))
            yield from all_keys(entry, values.get(name), f"{prefix}{name}.")


def _alternatives(annotation: Any) -> list[Any]:
    if get_origin(annotation) is Annotated:
        return _alternatives(get_args(annotation)[0])
    if get_origin(annotation) in (Union, UnionType):
        return [kind for each in get_args(annotation) for kind in _alternatives(each)]
    return [annotation]


def _fields(kind: Any) -> dict[str, Any]:
    is_section = isinstance(kind, type) and get_origin(kind) is None and issubclass(kind, Settings)
    return {name: field.annotation for name, field in kind.model_fields.items()} if is_section else {}
