"""The comments of YAML files, which hold the units of keys and the descriptions of presets."""

import itertools
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import yaml

from ..files.tabular.text import read_text
from .as_typed import load_yaml
from .editions import DEFAULTS


class Comment(NamedTuple):
    beside: str = ""
    above: str = ""


def default_comments(cluster_kind: str = "local") -> dict[str, Comment]:
    """By dotted key. Those of a region are left out, since they give reasons and no units."""
    comments: dict[str, Comment] = {}
    for entry in load_yaml(read_text(DEFAULTS / "config.yaml"))["defaults"]:
        if isinstance(entry, str):
            comments |= _comments(DEFAULTS / f"{'config' if entry == '_self_' else entry}.yaml")
        else:
            ((group, option),) = entry.items()
            if group != "region" and (DEFAULTS / group).is_dir():
                comments |= _of_preset(group, cluster_kind if group == "cluster" else option)
    return comments


def opening_comment(file: Path) -> str:
    lines = read_text(file).strip().splitlines()
    return _joined(list(itertools.takewhile(lambda line: line.startswith("#"), lines)))


def entries(node: Any, prefix: str = "") -> Iterator[tuple[str, Any, Any]]:
    """Each dotted key that begins a line, with its node and its value's."""
    if isinstance(node, yaml.MappingNode) and not node.flow_style:
        for key, value in node.value:
            yield f"{prefix}{key.value}", key, value
            yield from entries(value, f"{prefix}{key.value}.")


def _of_preset(group: str, option: str) -> dict[str, Comment]:
    file = DEFAULTS / group / f"{option}.yaml"
    comments: dict[str, Comment] = {}
    for parent in load_yaml(read_text(file)).get("defaults", ()):
        if parent != "_self_":
            comments |= _of_preset(group, parent)
    return _comments(file, f"{group}.") | comments


@cache
def _comments(file: Path, prefix: str = "") -> dict[str, Comment]:
    text = read_text(file)
    lines = text.splitlines()
    # A comment is what follows a line's last token, since a text may hold a # too.
    ends = {
        token.end_mark.line: token.end_mark.column
        for token in yaml.scan(text)
        if token.end_mark.index > token.start_mark.index
    }
    comments = {}
    for key, node, _ in entries(yaml.compose(text), prefix):
        at = node.start_mark.line
        above = itertools.takewhile(lambda line: line.lstrip()[:1] == "#", reversed(lines[:at]))
        comments[key] = Comment(_joined([lines[at][ends[at] :]]), _joined([*above][::-1]))
    return {key: comment for key, comment in comments.items() if any(comment)}


def _joined(lines: list[str]) -> str:
    return " ".join(line.strip("# ") for line in lines if "@package" not in line).strip()
