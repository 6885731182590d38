"""Tracing a farm: its contact chains, and where its infection came from."""

import os
from collections import defaultdict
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
    # By step, earliest first: path, cases, last_case, day, from_farm, farm, route, animal
    origins: pd.DataFrame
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
    case_days = defaultdict(list)
    for lead in origins.leads(farm):
        case_days[origins.path(lead)].append(lead.day)
    most_cases_first = sorted(case_days.items(), key=lambda item: -len(item[1]))
    steps = [
        (number, len(days), max(days), *step)
        for number, (path, days) in enumerate(most_cases_first, 1)
        for step in path
    ]
    table = pd.DataFrame(steps, columns=["path", "cases", "last_case", *Step._fields], dtype=object)
    return Trace(
        farm,
        day,
        contact_chain(moves[moves.day <= day], farm, ingoing=True),
        contact_chain(moves[moves.day > day], farm, ingoing=False),
        table.astype({"path": int, "cases": int, "last_case": float, "day": float, "animal": int}),
        (first, last),
    )
