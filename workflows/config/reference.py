"""Write the reference of all settings from their schema: python -m workflows.config.reference > docs/settings.md"""

import json
import sys
from collections.abc import Iterator, Mapping
from typing import Any, Literal, get_args, get_origin

from pydantic.fields import FieldInfo

from gisdata.settings import Settings
from workflows.config.schema import Config
from workflows.config.validation import default_config

_HEADER = """\
# All settings

Every key of `heatplan.yaml`, written from the schema by `make docs`. [Settings](config.md) says how to set them and
where the default figures come from. The sections `scenarios` and `sweeps` have
[their own page](scenarios.md).
"""
_TABLE = ["", "| Key | Default | Meaning |", "|---|---|---|"]
_BOUNDS = {"ge": "at least", "gt": "above", "le": "at most"}


def reference() -> str:
    """Return the page in Markdown."""
    defaults = default_config().model_dump(mode="json")
    plain = {name: field for name, field in Config.model_fields.items() if not _section_of(field)}
    lines = [_HEADER.rstrip(), *_TABLE, *_rows(plain, defaults, "")]
    for name, field in Config.model_fields.items():
        if section := _section_of(field):
            about = ["", str(section.__doc__)] if get_origin(field.annotation) is None else []
            lines += ["", f"## `{name}`", *about, *_TABLE, *_rows({name: field}, defaults, "")]
    return "\n".join(lines) + "\n"


def _section_of(field: FieldInfo) -> type[Settings] | None:
    """Return the model of a section, or of each entry of a section whose names are the user's."""
    kinds = field.annotation, *get_args(field.annotation)
    return next((kind for kind in kinds if isinstance(kind, type) and issubclass(kind, Settings)), None)


def _rows(fields: Mapping[str, FieldInfo], defaults: Mapping[str, Any] | None, prefix: str) -> Iterator[str]:
    for name, field in fields.items():
        section = _section_of(field)
        default = defaults[name] if defaults else None
        if section is None:
            value = default if defaults else field.get_default(call_default_factory=True)
            shown = "" if not defaults and field.is_required() else _value(value)
            yield f"| `{prefix}{name}` | {shown} | {_meaning(prefix + name, field)} |"
        elif get_origin(field.annotation) is None:
            yield from _rows(section.model_fields, default, f"{prefix}{name}.")
        else:
            names = ", ".join(f"`{each}`" for each in default or ()) or "none"
            yield f"| `{prefix}{name}.NAME` | {names} | {section.__doc__} |"
            yield from _rows(section.model_fields, None, f"{prefix}{name}.NAME.")


def _value(value: Any) -> str:
    text = f"{value:.12f}".rstrip("0").rstrip(".") if isinstance(value, float) else json.dumps(value)
    return "`" + text.replace('"', "") + "`"


def _meaning(key: str, field: FieldInfo) -> str:
    if not field.description:
        raise ValueError(f"{key} has no docstring")
    limits = [
        f"{words} {bound:g}"
        for rule in field.metadata
        for name, words in _BOUNDS.items()
        if (bound := getattr(rule, name, None)) is not None and (name, bound) != ("ge", 0)
    ]
    for kind in (field.annotation, *get_args(field.annotation)):
        if get_origin(kind) is Literal:
            limits.append(", ".join(f"`{choice}`" for choice in get_args(kind)))
    return f"{field.description} ({'; '.join(limits)})" if limits else field.description


if __name__ == "__main__":
    sys.stdout.buffer.write(reference().encode())
