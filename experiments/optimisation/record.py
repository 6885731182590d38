"""What a search has tried and found. The finalists' study carries it as its attribute `search`."""

from typing import Any

import xarray as xr
from pydantic import BaseModel

from .levers import Values
from .racing import Score


class Round(BaseModel):
    options: list[int]  # positions in the record's
    scores: list[Score] = []  # once it has run


class Record(BaseModel):
    definition: dict[str, Any]
    start_day: float
    options: list[Values] = []
    rounds: list[Round] = []
    finalists: list[int] = []

    def position_of(self, values: Values) -> int:
        """New values are added."""
        if values not in self.options:
            self.options.append(values)
        return self.options.index(values)

    def named(self, positions: list[int]) -> dict[str, Values]:
        return {f"option_{at + 1}": self.options[at] for at in positions}


def record_of(study: xr.Dataset) -> Record | None:
    return Record.model_validate_json(study.attrs["search"]) if "search" in study.attrs else None
