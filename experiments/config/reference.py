"""The manual's page of all keys."""

import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import yaml
from pydantic_core import to_jsonable_python

from ..errors import InputError
from ..study.keys import value_at
from .comments import Comment, default_comments
from .compose import defaults
from .editions import DEFAULTS
from .schema_keys import ANY_NAME, ANY_ROW, Key, schema_keys
from .study_arguments import OWN_KEYS
from .user_folder import CATALOGUES, GROUPS, yaml_files

COMMAND = "python -m bvd_experiments.config.reference docs/keys.md"
_OPENING = f"""# All keys

Set a key as `key=value` on the command line, or in a YAML file; [Configuration](configuration.md)
explains both. The defaults below hold without a region, and `bvd config region=germany` prints a
region's. `{ANY_NAME}` stands for a name that you choose, and `{ANY_ROW}` for a position in a list,
counted from 0. `{{min, max}}` is a uniform distribution, and `{{min, mode, max}}` a triangular one.

This page is made from the YAML comments in [`conf/`](../conf), and from the docstrings of the
fields in [`conf/schema/`](../conf/schema). After changing those, run
`{COMMAND}`.
"""
_HEADER = ["| Key | Default | Allowed | Meaning and unit |", "|---|---|---|---|"]
_LONGEST_LINE = 80


def page(keys: Iterable[Key]) -> str:
    by_kind: dict[str, list[Key]] = {}
    for key in keys:
        by_kind.setdefault(key.kind if key.name.startswith("cluster.") else "", []).append(key)
    general = by_kind.pop("")
    lines = _tables(
        [key for key in general if key.name != "cluster"], defaults(), default_comments()
    )
    for kind, own in by_kind.items():
        values = {"cluster": defaults(f"cluster={kind}")["cluster"]}
        rows = _rows(own, values, default_comments(kind))
        lines += [f"\n## `cluster={kind}`\n", *_HEADER, *rows.values()]
    return "\n".join([_OPENING.rstrip(), *lines, ""])


def _tables(keys: list[Key], values: dict[str, Any], comments: dict[str, Comment]) -> list[str]:
    """A table for each section, in the order of the YAML files."""
    del values["cluster"]
    rows, meanings = _rows(keys, values, comments), {key.name: key.meaning for key in keys}
    commands = {key: f"Keys of `bvd {name}`" for name, own in OWN_KEYS.items() for key in own}
    tables: dict[str, list[str]] = {}
    for top in dict.fromkeys([*values, *(name.split(".")[0] for name in rows)]):
        own = [row for name, row in rows.items() if name.split(".")[0] == top]
        comment = comments.get(top, Comment())
        has_keys = any(name.startswith(f"{top}.") for name in rows)
        if has_keys or top in (*GROUPS, *CATALOGUES):
            said = [] if top in rows else [meanings.get(top, ""), comment.beside]
            said += [comment.above if isinstance(values.get(top), dict) else "", _presets(top)]
            opening = [" ".join(map(_sentence, filter(None, said))) + "\n"] if any(said) else []
            tables[f"`{top}`"] = [*opening, *_HEADER, *own]
        else:
            tables.setdefault(commands.get(top, "General keys"), [*_HEADER]).extend(own)
    return [line for title, lines in tables.items() for line in [f"\n## {title}\n", *lines]]


def _rows(keys: list[Key], values: dict[str, Any], comments: dict[str, Comment]) -> dict[str, str]:
    cells = {}
    for key in keys:
        if key.allowed:
            cells[key.name] = _default(key, values), key.allowed, key.meaning
        elif "." in key.name and (key.meaning or key.name in comments):
            cells[key.name] = "", "the keys below", key.meaning
    # Some keys are turned into others before the schema sees them.
    sections = {"": values} | {
        f"{key.name}.": values[key.name] for key in keys if not key.allowed and key.name in values
    }
    known = {"cluster", *(key.name for key in keys)}
    for prefix, section in sections.items():
        for name, value in section.items():
            if f"{prefix}{name}" not in known:
                cells[f"{prefix}{name}"] = _shown(value), "", ""
    rows = {}
    for name, (default, allowed, meaning) in cells.items():
        comment = comments.get(name, Comment()).beside
        text = f"{meaning.rstrip('.')} ({comment})" if meaning and comment else meaning or comment
        row = [f"`{name}`", default, allowed, text.rstrip(".")]
        rows[name] = "| " + " | ".join(cell.replace("|", "\\|") for cell in row) + " |"
    return rows


def _default(key: Key, values: dict[str, Any]) -> str:
    try:
        return _shown(value_at(values, key.name))
    except InputError:
        if key.field.is_required():
            return "required"
        return _shown(to_jsonable_python(key.field.get_default(call_default_factory=True)))


def _shown(value: Any) -> str:
    text = yaml.safe_dump(
        [value], default_flow_style=True, sort_keys=False, allow_unicode=True, width=10**9
    ).strip()[1:-1]
    if len(text) <= _LONGEST_LINE or not isinstance(value, list | dict):
        return f"`{text}`"
    return "<br>".join(map(_shown, value)) if isinstance(value, list) else "see `bvd config`"


def _presets(group: str) -> str:
    if group not in GROUPS:
        return ""
    names = [f"`{file.stem}`" for file in yaml_files(DEFAULTS / group)]
    return f"`{group}=NAME` chooses one of the presets {', '.join(names)}"


def _sentence(text: str) -> str:
    return f"{text[0].upper()}{text[1:].rstrip('.')}."


if __name__ == "__main__":
    (target,) = sys.argv[1:]
    Path(target).write_bytes(page(schema_keys()).encode())
