"""A decision in sentences: what is recommended, and what would change that."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import xarray as xr

from ...analysis.caveats import population_of
from ...analysis.choice import Choice
from ...analysis.decision import Case
from ...analysis.decision_warnings import warnings_of
from ...analysis.information import FEWEST_DRAWS, Input
from ...analysis.keeping import LEEWAY, LIKELY
from ...config.comments import default_comments
from .formats import currency_of, in_millions, listing, millions, number, percent
from .rows import Row

MOST_INPUTS = 3
_CLOSE = 0.1  # the probability of beating the leader at which an option is not told from it


def recommendation(case: Case, rows: list[Row], attrs: dict[Any, Any], study: xr.Dataset) -> str:
    """`rows` are those of the case's options."""
    choice, money = case.choice, in_millions(attrs)
    row, reference = rows[choice.leader], case.names[case.evidence.reference]
    kind = next(iter(row.labels))
    law = " of those that the law allows" if not choice.competes.all() else ""
    text = (
        f"From {attrs['decision_date']}, {kind} {row.name} ({row.description}) pays best"
        f"{law} for {population_of(study)}"
    )
    if row.name != reference:
        gain = row.interval(millions, "decision_net_value")
        text += f", with a net value of {gain} {money} against {reference}"
    if not choice.is_recommended:
        keeps = percent(np.nanmax(choice.by_option["keeps_status"]))
        return (
            f"No option is recommended, since none is likely to keep the free status: the surest "
            f"has a probability of {keeps}. {text}."
        )
    if (rival := _close_rival(choice)) is None:
        return f"Recommended: {row.name}. {text}."
    chance = choice.beats_leader[rival]
    who = "These runs" if choice.basis == "nothing" else "The data"
    return (
        f"Recommended on balance: {row.name}. {text}. {who} cannot separate it from "
        f"{case.names[rival]}, which is better with a probability of "
        f"{percent(chance)}{', but falls further behind when it is not' if chance > 0.5 else ''}."
    )


def what_would_change_it(case: Case, attrs: dict[Any, Any], study: xr.Dataset) -> list[str]:
    choice, money, warnings = case.choice, in_millions(attrs), warnings_of(study, case)
    sentences = [*warnings, *_law(case, money)]
    if choice.competes.sum() > 1:
        sentences += [_break_even(case, one, attrs) for one in decisive_inputs(case)]
        sentences += filter(None, [" ".join(_measurement(case, money))])
        if not any("more runs" in warning for warning in warnings):
            sentences.append("More runs would hardly change the choice.")
    return sentences


def decisive_inputs(case: Case) -> list[Input]:
    return [one for one in case.information.inputs if one.rival is not None][:MOST_INPUTS]


def meaning_of(key: str) -> str:
    """As the defaults' comment has it; empty for a key without one."""
    comment = default_comments().get(key.rpartition(".settings.")[2])
    return comment.beside if comment else ""


def _close_rival(choice: Choice) -> int | None:
    rival = int(choice.beats_leader.argmax())
    return rival if choice.beats_leader[rival] >= _CLOSE else None


def _law(case: Case, money: str) -> Iterator[str]:
    choice, names = case.choice, np.array(case.names)
    keeps, worth = choice.by_option["keeps_status"], choice.by_option["status_break_even"]
    leader = names[choice.leader]
    if tempting := np.flatnonzero(np.isfinite(worth)).tolist():
        values = [f"{millions(worth[option])} {money} for {names[option]}" for option in tempting]
        yield (
            f"Giving up or risking the free status pays more than {leader}, unless the status is "
            f"worth more than {listing(values)}."
        )
    if not case.evidence.is_free and keeps[choice.leader] < LIKELY <= np.nanmax(
        np.append(keeps, 0)
    ):
        yield (
            f"{leader} is not likely to lead to the free status, whose value is not counted. These "
            f"are: {listing(names[keeps >= LIKELY].tolist())}."
        )
    elif case.evidence.is_free and LIKELY <= keeps[choice.leader] < 1 - LEEWAY:
        yield (
            f"{leader} itself loses the free status with a probability of "
            f"{percent(1 - keeps[choice.leader])}. That loss is not valued."
        )


def _break_even(case: Case, one: Input, attrs: dict[Any, Any]) -> str:
    assert one.rival is not None
    money, unit = in_millions(attrs), "" if one.slope is None else f" {currency_of(attrs)}"
    named = f"{one.key} ({meaning})" if (meaning := meaning_of(one.key)) else one.key
    known = " to ".join(dict.fromkeys(map(number, one.span)))
    text = (
        f"{case.names[one.rival]} is better if {named} is {'above' if one.is_above else 'below'} "
        f"{number(one.break_even)}{unit}. In the study, it is {known}{unit}."
    )
    return f"{text} Knowing it is worth {millions(one.evppi)} {money}." if one.evppi > 0 else text


def _measurement(case: Case, money: str) -> Iterator[str]:
    choice, (inputs, floor, suspect) = case.choice, case.information
    if math.isnan(choice.evpi):
        return
    if not choice.beats_leader.any():
        yield "No draw of the parameters and prices changes the choice."
        return
    at_most = "at most " if choice.basis == "mixed" else ""
    yield f"Knowing all parameters and prices is worth {at_most}{millions(choice.evpi)} {money}."
    best = max((one.evppi for one in inputs if one.evppi > 0), default=0)
    if best:
        yield f"Of the measurements that are seen to help, that of {inputs[0].key} is worth most."
    worth = f"{at_most}{millions(choice.worth_of_parameters)} {money}"
    together = f"The parameters together are worth {worth}."
    if choice.worth_of_parameters <= best:
        return
    if any(math.isnan(one.evppi) for one in inputs):
        yield f"{together} To tell which one to measure, run at least {FEWEST_DRAWS} draws."
    elif floor > best and suspect:
        yield f"{together} Noise hides which to measure; it may be {suspect}. Run more draws."
