"""Checking plain values against the schema, and reaching into them by dotted keys."""

from collections.abc import Iterator, Mapping
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from bvd_conf.schema.base import choices
from bvd_conf.schema.dotted import put
from bvd_conf.schema.settings import Settings

from ..errors import InputError

Schema = TypeVar("Schema", bound=BaseModel)
_CLUSTER_KINDS = ("local", "slurm", "external")


def checked(schema: type[Schema], values: Any, prefix: str = "") -> Schema:
    """The values as `schema`, or an error that names each bad key and what it allows."""
    try:
        return schema.model_validate(values)
    except ValidationError as error:
        raise InputError("\n".join(_describe(e, prefix) for e in error.errors())) from None


def part(schema: type[Schema], config: Mapping[str, Any]) -> Schema:
    """Check those of the configuration's keys that belong to `schema`."""
    return checked(schema, {key: config[key] for key in schema.model_fields if key in config})


def _describe(error: Any, prefix: str) -> str:
    steps = [step for step in map(str, error["loc"]) if step not in (*_CLUSTER_KINDS, "[key]")]
    key = ".".join(filter(None, [prefix, *steps]))
    if error["type"] == "value_error":
        reason = str(error["ctx"]["error"])
    elif error["type"] == "missing":
        reason = "is missing"
    else:
        reason = f"{error['msg'].replace('Input should', 'must')}, not {error['input']!r:.60}"
    return f"{key}: {reason}" if key else reason


def locate(values: Any, key: str) -> tuple[Any, Any]:
    """The container of a dotted key's value, and its index there."""
    holder, index = None, None
    reached: list[str] = []
    for step in key.split("."):
        names = values if isinstance(values, dict) else []
        if isinstance(values, list):
            names = [str(position) for position in range(len(values))]
        if step not in names:
            below = f"; {choices(step, names)}" if names else ""
            raise InputError(f"unknown key {'.'.join([*reached, step])!r}{below}")
        holder, index = values, int(step) if isinstance(values, list) else step
        values = holder[index]
        reached.append(step)
    return holder, index


def value_at(values: Any, key: str) -> Any:
    holder, index = locate(values, key)
    return holder[index]


def flatten(values: Any, prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Every dotted key with its value."""
    if isinstance(values, dict | list) and values:
        items = values.items() if isinstance(values, dict) else enumerate(values)
        for key, value in items:
            yield from flatten(value, f"{prefix}.{key}" if prefix else str(key))
    else:
        yield prefix, values


def with_values(base: Settings, changes: Mapping[str, Any]) -> Settings:
    values = base.plain()
    for key, value in changes.items():
        # A strategy's key may be inherited, and so be absent from its own values.
        locate(values, ".".join(key.split(".")[:2]) if key.startswith("strategies.") else key)
        put(values, key, value)
    return checked(Settings, values)
