"""Identifiers, times and names stay as they were typed.

YAML and Hydra would read `0012` as 10, `12:00:00` as 43,200 and `1_1` as 11. So such values
travel as text, and become numbers only after composing, under the keys that take numbers.
"""

import os
import re
from typing import Any, ClassVar

import yaml
from hydra.core.override_parser.types import Quote, QuotedString

_TEXT_SECTIONS = (
    "scenario",
    "strategy",
    "scenarios",
    "trial",
    "out",
    "region",
    "own_region",
    "posterior",
    "data",
)
_NAMED_ENTRIES = ("strategies", "milestones", "farm_types", "trade")
TEXT_KEYS = frozenset(
    [
        "farm",
        "name",
        "file",
        "departures_file",
        "columns",
        "animals_column",
        "farms_column",
        "id_column",
        "type_column",
        "ignore_columns",
        "x_column",
        "y_column",
        "latitude_column",
        "longitude_column",
        "sheet",
        "encoding",
        "like",
        "from",
        "to",
        "type",
        "strategy",
        "description",
        "queue",
        "account",
        "walltime",
        "memory",
        "interface",
        "scheduler_interface",
        "prologue",
        "directives",
        "python",
        "folder",
        "address",
        "scheduler_file",
        "tls_ca_file",
        "tls_cert",
        "tls_key",
    ]
)
_TAKES_SEVERAL_TEXTS = re.compile(
    r"scenario|strategy|scenarios\.[^.]+|trial(\.lead_in)?|.*(columns|prologue|directives)"
    r"|.*\.(from|to|type)"
)
_SEVERAL = re.compile(
    r"\[.*]|\{.*}|(range|glob|choice|sort|shuffle|int|float)\(.*\)|\d\w*(,\d\w*)+"
)
_NUMBER = re.compile(r"[-+]?(\d[\d_]*\.?[\d_]*|\.\d[\d_]*)([eE][-+]?\d+)?")
_PIECES = re.compile(r"""('(?:\\.|[^'])*'|"(?:\\.|[^"])*"|[][{}(),])""")


class _TextLoader(yaml.SafeLoader):
    yaml_implicit_resolvers: ClassVar[dict[Any, Any]] = {}  # type: ignore[misc]

    def construct_mapping(self, node: Any, deep: bool = False) -> Any:
        names = [key.value for key, _ in node.value if isinstance(key, yaml.ScalarNode)]
        for key, _ in node.value:
            if names.count(key.value) > 1:
                raise yaml.MarkedYAMLError(
                    None, None, f"{key.value} is given twice", key.start_mark
                )
            if isinstance(key, yaml.ScalarNode) and key.value != "<<":
                key.tag = "tag:yaml.org,2002:str"
        return super().construct_mapping(node, deep)


for _tag, _pattern in (
    ("null", "~|null|Null|NULL|"),
    ("bool", "true|True|TRUE|false|False|FALSE"),
    ("merge", "<<"),
):
    _TextLoader.add_implicit_resolver(
        f"tag:yaml.org,2002:{_tag}", re.compile(f"^(?:{_pattern})$"), None
    )


def load_yaml(text: str) -> Any:
    return yaml.load(text, _TextLoader)


def as_text(text: str | os.PathLike[str]) -> str:
    """One value in Hydra's grammar, whatever signs it holds."""
    return QuotedString(text=os.fspath(text), quote=Quote.single).with_quotes()


def quote_odd_numbers(value: str) -> str:
    """In an override, quote each number that would not be written back as it was typed."""
    if re.search(r"\b(range|interval|sort|int|float)\(", value):
        return value
    pieces, brackets = _PIECES.split(value), []
    for position, piece in enumerate(pieces):
        if piece in ("[", "{", "("):
            brackets.append(piece)
        elif piece in ("]", "}", ")"):
            del brackets[-1:]
        else:
            key, colon, text = piece.partition(":") if brackets[-1:] == ["{"] else ("", "", piece)
            if str(_number(text.strip())) != text.strip():
                pieces[position] = f"{key}{colon}'{text.strip()}'"
    return "".join(pieces)


def unwrapped(value: str, key: str) -> str:
    """A list, a mapping or a sweep without the quotes that cmd.exe has left around it.

    Quotes are also how Hydra takes any text, so they stay wherever a text may be meant.
    """
    inner = value[1:-1] if re.fullmatch("'.*'", value) else ""
    if _takes_text(key):
        is_stray = _TAKES_SEVERAL_TEXTS.fullmatch(key) and _SEVERAL.fullmatch(inner)
    else:
        is_stray = _SEVERAL.fullmatch(inner) or re.fullmatch("[^,$]+(,[^,$]+)+", inner)
    return inner if is_stray else value


def _takes_text(key: str) -> bool:
    steps = re.sub(r"^(factors|priors|levers)\.", "", key).split(".")
    # The second step of these is a name of the user's, which may be any word.
    named = steps[2:] if steps[0] in _NAMED_ENTRIES else steps
    return steps[0] in _TEXT_SECTIONS or not TEXT_KEYS.isdisjoint(named)


def with_numbers(value: Any, key: str = "") -> Any:
    """The value of a dotted key, with its texts as numbers wherever no name is meant."""
    if _takes_text(key):
        return value
    if isinstance(value, dict):
        return {k: with_numbers(v, f"{key}.{k}" if key else str(k)) for k, v in value.items()}
    if isinstance(value, list):
        return [with_numbers(item, key) for item in value]
    return _number(value) if isinstance(value, str) else value


def _number(text: str) -> Any:
    if len(text) > 100 or not _NUMBER.fullmatch(text):
        return text
    digits = text.replace("_", "")
    return int(digits) if digits.lstrip("+-").isdecimal() else float(digits)
