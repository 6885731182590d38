"""The figures of a study's report. Each is of rows that are compared with each other."""

import itertools
import math
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from ...analysis import statistics
from ...analysis.labels import label_of
from ...analysis.periods import date_of
from ...analysis.switching import NAME
from ...study.study import TIME, name_run, unique
from ..text.formats import in_millions
from ..text.rows import Row, compares_settings
from . import style
from .style import BLUE, GREY, ORANGE, add_legend, dots_with_ranges, label_y, panels, wrapped

MOST_PANELS = 24
_POINTS_PER_CURVE = 150
_DAYS_PER_YEAR = 365.2425
_BAND: Any = {"alpha": 0.22, "linewidth": 0}
_CHANGE: Any = {"color": "black", "linestyle": ":", "linewidth": 0.7}
_HATCHES = ("", "///", "...", "xxx", "\\\\\\")
_OF_A_SHARE, _OF_AN_AMOUNT = ("probability", "low", "high"), ("mean", "band_low", "band_high")


def curve_step(study: xr.Dataset) -> float:
    days = study[TIME].values
    return float(days[1] - days[0]) * -(-len(days) // _POINTS_PER_CURVE)


def _reference_among(rows: list[Row], name: str) -> Row | None:
    return None if compares_settings(rows) else next((r for r in rows if r.name == name), None)


def costed_reference(rows: list[Row], summary: xr.Dataset) -> Row | None:
    """None unless there are costs and benefits to draw."""
    row = _reference_among(rows, summary.attrs["reference"])
    return row if row and row["seeds"] and len(rows) > 1 and "net_value_mean" in summary else None


def over_time(
    study: xr.Dataset, rows: list[Row], runs: xr.DataArray, reference: str, ax: Any = None
) -> Figure:
    figure, axes, colours, legend = _by_row(study, rows, ax)
    # Row by row, since the statistics make several copies of the runs.
    curves = [statistics.ensemble(row.pick(runs).rename("y")) for row in rows]
    x = years_of(study, runs[TIME].values)
    against = _reference_among(rows, reference) if len(set(axes)) > 1 else None
    baseline = [curve.y_mean for row, curve in zip(rows, curves, strict=True) if row is against]
    for row, curve, axis, colour in zip(rows, curves, axes, colours, strict=True):
        if baseline and row is not against:
            axis.plot(x, baseline[0], color=GREY, linewidth=0.8)
        axis.fill_between(x, curve.y_band_low, curve.y_band_high, color=colour, **_BAND)
        axis.plot(x, curve.y_mean, color=colour, linewidth=1.5)
    means = np.array([curve.y_mean for curve in curves])
    _scale_shares(axes[0].set_yscale, axes[0].yaxis, means)
    if not (runs < 0).any():
        axes[0].set_ylim(bottom=0)
    label_y(axes, label_of(runs).title)
    own: dict[str, Any] = {"mean": Line2D([], [], color=BLUE)} if len(legend) == 1 else {}
    own["95 % of seeds"] = Patch(color=BLUE, **_BAND)
    if against:
        own[f"mean of {against.name}"] = Line2D([], [], color=GREY, linewidth=0.8)
    add_legend(axes, own | legend)
    return figure


def eradication(study: xr.Dataset, rows: list[Row], runs: xr.Dataset, ax: Any = None) -> Figure:
    figure, axes, colours, legend = _by_row(study, rows, ax)
    days = np.linspace(study[TIME].values[0], study[TIME].values[-1], 2 * _POINTS_PER_CURVE)
    curves = statistics.eradication(runs, by_day=xr.DataArray(days, {TIME: days}))
    x, is_shared = years_of(study, days), len(legend) > 1
    for row, axis, colour in zip(rows, axes, colours, strict=True):
        curve = 100 * row.pick(curves)
        low, high = curve.first_freedom_low, curve.first_freedom_high
        axis.fill_between(x, low, high, step="post", color=colour, **_BAND)
        axis.step(x, curve.first_freedom_probability, where="post", color=colour)
        lasting = colour if is_shared else ORANGE
        axis.step(x, curve.lasting_freedom_probability, "--", where="post", color=lasting)
        axis.set_ylim(-4, 104)
    label_y(axes, "Seeds that have become free, %")
    first, lasting = (GREY, GREY) if is_shared else (BLUE, ORANGE)
    own = {
        "first freedom": Line2D([], [], color=first),
        "its 95 % interval": Patch(color=first, **_BAND),
        "lasting freedom": Line2D([], [], color=lasting, linestyle="--"),
    }
    add_legend(axes, own | legend)
    return figure


def in_force(study: xr.Dataset, rows: list[Row], shares: xr.DataArray, ax: Any = None) -> Figure:
    figure, axes, _, _ = _by_row(study, rows, ax, panel_each=True)
    x, legend = years_of(study, shares[TIME].values), {}
    stacks = np.nan_to_num([row.pick(shares).transpose(NAME, TIME) for row in rows])
    looks = zip(itertools.cycle(style.MANY), itertools.cycle(_HATCHES))
    below = np.zeros((len(rows), len(x)))
    for name, layer in zip(shares[NAME].values, 100 * stacks.swapaxes(0, 1), strict=True):
        if layer.any():
            colour, hatch = next(looks)
            look: Any = {"facecolor": colour, "hatch": hatch, "edgecolor": "white", "linewidth": 0}
            for axis, low, share in zip(axes, below, layer, strict=True):
                axis.fill_between(x, low, low + share, step="post", **look)
                axis.set(xlim=(x[0], x[-1]), ylim=(0, 100))
            below, legend[name] = below + layer, Patch(**look)
    label_y(axes, "Seeds under each strategy, %")
    add_legend(axes, legend)
    return figure


def side_by_side(rows: list[Row], attrs: dict[Any, Any], ax: Any = None) -> Figure:
    figure, axes = _side_by_side(rows, 3 if "decision_date" in attrs else 2, ax)
    final = _columns(rows, "pi_percent", _OF_AN_AMOUNT)
    dots_with_ranges(axes[0], *final)
    _scale_shares(axes[0].set_xscale, axes[0].xaxis, final[0])
    axes[0].set_xlim(left=0)
    axes[0].tick_params(axis="x", labelrotation=0 if axes[0].get_xscale() == "linear" else 45)
    axes[0].set_title("PI at the end, %\nmean and 95 % of seeds")
    first, lasting = (
        100 * _columns(rows, f"{k}_freedom", _OF_A_SHARE) for k in ("first", "lasting")
    )
    dots_with_ranges(axes[1], *first, shift=-0.15, label="first")
    look = {"color": ORANGE, "marker": "s", "markerfacecolor": "white", "label": "lasting"}
    dots_with_ranges(axes[1], *lasting, shift=0.15, **look)
    axes[1].set(xlim=(-4, 104), title=f"Free by {attrs['by']}, %\nwith 95 % interval")
    add_legend(axes[1:])
    for axis in axes[2:]:
        axis.axvline(0, color=GREY, linewidth=0.8)
        dots_with_ranges(axis, *_columns(rows, "decision_net_value", ("mean", "low", "high")) / 1e6)
        axis.set_title(
            f"Net value from {attrs['decision_date'][:4]}, {in_millions(attrs)}\nwith 95 % interval"
        )
    return figure


def dots(rows: list[Row], runs: xr.Dataset, by: str) -> Figure:
    """A panel for each of the outcomes in `runs`."""
    figure, axes = _side_by_side(rows, len(runs), None)
    for (name, values), axis in zip(runs.items(), axes, strict=True):
        label, is_event = label_of(values), f"{name}_probability" in rows[0].values
        dots_with_ranges(
            axis, *_columns(rows, str(name), _OF_A_SHARE if is_event else _OF_AN_AMOUNT)
        )
        title = f"{label.long_name}: probability by {by}" if is_event else label.title
        axis.set_title(wrapped(title, 100 // min(len(runs), 3), 3))
        axis.locator_params(axis="x", nbins=4)
    return figure


def costs_against_benefits(rows: list[Row], money: str, ax: Any = None) -> Figure:
    figure, (axis,) = panels(1, 1, 4.4, ax)
    rows = [row for row in rows if not math.isnan(row["net_value_mean"])]
    (x,) = _columns(rows, "extra_cost", ("mean",)) / 1e6
    y, low, high = _columns(rows, "benefit", ("mean", "low", "high")) / 1e6
    axis.vlines(x, low, high, color=BLUE, linewidth=1)
    axis.plot(x, y, "o", color=BLUE, markersize=5, label="mean, with the benefit's 95 % interval")
    axis.margins(0.1)
    even = "break-even: above it, control pays"
    axis.axline((0, 0), slope=1, color=GREY, linestyle="--", linewidth=1, label=even)
    axis.set(xlabel=f"Extra cost of control, {money}", ylabel=f"Losses avoided, {money}")
    label_points(axis, x, y, [row.name for row in rows])
    add_legend([axis])
    return figure


def label_points(axis: Any, x: Any, y: Any, names: list[str]) -> None:
    """Name each point at the nearest spot that no other name or point has taken."""
    axis.figure.figure.draw_without_rendering()
    points = axis.transData.transform(np.column_stack([x, y])) * 72 / axis.figure.dpi
    taken = [(px - 3, px + 3, py - 3, py + 3) for px, py in points]
    frame = np.array(axis.bbox.extents) * 72 / axis.figure.dpi
    spots = [
        (side, rise) for step in range(12) for rise in {step * 11, -step * 11} for side in (1, -1)
    ]
    for (px, py), point, name in zip(points, zip(x, y, strict=True), names, strict=True):
        for side, rise in spots:
            left, right = sorted((px + side * 9, px + side * (11 + 5.6 * len(name))))
            bottom, top = py + rise - 5, py + rise + 5
            inside = frame[0] < left and right < frame[2] and frame[1] < bottom and top < frame[3]
            if inside and not any(
                left < r and le < right and bottom < t and b < top for le, r, b, t in taken
            ):
                break
        else:
            side, rise = spots[0]
        taken.append((left, right, bottom, top))
        leader = {
            "arrowstyle": "-",
            "color": GREY,
            "linewidth": 0.5,
            "relpos": (side < 0, 0.5),
            "shrinkA": 0,
        }
        axis.annotate(
            name,
            point,
            (side * 9, rise),
            textcoords="offset points",
            ha="left" if side > 0 else "right",
            va="center",
            arrowprops=leader,
            in_layout=False,
        )


def _titles(rows: list[Row]) -> list[str]:
    if compares_settings(rows):
        return [name_run(row.swept) for row in rows]
    return [": ".join(unique([row.name, row.description])) for row in rows]


def _columns(rows: list[Row], name: str, parts: tuple[str, ...]) -> Any:
    return np.array([[row[f"{name}_{part}"] for row in rows] for part in parts])


def _side_by_side(rows: list[Row], count: int, ax: Any) -> tuple[Figure, list[Any]]:
    figure, axes = panels(count, 3, 0.7 + 0.36 * len(rows), ax, sharey=True)
    axes[0].set_yticks(range(len(rows)), [wrapped(title, 34) for title in _titles(rows)])
    for axis in axes[1:] if ax is not None else ():
        axis.tick_params(labelleft=False)
    return figure, axes


def _by_row(
    study: xr.Dataset, rows: list[Row], ax: Any, *, panel_each: bool = False
) -> tuple[Figure, list[Any], list[str], dict[str, Any]]:
    """Each row's axis over time and its colour, and a legend. A user's single axis holds all."""
    legend = {"change of strategy": Line2D([], [], **_CHANGE)}
    if isinstance(ax, Axes) and len(rows) > 1 and not panel_each:
        figure, axes = panels(1, 1, 0, ax)[0], [ax] * len(rows)
        colours = list(itertools.islice(itertools.cycle(style.MANY), len(rows)))
        legend |= {t: Line2D([], [], color=c) for t, c in zip(_titles(rows), colours, strict=True)}
    else:
        figure, axes = panels(len(rows), 4, 2.0, ax, sharex=True, sharey=True)
        colours, columns = [BLUE] * len(rows), math.ceil(len(rows) / math.ceil(len(rows) / 4))
        for title, axis in zip(_titles(rows), axes, strict=True):
            axis.set_title(wrapped(title, 112 // columns))
    for row, axis in zip(rows, axes, strict=True):
        axis.xaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
        axis.ticklabel_format(axis="x", useOffset=False)
        axis.margins(x=0)
        for day, _ in row.changes[1:]:
            axis.axvline(years_of(study, day), **_CHANGE)
    return figure, axes, colours, legend


def years_of(study: xr.Dataset, day: Any) -> Any:
    return 1970 + date_of(study, day).astype(float) / 86_400 / _DAYS_PER_YEAR


def _scale_shares(set_scale: Any, axis: Any, means: Any) -> None:
    """Logarithmic where the means span a factor of 20, and linear next to 0 so that it shows."""
    positive = means[means > 0]
    if positive.size and positive.max() > 20 * positive.min():
        smallest = max(positive.min(), positive.max() / 1000)
        set_scale("symlog", linthresh=10 ** math.floor(math.log10(smallest)), linscale=0.8)
        axis.set_major_formatter(style.PLAIN_NUMBERS)
