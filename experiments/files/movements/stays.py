"""Moves from the records of single animals, which name one holding each."""

from collections import Counter
from typing import Any, NamedTuple

import numpy as np

NO_DAY = 2**31 - 1


class Visits(NamedTuple):
    animal: Any
    holding: Any
    day: Any


def link_stays(stays: Visits, ends: Any, transit: float, facts: Counter[str]) -> tuple[Any, Any]:
    """The stays that begin with a move, and the holding that each comes from."""
    is_backward = ends < stays.day
    order = np.flatnonzero(~is_backward)
    order = order[
        np.lexsort((stays.holding[order], ends[order], stays.day[order], stays.animal[order]))
    ]
    order = _without_repeats(order, [*stays, ends], "repeated stays, counted once", facts)
    earlier, later = order[:-1], order[1:]
    follows = stays.animal[earlier] == stays.animal[later]
    earlier, later = earlier[follows], later[follows]
    gap, is_open = stays.day[later] - ends[earlier], ends[earlier] == NO_DAY
    facts["stays that end before they begin, left out"] = int(is_backward.sum())
    facts["overlapping stays, ended when the next begins"] = int(((gap < 0) & ~is_open).sum())
    facts["open stays, ended when the next begins"] = int(is_open.sum())
    facts[f"gaps of over {transit:g} days, taken as one move at their end"] = int(
        (gap > transit).sum()
    )
    facts["first and last stays of animals, whose outer ends are no moves"] = len(order) - len(
        later
    )
    return later, stays.holding[earlier]


def link_arrivals(
    arrivals: Visits, departures: Visits, transit: float, facts: Counter[str]
) -> tuple[Any, Any]:
    """The arrivals that follow a departure in time, and the holding that each comes from."""
    facts["departures without a date, left out"] = int((departures.day == NO_DAY).sum())
    animal, holding, day = (np.concatenate(pair) for pair in zip(arrivals, departures, strict=True))
    leaves = np.arange(len(day)) >= len(arrivals.day)
    order = np.flatnonzero(day != NO_DAY)
    order = order[np.lexsort((holding[order], leaves[order], day[order], animal[order]))]
    order = _without_repeats(
        order, [animal, holding, day, leaves], "repeated records, counted once", facts
    )
    order = _in_order_of_travel(order, animal, holding, day, leaves)
    earlier, later = order[:-1], order[1:]
    is_move = (animal[earlier] == animal[later]) & leaves[earlier] & ~leaves[later]
    is_move &= day[later] - day[earlier] <= transit
    moves, departed = int(is_move.sum()), int(leaves[order].sum())
    facts[
        f"arrivals with no departure in the {transit:g} days before (births, imports), left out"
    ] = len(order) - departed - moves
    facts["departures with no such arrival (deaths, exports), left out"] = departed - moves
    return later[is_move], holding[earlier[is_move]]


def _without_repeats(order: Any, keys: list[Any], fact: str, facts: Counter[str]) -> Any:
    repeats = np.logical_and.reduce([key[order[1:]] == key[order[:-1]] for key in keys])
    facts[fact] = int(repeats.sum())
    return order[np.concatenate([[True], ~repeats])[: len(order)]]


def _in_order_of_travel(order: Any, animal: Any, holding: Any, day: Any, leaves: Any) -> Any:
    """Within one day, an animal leaves where it was, passes through holdings, and then stays."""
    animal, holding, day, leaves = (values[order] for values in (animal, holding, day, leaves))
    passes = np.zeros(len(order), bool)
    by_holding = np.lexsort((leaves, holding, day, animal))
    a, h, d = animal[by_holding], holding[by_holding], day[by_holding]
    same = (a[1:] == a[:-1]) & (d[1:] == d[:-1]) & (h[1:] == h[:-1])
    passes[by_holding[1:][same]] = passes[by_holding[:-1][same]] = True
    stage = np.where(passes, 1, np.where(leaves, 0, 2)).astype(np.int8)
    return order[np.lexsort((leaves, holding, stage, day, animal))]
