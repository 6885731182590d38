"""Settings given as a nested mapping, as the overrides that say the same."""

import datetime
import os
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from ..errors import InputError
from .as_typed import as_text
from .user_folder import CATALOGUES

Given = str | Mapping[str, Any]


def as_overrides(settings: Iterable[Given]) -> list[str]:
    overrides: list[str] = []
    for given in settings:
        if not isinstance(given, str | Mapping):
            raise InputError(f"a setting must be 'key=value' or a mapping, not {given!r:.60}")
        overrides += [given] if isinstance(given, str) else _flattened(given, "")
    return overrides


def _flattened(values: Mapping[Any, Any], prefix: str) -> Iterator[str]:
    for name, value in values.items():
        key = f"{prefix}{name}"
        section = key.split(".")[0]
        is_distribution = section in ("factors", "priors", "levers") and _has_limits(value)
        if isinstance(value, Mapping) and value and not is_distribution:
            yield from _flattened(value, f"{key}.")
        else:
            yield f"{'+' if section in CATALOGUES else ''}{key}={_text(value, key)}"


def _has_limits(value: Any) -> bool:
    return isinstance(value, Mapping) and isinstance(value.get("min"), int | float)


def _text(value: Any, key: str) -> str:
    value = value.tolist() if isinstance(value, np.ndarray | np.generic) else value
    if value is None or isinstance(value, bool | int | float):
        return "null" if value is None else repr(value).lower()
    if isinstance(value, datetime.date):
        value = value.isoformat()[:10]
    if isinstance(value, str | os.PathLike):
        return as_text(value)
    if isinstance(value, Mapping):
        return "{" + ",".join(f"{name}:{_text(item, key)}" for name, item in value.items()) + "}"
    if isinstance(value, list | tuple | range):
        return "[" + ",".join(_text(item, key) for item in value) + "]"
    raise InputError(
        f"{key}: must be a number, a text, a date, a list or a mapping, not {value!r:.60}"
    )
