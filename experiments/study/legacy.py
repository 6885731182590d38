"""Settings of stores in format 1, which lack every key that came later."""

import copy
from typing import Any

from bvd_conf.schema.dotted import put

from .keys import value_at

# The values under which the model is that of format 1. They must never change.
ADDED: dict[str, Any] = {
    "infection.outside": 0,
    "herds": {"split_farms": 0, "beta_between": 0.1, "source_size_power": 1},
    "neighbours": {"beta": 0, "radius": 2.5, "density": 0.44},
    "testing.retention": 0,
    "testing.retained_days": {"min": 60, "max": 365},
    "testing.herd_test_interval": 365,
    "quarantine.pregnant_days": 290,
    "practice": {"dam_test": False, "hold_pregnant": False}
    | dict.fromkeys(("herd_test", "follow_up_tags", "first_sweep"), 0)
    | dict.fromkeys(("testing_coverage", "vaccination_coverage"), 1),
    "movements": {"age_classes": [120, 365], "transit_days": 2, "columns": {}}
    | dict.fromkeys(("file", "departures_file", "date_order", "sheet", "separator", "encoding")),
    **{f"population.{axis}_column": None for axis in ("x", "y", "latitude", "longitude")},
}
_DEMO_EVERY = 10


def with_added_keys(values: dict[str, Any]) -> dict[str, Any]:
    if "herds" in values:
        return values
    values = copy.deepcopy(values)
    for key, value in ADDED.items():
        put(values, key, copy.deepcopy(value))
    if values["population"]["file"]:
        values["population"]["every"] = 1  # a file was never sampled
    return values


def as_format_1_had_them(values: dict[str, Any]) -> dict[str, Any]:
    """Without the later keys that are not in use, so that a command keeps its store's name."""
    for key, value in ADDED.items():
        if value_at(values, key) == value:
            section, _, name = key.rpartition(".")
            del (values[section] if section else values)[name]
    population = values["population"]
    if population["file"] and population["name"] == "demo" and population["every"] == 1:
        population["every"] = _DEMO_EVERY
    return values
