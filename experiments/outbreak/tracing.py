"""Tracing a farm: its contact chains, and where its infection came from."""

import os
from collections import Counter
from dataclasses import dataclass

import pandas as pd

from ..errors import InputError
from .contacts import contact_chain
from .origins import Origins, Step
from .records import FarmLabel, Replay

CONTACT_DAYS = 90


@dataclass(frozen=True)
class Trace:
    farm: FarmLabel
    day: float
    ingoing: pd.DataFrame  # farm, steps, via, day
    outgoing: pd.DataFrame
    origins: pd.DataFrame  # path, cases, day, from_farm, farm, route, animal; earliest step first
    contact_window: tuple[float, float]


def trace(
    replay: str | os.PathLike[str],
    farm: FarmLabel,
    day: float,
    *,
    contact_days: float = CONTACT_DAYS,
) -> Trace:
    """The ingoing chain of the `contact_days` up to `day`, the outgoing one of those after it,
    and the paths by which the farm's PI animals and its latest case got the virus."""
    records = Replay(replay)
    farm = records.farm(farm)
    if not records.from_day <= day <= records.to_day:
        raise InputError(
            f"the day must lie in the replay, {records.from_day} to {records.to_day}, not {day:g}"
        )
    if not contact_days > 0:
        raise InputError("the contact days must be above 0")
    first, last = max(day - contact_days, records.from_day), min(day + contact_days, records.to_day)
    moves = records.table("movements", ("day", ">=", first), ("day", "<=", last))
    origins = Origins(records, day)
    paths = Counter(origins.path(lead) for lead in origins.leads(farm))
    steps = [
        (number, cases, *step)
        for number, (path, cases) in enumerate(paths.most_common(), 1)
        for step in path
    ]
    table = pd.DataFrame(steps, columns=["path", "cases", *Step._fields], dtype=object)
    return Trace(
        farm,
        day,
        contact_chain(moves[moves.day <= day], farm, ingoing=True),
        contact_chain(moves[moves.day > day], farm, ingoing=False),
        table.astype({"path": int, "cases": int, "day": float, "animal": int}),
        (first, last),
    )
