"""The figures of a decision."""

import itertools
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from ...analysis.decision import Case
from ...analysis.periods import last_day
from ..text.advice import decisive_inputs, meaning_of
from ..text.formats import currency_of, in_millions
from . import style
from .study import label_points, years_of
from .style import BLUE, GREY, ORANGE, add_legend, label_y, panels, wrapped

_DASHES = ("-", "--", "-.", (0, (1, 1)), (0, (5, 1, 1, 1, 1, 1)))
_WIDE = 50  # the ratio of a parameter's ends from which its axis is logarithmic


def _looks(case: Case) -> list[dict[str, Any]]:
    """An option looks the same in every figure."""
    looks = zip(case.names, itertools.cycle(style.MANY), itertools.cycle(_DASHES))
    return [
        {"label": name, "color": colour, "linestyle": dashes, "linewidth": 1.5}
        for name, colour, dashes in looks
    ]


def against_horizon(study: xr.Dataset, case: Case, attrs: dict[Any, Any], ax: Any = None) -> Figure:
    figure, (axis,) = panels(1, 1, 3.6, ax)
    x, end = years_of(study, case.horizon.days), years_of(study, last_day(study))
    values, competes = case.horizon.net_values.T / 1e6, case.choice.competes
    for curve, look, is_allowed in zip(values, _looks(case), competes, strict=True):
        barred = {"label": f"{look['label']} (ruled out by the law)", "linewidth": 0.9}
        axis.plot(x, curve, **look | ({} if is_allowed else barred))
    if x[-1] > end:
        axis.axvspan(end, x[-1], color=GREY, alpha=0.1, linewidth=0, label="after the runs")
    # An option that is ruled out must not flatten those that are chosen from.
    low, high = values[competes].min(), values.max()
    if values.min() < (floor := low - 1.5 * (high - low)) < low:
        axis.set_ylim(floor, high + 0.1 * (high - low))
    axis.margins(x=0)
    axis.ticklabel_format(axis="x", useOffset=False)
    axis.set_xlabel("Counted up to")
    axis.set_ylabel(f"Net value against {attrs['decision_reference']}, {in_millions(attrs)}")
    add_legend([axis])
    return figure


def break_evens(case: Case, attrs: dict[Any, Any], ax: Any = None) -> Figure:
    inputs, choice = decisive_inputs(case), case.choice
    figure, axes = panels(len(inputs), 3, 3.2, ax)
    for one, axis in zip(inputs, axes, strict=True):
        x, curves = one.values, one.net_values - one.net_values[:, [choice.leader]]
        if one.slope is not None:  # a price's lines go on to a break-even beyond its range
            low, high = min(x[0], one.break_even), max(x[-1], one.break_even)
            x = np.array([max(low - 0.1 * (high - low), 0), high + 0.1 * (high - low)])
            curves = choice.by_option["net_value_mean"] + np.outer(x - one.centre, one.slope)
            curves = curves - curves[:, [choice.leader]]
        elif x[0] > 0 and x[-1] > _WIDE * x[0]:
            axis.set_xscale("log")
            axis.xaxis.set_major_formatter(style.PLAIN_NUMBERS)
        for option in choice.leader, one.rival:
            axis.plot(x, curves[:, option] / 1e6, **_looks(case)[option or 0])
        axis.axvspan(*one.span, color=GREY, alpha=0.1, label="range in the study")
        axis.axvline(one.break_even, color="black", linewidth=0.7, label="break-even")
        axis.margins(x=0)
        unit = "" if one.slope is None else f", {currency_of(attrs)}"
        axis.set_title(wrapped(one.key, 100 // len(inputs)))
        axis.set_xlabel(wrapped(meaning_of(one.key), 110 // len(inputs), 3) + unit)
    label_y(axes, f"Net value against {case.names[choice.leader]}, {in_millions(attrs)}")
    add_legend(axes)
    return figure


def cost_against_risk(case: Case, attrs: dict[Any, Any], ax: Any = None) -> Figure:
    figure, (axis,) = panels(1, 1, 4, ax)
    found, competes, money = case.choice.by_option, case.choice.competes, in_millions(attrs)
    x, mean, worst = (found[f"{k}_mean"] / 1e6 for k in ("control_cost", "losses", "worst_losses"))
    axis.vlines(x, mean, worst, color=np.where(competes, BLUE, ORANGE), linewidth=1)
    axis.plot(x, mean, "_", color="black", markersize=7, label="expected losses")
    axis.plot(x[competes], worst[competes], "o", color=BLUE, label="losses in the worst 5 %")
    if not competes.all():
        barred = "the same, of an option that the law rules out"
        axis.plot(x[~competes], worst[~competes], "X", color=ORANGE, label=barred)
    if worst.max() > 20 * worst.min() and mean.min() > 0:
        axis.set_yscale("log")
        axis.yaxis.set_major_formatter(style.PLAIN_NUMBERS)
    axis.margins(0.12)
    axis.set(xlabel=f"Expected cost of control, {money}", ylabel=f"Losses to the disease, {money}")
    add_legend([axis])
    marks = np.where(found["recommended"], " (recommended)", "")
    label_points(
        axis, x, worst, [name + mark for name, mark in zip(case.names, marks, strict=True)]
    )
    return figure
