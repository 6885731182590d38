"""Nested values by dotted keys."""

from collections.abc import Iterator, Mapping
from typing import Any


def dotted(values: Mapping[Any, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Each key with its value. A list is one value."""
    for key, value in values.items():
        if isinstance(value, Mapping) and value:
            yield from dotted(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", value


def nested(values: Mapping[str, Any]) -> dict[str, Any]:
    """The same values, with no dot left in a key."""
    result: dict[str, Any] = {}
    for key, value in dotted(values):
        put(result, key, value)
    return result


def put(values: Any, key: str, value: Any) -> None:
    """Set a value, making the sections that lead to it."""
    step, _, rest = key.partition(".")
    if isinstance(values, list) and step.isdecimal() and int(step) < len(values):
        index: Any = int(step)
    elif isinstance(values, dict):
        index = step
        if rest and values.get(step) is None:
            values[step] = {}
    else:
        raise ValueError(f"there is no {step!r} in {values!r:.60}")
    if rest:
        put(values[index], rest, value)
    else:
        values[index] = value
