"""What a summary says, in sentences."""

import math
from collections.abc import Callable

import xarray as xr

from .formats import in_millions, listing, millions, number, percent
from .rows import Row

_MOST_NAMED = 6
_PLURALS = {"scenario": "scenarios", "strategy": "strategies"}


def findings(
    rows: list[Row], summary: xr.Dataset, name: Callable[[Row], str], month: Callable[[float], str]
) -> list[str]:
    """About rows that are compared with each other."""
    rows = [row for row in rows if row["seeds"] > 0]
    if not rows:
        return ["No run is complete yet."]
    sentences = [*_eradication(rows, summary.attrs["by"], name, month), *_prevalence(rows, name)]
    if "net_value_mean" in summary:
        sentences += _money(rows, summary, name)
    return [sentence[0].upper() + sentence[1:] for sentence in sentences]


def _names(rows: list[Row], name: Callable[[Row], str]) -> str:
    names = [name(row) for row in rows]
    if len(names) > _MOST_NAMED + 1:
        names[_MOST_NAMED:] = [f"{len(names) - _MOST_NAMED} more"]
    kind = names[0].split()[0]
    if len(names) > 1 and kind in _PLURALS:
        return f"{_PLURALS[kind]} {listing([one.removeprefix(f'{kind} ') for one in names])}"
    return listing(names)


def _described(row: Row, name: Callable[[Row], str]) -> str:
    return f"{name(row)} ({row.description})" if row.description else name(row)


def _eradication(
    rows: list[Row], by: str, name: Callable[[Row], str], month: Callable[[float], str]
) -> list[str]:
    def where(best: list[Row]) -> str:
        """Nothing is ranked first if all are equal."""
        if len(best) == len(rows):
            return f"under {_names(best, name)}{' alike' if len(best) > 1 else ''}."
        return f"under {_names(best, name)}, and no other option does as well."

    def surest(kind: str) -> str | None:
        """All that share the highest probability, with the widest of their intervals."""
        highest = max(row[f"{kind}_probability"] for row in rows)
        tied = [row for row in rows if row[f"{kind}_probability"] == highest]
        chance = min(tied, key=lambda row: row["seeds"]).interval(percent, kind, "probability")
        return f"in {chance} of the seeds {where(tied)}" if highest > 0 else None

    first, lasting = surest("first_freedom"), surest("lasting_freedom")
    if first is None:
        return [f"no run is free of BVD by {by}."]
    sentences = [f"by {by}, the region has been free of BVD at least once {first}"]
    median = min(row["first_freedom_median"] for row in rows)
    if math.isfinite(median):
        soonest = [row for row in rows if month(row["first_freedom_median"]) == month(median)]
        sentences.append(f"half of the seeds have become free by {month(median)} {where(soonest)}")
    if lasting is None:
        return [*sentences, f"no run is free by {by} and then stays free to its end."]
    return [*sentences, f"the region is free by {by} and stays free to the end {lasting}"]


def _prevalence(rows: list[Row], name: Callable[[Row], str]) -> list[str]:
    alive = [row for row in rows if not math.isnan(row["pi_percent_mean"])]
    if not alive:
        return ["no animal is left at the end."]
    low, high = (pick(row["pi_percent_mean"] for row in alive) for pick in (min, max))
    if low == high:
        return [f"at the end, {number(low)} % of the animals are PI."]
    lowest, highest = ([row for row in alive if row["pi_percent_mean"] == v] for v in (low, high))
    return [
        f"at the end, the mean share of PI animals ranges from {number(low)} % under "
        f"{_names(lowest, name)} to {number(high)} % under {_names(highest, name)}."
    ]


def _money(rows: list[Row], summary: xr.Dataset, name: Callable[[Row], str]) -> list[str]:
    valued = [row for row in rows if not math.isnan(row["net_value_mean"])]
    others = [row for row in valued if row.name != summary.attrs["reference"]]
    if not others:
        return []
    best = max(others, key=lambda row: row["net_value_mean"])
    against = f"{next(iter(best.labels))} {summary.attrs['reference']}"
    money = f"{in_millions(summary.attrs)} over {summary.attrs['period']}"
    value = f"{best.interval(millions, 'net_value')} {money}"
    if best["net_value_mean"] <= 0:
        return [
            f"at these prices, no option pays better than {against}. The closest is "
            f"{_described(best, name)}, with a net value of {value}."
        ]
    sentences = [
        f"{_described(best, name)} has the highest net value against {against}: {value}. It is "
        f"the best choice in {percent(best['best_probability'])} of seeds."
    ]
    if losing := [row for row in others if row["net_value_high"] < 0]:
        sentences.append(
            f"at these prices, the costs exceed the benefits under {_names(losing, name)}."
        )
    return sentences
