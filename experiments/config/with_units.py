"""A configuration as YAML, with the unit beside each value."""

import re
from collections.abc import Iterator
from typing import Any

import yaml

from .comments import Comment, default_comments, entries
from .schema_keys import ANY_NAME, schema_keys

_COMMENT_COLUMN = 44
_LONGEST_MAPPING = 80


def with_units(config: dict[str, Any], *, allow_unicode: bool = True) -> str:
    cluster = config["cluster"]
    notes = _Notes(cluster.get("kind") if isinstance(cluster, dict) else None)
    tree = yaml.SafeDumper(None, default_flow_style=None, sort_keys=False).represent_data(config)  # type: ignore[arg-type]
    _lay_out(tree, "", notes)
    text = yaml.serialize(tree, allow_unicode=allow_unicode, width=10**9)
    lines = text.rstrip("\n").split("\n")
    for key, name, value in entries(yaml.compose(text)):
        at = text.count("\n", 0, name.start_mark.index)
        is_block = getattr(value, "flow_style", True) is not True
        is_one_line = (name if is_block else value).end_mark.line == name.start_mark.line
        if is_one_line and (note := notes.beside(key)):
            lines[at] = f"{lines[at]:{_COMMENT_COLUMN - 2}}  # {note}"
        if "." not in key and ((above := notes.comments.get(key, Comment()).above) or is_block):
            lines[at] = f"\n# {above}\n{lines[at]}" if above else f"\n{lines[at]}"
    text = "\n".join(lines).lstrip("\n") + "\n"
    return text if allow_unicode else text.replace("²", "2").encode("ascii", "replace").decode()


class _Notes:
    def __init__(self, cluster_kind: Any) -> None:
        keys = list(schema_keys())
        is_known = cluster_kind and any(key.kind == cluster_kind for key in keys)
        self.comments = default_comments(cluster_kind) if is_known else default_comments()
        self._units = [
            (re.compile(re.escape(key.name).replace(ANY_NAME, "[^.]+")), key.unit)
            for key in keys
            if key.unit
        ]

    def written(self, key: str) -> str:
        """A prior, or a strategy's `settings`, ends with the key that it stands for."""
        return next(filter(None, (self.comments.get(k, Comment()).beside for k in _tails(key))), "")

    def beside(self, key: str) -> str:
        units = (unit for k in _tails(key) for name, unit in self._units if name.fullmatch(k))
        whole = re.fullmatch(r"(\w*(?:factors|priors|levers)\..*?)(\.\d+)?\.(min|mode|max)", key)
        return self.written(key) or (whole and self.written(whole[1])) or next(units, "")


def _tails(key: str) -> Iterator[str]:
    yield key
    while (key := key.partition(".")[2]).count("."):
        yield key


def _lay_out(node: Any, key: str, notes: _Notes) -> None:
    """A short mapping stays on one line, unless its keys need comments of their own."""
    if isinstance(node, yaml.MappingNode) and node.value:
        inner = {f"{key}.{name.value}".lstrip("."): value for name, value in node.value}
        note = notes.written if notes.written(key) else notes.beside
        length = sum(len(f"{name.value}: {value.value}, ") for name, value in node.value)
        if any(map(note, inner)) or length > _LONGEST_MAPPING:
            node.flow_style = False
        for name, value in inner.items():
            _lay_out(value, name, notes)
