"""Where a decision rests on its horizon, or on too few runs."""

import math
from collections.abc import Iterator

import numpy as np
import xarray as xr

from ..study.study import name_run
from ..words import counted
from .choice import SURE, Choice
from .decision import Case
from .periods import iso_date

_ENOUGH_DRAWS = 40  # for one to lie beyond each end of a 95 % interval
_MOST_CASES = 8
_HOPELESS = 100  # times the seeds


def of_all(study: xr.Dataset, cases: xr.DataArray) -> list[str]:
    """Of a large sweep, only the first settings are named."""
    notes = []
    for at in [at for at in np.ndindex(cases.shape) if cases.values[at]][:_MOST_CASES]:
        own = name_run({dim: cases[dim].values[i] for dim, i in zip(cases.dims, at, strict=True)})
        found = warnings_of(study, cases[at].item())
        notes += [f"{warning} ({own})" if own else warning for warning in found]
    return notes


def warnings_of(study: xr.Dataset, case: Case) -> list[str]:
    return [*_of_the_horizon(study, case), *_of_the_runs(case.choice)]


def coverage(choice: Choice) -> str:
    """What the intervals and probabilities are over."""
    if choice.basis == "nothing":
        return (
            "No parameter or price of the decision is uncertain, so its intervals and its "
            "probabilities of being best show only the Monte Carlo error."
        )
    if choice.basis == "prices":
        return (
            "All runs have the same parameters, so the decision's intervals and probabilities "
            "cover only the prices, and are too sure."
        )
    draws = f"{counted(choice.draws, 'draw')} of the parameters"
    few = (
        f" With fewer than {_ENOUGH_DRAWS} draws, they are rough."
        if choice.draws < _ENOUGH_DRAWS
        else ""
    )
    if choice.basis == "apart":
        return (
            f"The decision's intervals and probabilities are over {draws}, and any ranges of the "
            f"prices. Stochastic variation is taken out, and the model's form is not covered.{few}"
        )
    return (
        f"Each of the {draws} has too few runs to tell it from stochastic variation. So the "
        "decision's intervals, regret and value of all information include that variation, and are "
        f"too large. A study with runs_per_draw=4 takes it out.{few}"
    )


def _of_the_horizon(study: xr.Dataset, case: Case) -> Iterator[str]:
    horizon, choice, names = case.horizon, case.choice, case.names
    everyone = np.ones(len(names), bool)
    for among, which in (choice.competes, ""), (everyone, " the law aside,"):
        if change := horizon.last_other_leader(among):
            early, day, late = change
            yield (
                f"Warning: the ranking changes with the horizon. Counted up to "
                f"{iso_date(study, day - 2)[:7]},{which} {names[early]} leads; counted further, "
                f"{names[late]} does."
            )
            break
    if (other := horizon.leader_if_growing) != choice.leader:
        growth = 100 * (horizon.growth[choice.leader] - 1)
        yield (
            f"Warning: the runs are too short. The losses under {names[choice.leader]} still grow "
            f"by {growth:,.0f} % a year at their end. If that goes on, up to the highest level in "
            f"the runs, {names[other]} is better. Set a later until=."
        )


def _of_the_runs(choice: Choice) -> Iterator[str]:
    if math.isnan(change := choice.change_with_more_runs):
        yield "Warning: one seed has no Monte Carlo error, so more runs could change the choice."
    elif change > 1 - SURE:
        needed = float(f"{choice.runs_to_settle:.2g}")
        advice = (
            f"About {needed:,.0f} seeds would settle it."
            if choice.runs < needed < _HOPELESS * choice.runs
            else "The leading options are nearly equal."
        )
        yield (
            "Warning: more runs could change the choice, with a probability of "
            f"{100 * change:.0f} %. {advice}"
        )
    if not choice.is_status_settled:
        yield "Warning: more runs could change which options count as keeping the free status."
