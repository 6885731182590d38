"""Every key that the schema knows, with what it allows and what its source says of it."""

import ast
import inspect
import itertools
import re
import textwrap
import types
from collections.abc import Iterator
from functools import cache
from typing import Annotated, Any, Literal, NamedTuple, Union, get_args, get_origin

from pydantic import BaseModel, BeforeValidator
from pydantic.fields import FieldInfo

from bvd_conf.schema.base import Triangular, Uniform
from bvd_conf.schema.calibration import Calibration
from bvd_conf.schema.search import Search
from bvd_conf.schema.sensitivity import Sensitivity
from bvd_conf.schema.settings import Invocation, Selection, Settings

ROOTS = (Selection, Invocation, Settings, Sensitivity, Calibration, Search)
ANY_NAME, ANY_ROW = "NAME", "N"
_PLAIN = {
    bool: "true or false",
    str: "a text",
    int: "a whole number",
    float: "a number",
    type(None): "null",
    Uniform: "{min, max}",
    Triangular: "{min, mode, max}",
}


class Key(NamedTuple):
    name: str  # dotted, with ANY_NAME for a name of the user's and ANY_ROW for a position
    allowed: str  # empty for a section
    meaning: str
    field: FieldInfo
    kind: str  # of a section that has several forms, as `cluster` has

    @property
    def unit(self) -> str:
        """Such as "days", from the words with which a bad number is refused."""
        match = re.match(r"an? (?:whole )?(?:number (?:of )?)?(.*?) ?from [-\d]", self.allowed)
        return match[1] if match else ""


def schema_keys(*sections: type[BaseModel]) -> Iterator[Key]:
    for section in sections or ROOTS:
        yield from _keys(section, "", "", ())


def _keys(
    section: type[BaseModel], prefix: str, kind: str, outer: tuple[Any, ...]
) -> Iterator[Key]:
    for name, field in section.model_fields.items():
        key, annotation = f"{prefix}{field.alias or name}", field.rebuild_annotation()
        inner = [pair for pair in _sections(annotation, key) if pair[1] not in (*outer, section)]
        meaning = field.description or _said_in_source(section).get(name, "")
        if not meaning and [at for at, _ in inner] == [key]:
            meaning = " ".join((inner[0][1].__doc__ or "").split())
        is_section = inner and all(at == key for at, _ in inner)
        is_optional = type(None) in get_args(field.annotation)
        allowed = "" if is_section and not is_optional else _allowed(annotation)
        yield Key(key, allowed, meaning, field, kind)
        for at, one in inner:
            has_forms = len(inner) > 1 and "kind" in one.model_fields
            form = get_args(one.model_fields["kind"].annotation)[0] if has_forms else kind
            yield from _keys(one, f"{at}.", form, (*outer, section))


def _sections(annotation: Any, key: str) -> Iterator[tuple[str, type[BaseModel]]]:
    origin, parts = get_origin(annotation), get_args(annotation)
    if origin is dict:
        yield from _sections(parts[1], f"{key}.{ANY_NAME}")
    elif origin in (list, tuple):
        yield from _sections(parts[0], f"{key}.{ANY_ROW}")
    elif origin in (Annotated, Union, types.UnionType):
        for part in parts[:1] if origin is Annotated else parts:
            yield from _sections(part, key)
    elif _is_section(annotation):
        yield key, annotation


def _is_section(annotation: Any) -> bool:
    is_model = isinstance(annotation, type) and issubclass(annotation, BaseModel)
    return is_model and annotation not in _PLAIN


def _allowed(annotation: Any) -> str:
    origin, parts = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        return next(filter(None, map(_limits, parts[1:])), None) or _allowed(parts[0])
    if origin in (Union, types.UnionType):
        return ", or ".join(dict.fromkeys(map(_allowed, parts)))
    if origin is Literal:
        return " / ".join(f"`{choice}`" for choice in parts)
    if origin in (list, tuple):
        each = "each with" if _is_section(parts[0]) else "each"
        return f"a list, {each} {_allowed(parts[0])}"
    if origin is dict:
        names = _allowed(parts[0]) if get_origin(parts[0]) is Literal else "names"
        return f"{names}, each with {_allowed(parts[1])}"
    if _is_section(annotation):
        return "the keys below"
    return _PLAIN.get(annotation) or (
        "a value" if annotation is Any else f"a {annotation.__name__}"
    )


def _limits(validator: Any) -> str | None:
    """A validator says what it takes when it refuses something."""
    try:
        if isinstance(validator, BeforeValidator):
            validator.func(None)  # type: ignore[call-arg]
    except (ValueError, TypeError) as error:
        if match := re.fullmatch("must be (.*), not None", str(error)):
            return match[1]
    return None


@cache
def _said_in_source(section: type[BaseModel]) -> dict[str, str]:
    """The docstring below each field, or else the comment beside it."""
    said = {}
    for parent in reversed(section.__mro__[: section.__mro__.index(BaseModel)]):
        try:
            source = textwrap.dedent(inspect.getsource(parent))
        except OSError:  # made by `create_model`
            continue
        body = ast.parse(source).body[0].body  # type: ignore[attr-defined]
        for node, following in itertools.pairwise([*body, None]):
            if isinstance(node, ast.AnnAssign) and isinstance(node.target, ast.Name):
                last = source.splitlines()[(node.end_lineno or 0) - 1]
                text = last.encode()[node.end_col_offset :].decode().strip(" #")
                if isinstance(following, ast.Expr) and isinstance(following.value, ast.Constant):
                    text = str(following.value.value)
                said[node.target.id] = " ".join(text.split()).replace("None:", "null:")
    return {name: text for name, text in said.items() if not text.startswith(("type:", "noqa"))}
