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
from .formats import in_millions, listing, millions, number, percent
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
    who = "These runs" if choice.basis == "nothing" else "The data"
    return (
        f"Recommended on balance: {row.name}. {text}. {who} cannot separate it from "
        f"{case.names[rival]}, which is better with a probability of "
        f"{percent(choice.beats_leader[rival])}."
    )


def what_would_change_it(case: Case, attrs: dict[Any, Any], study: xr.Dataset) -> list[str]:
    choice, money, warnings = case.choice, in_millions(attrs), warnings_of(study, case)
    sentences = [*warnings, *_law(case, money)]
    if choice.competes.sum() > 1:
        sentences += [_break_even(case, one, money) for one in decisive_inputs(case)]
        sentences += _measurement(case, money)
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
    for option in np.flatnonzero(np.isfinite(worth)):
        fate = "risks" if keeps[option] else "forfeits"
        yield (
            f"{names[option]} pays more than {leader}, but {fate} the free status. It would break "
            f"even if the status were worth {millions(worth[option])} {money} in all."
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
            f"Even {leader} loses the free status with a probability of "
            f"{percent(1 - keeps[choice.leader])}. That loss is not valued."
        )


def _break_even(case: Case, one: Input, money: str) -> str:
    assert one.rival is not None
    named = f"{one.key} ({meaning})" if (meaning := meaning_of(one.key)) else one.key
    low, high = one.values[[0, -1]]
    known = f"{number(low)} to {number(high)}" if low < high else number(low)
    text = (
        f"{case.names[one.rival]} is better if {named} is {'above' if one.is_above else 'below'} "
        f"{number(one.break_even)}. The study has {known}."
    )
    return f"{text} Knowing it is worth {millions(one.evppi)} {money}." if one.evppi > 0 else text


def _measurement(case: Case, money: str) -> Iterator[str]:
    choice, (inputs, floor) = case.choice, case.information
    if math.isnan(choice.evpi):
        return
    if not choice.beats_leader.any():
        yield "No draw of the parameters and prices changes the choice."
        return
    at_most = "at most " if choice.basis == "mixed" else ""
    text = f"Knowing all parameters and prices is worth {at_most}{millions(choice.evpi)} {money}."
    if inputs and inputs[0].evppi > 0:
        yield f"{text} The measurement that would help most is that of {inputs[0].key}."
    else:
        yield f"{text} No single measurement is seen to change the choice."
    if any(math.isnan(one.evppi) for one in inputs):
        yield f"The worth of a single parameter needs at least {FEWEST_DRAWS} draws."
    elif floor > max((one.evppi for one in inputs), default=0):
        yield f"A parameter worth up to {millions(floor)} {money} could hide in the noise."
