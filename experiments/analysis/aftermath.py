"""Official freedom, and what follows when the virus comes back to a free region."""

from typing import Any

import numpy as np
import xarray as xr

from ..store.variables import COMPLETE
from ..study.study import SEED, TIME
from .intervals import censored_median, ratio_with_interval, wilson
from .runs import Reduction, by_run, reduce_together
from .statistics import named

DAYS_WITHOUT_A_CASE = 548  # 18 months
_LONGEST_PAUSE = 366  # days between tests: a yearly window
_VIRUS = ["persistently_infected", "transiently_infected", "pi_pregnancies"]
_TESTS = ["ear_tag_tests", "blood_tests", "antibody_tests"]
_CASES = ["pi_found", "vaccine_doses", "outside_infections", "pi_births", "farms_with_pi"]
_EPISODES = ("introductions", "spreading", "found", "days_to_find", "farms_at_find")


def official_freedom(study: xr.Dataset, *, by_day: float | None = None) -> xr.Dataset:
    """The probability of 18 months of testing with no PI found and no vaccination, the time to
    them, and the probability that the virus is still there when they end."""
    return freedom_statistics(reduce_together(study, aftermath(study, None))[0], by_day)


def introductions(study: xr.Dataset, *, from_day: float | None = None) -> xr.Dataset:
    """Of the times that the virus comes to a free region: the probability that it spreads, to the
    birth of a PI calf; that a PI is then found; after how many days; and on how many farms."""
    return introduction_statistics(reduce_together(study, aftermath(study, from_day))[0])


def aftermath(study: xr.Dataset, from_day: float | None) -> Reduction:
    """Each run's first official freedom, and its sums over introductions."""
    days = study[TIME].values
    first = max(int(np.searchsorted(days, from_day or 0)), 1)

    def reduce(runs: xr.Dataset) -> xr.Dataset:
        dims, arrays = by_run(runs, [*_VIRUS, *_TESTS, *_CASES])
        shape = arrays[0].shape[:-1]
        found = np.full((2 + len(_EPISODES), *shape), np.nan)
        for at in np.ndindex(shape):
            pi, ti, foetuses, *tests, finds, doses, contacts, births, farms = (
                a[at] for a in arrays
            )
            if not np.isnan(finds[0]):  # format 1 did not count them
                present = (pi + ti + foetuses) > 0
                freedom = _official(days, sum(tests) > 0, (finds + doses) > 0, present)
                episodes = _episodes(
                    days, first, present, pi + foetuses > 0, contacts, births, finds, farms
                )
                found[(slice(None), *at)] = *freedom, *episodes
        names = ("official_freedom", "virus_at_freedom", *_EPISODES)
        return xr.Dataset(
            {n: (dims, v) for n, v in zip(names, found, strict=True)}, runs[COMPLETE].coords
        )

    return Reduction(
        [*_VIRUS, *_TESTS, *_CASES], reduce, lambda found: found.assign_attrs(last_day=days[-1])
    )


def freedom_statistics(runs: xr.Dataset, by_day: float | None) -> xr.Dataset:
    days, hidden = runs.official_freedom, runs.virus_at_freedom
    by_day = runs.attrs["last_day"] if by_day is None else by_day
    return named(
        {
            "official_freedom": wilson((days <= by_day).sum(SEED), days.count(SEED))
            | censored_median(days),
            "virus_at_freedom": wilson(hidden.sum(SEED), hidden.count(SEED)),
        }
    )


def introduction_statistics(runs: xr.Dataset) -> xr.Dataset:
    def share(part: xr.DataArray, whole: xr.DataArray) -> dict[str, xr.DataArray]:
        """Those of one seed share its draw, which may widen Wilson's interval."""
        alone, by_seed = wilson(part.sum(SEED), whole.sum(SEED)), ratio_with_interval(part, whole)
        low = by_seed["low"].where(by_seed["low"] < alone["low"], alone["low"])
        high = by_seed["high"].where(by_seed["high"] > alone["high"], alone["high"])
        return alone | {"low": low.clip(min=0), "high": high.clip(max=1)}

    def mean(total: xr.DataArray) -> dict[str, xr.DataArray]:
        estimate = ratio_with_interval(total, runs.found)
        several = (runs.found > 0).sum(SEED) > 1
        return estimate | {end: estimate[end].where(several).clip(min=0) for end in ("low", "high")}

    return named(
        {
            "spreads": share(runs.spreading, runs.introductions),
            "found": share(runs.found, runs.spreading),
            "days_to_find": mean(runs.days_to_find),
            "farms_at_find": mean(runs.farms_at_find),
        }
    ).assign(introductions=runs.introductions.sum(SEED))


def _official(days: Any, tests: Any, breaks: Any, present: Any) -> tuple[float, float]:
    """Nothing is found without looking, so the months count from a test, and need a recent one."""
    if not tests.any():
        return np.inf, np.nan
    quiet_since = np.maximum.accumulate(np.where(breaks, days, days[tests.argmax()]))
    last_test = np.maximum.accumulate(np.where(tests, days, -np.inf))
    is_free = (days - quiet_since >= DAYS_WITHOUT_A_CASE) & (days - last_test <= _LONGEST_PAUSE)
    return (
        (days[is_free.argmax()], present[is_free.argmax()]) if is_free.any() else (np.inf, np.nan)
    )


def _episodes(
    days: Any,
    first: int,
    present: Any,
    has_pi: Any,
    contacts: Any,
    births: Any,
    finds: Any,
    farms: Any,
) -> Any:
    """An episode lasts from the virus's coming to the region's next freedom."""
    sums = np.zeros(len(_EPISODES))
    starts = first + np.flatnonzero(~present[first - 1 : -1] & (present | (contacts > 0))[first:])
    ends = np.append(np.flatnonzero(~present), len(days))
    for start, end in zip(starts, ends[np.searchsorted(ends, starts)], strict=True):
        span = slice(start, end + 1)
        spreads, is_found = births[span].any(), finds[span].any()
        if end == len(days) and not spreads:
            continue  # undecided when the run ends
        # Any of the contacts before the first PI or PI foetus may have been its cause.
        until = start + has_pi[span].argmax() if has_pi[span].any() else end
        sums[:2] += max(contacts[start : until + 1].sum(), 1), spreads
        if spreads and is_found:
            find = start + (finds[span] > 0).argmax()
            sums[2:] += 1, days[find] - days[start], max(farms[find - 1], farms[find], 1)
    return sums
