"""What a search has tried: cost against risk, and where each lever has settled."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter, PercentFormatter

from ...analysis.decision import Case
from ...optimisation.record import Record
from .style import BLUE, GREY, MANY, ORANGE, PLAIN_NUMBERS, add_legend, panels, wrapped

_MILLION = 1e6
_MARKERS = "osD^vP<>Xph"


def cost_against_risk(record: Record, final: Case, best: str, unit: str) -> Figure:
    figure, axes = panels(2, 2, 4.0, sharex=True)
    money, status = axes
    latest = {at: s for one in record.rounds for at, s in zip(one.options, one.scores, strict=True)}
    last = set(record.rounds[-1].options)
    groups: dict[str, tuple[set[int], dict[str, Any]]] = {
        "dropped early": (latest.keys() - last, {"marker": ".", "alpha": 0.45}),
        "in the last round": (last, {"marker": "o", "markerfacecolor": "none"}),
    }
    for label, (options, look) in groups.items():
        if scores := [latest[at] for at in sorted(options)]:
            value, cost, keeps, _ = np.transpose(scores)
            look = {"linestyle": "none", "color": GREY, "markersize": 5, **look}
            money.plot(cost / _MILLION, -(value + cost) / _MILLION, label=label, **look)
            status.plot(cost / _MILLION, 1 - keeps, **look)
    for number, name in enumerate(final.names):
        one = {key: values[number] for key, values in final.choice.by_option.items()}
        cost = one["extra_cost_mean"] / _MILLION
        ends = [-one[f"benefit_{end}"] / _MILLION for end in ("mean", "low", "high")]
        colour = "k" if name == record.definition["reference"] else MANY[(number - 1) % 6]
        marker, size = ("*", 14) if name == best else (_MARKERS[number % len(_MARKERS)], 7)
        look = {"linestyle": "none", "color": colour, "marker": marker, "markersize": size}
        money.vlines(cost, *ends[1:], color=colour, linewidth=1.2)
        money.plot(cost, ends[0], label=name, **look)
        status.plot(cost, 1 - one["keeps_status"], **look)
        if name == best:
            _equal_value(money, cost, ends[0])
    money.set(title="Risk to the herds", ylabel=f"Extra losses to the disease, {unit}")
    status.set(title="Risk to the free status", ylabel="Seeds without it", ylim=(-0.04, 1.04))
    status.yaxis.set_major_formatter(PercentFormatter(1, symbol=" %"))
    for axis in axes:
        axis.set_xlabel(f"Extra cost of control, {unit}")
    add_legend(axes)
    return figure


def _equal_value(axis: Any, cost: float, losses: float) -> None:
    look = {"color": GREY, "linestyle": ":", "linewidth": 1}
    axis.axline((cost, losses), slope=-1, label="as good as the star", **look)


def levers_by_round(record: Record, best: dict[str, float]) -> Figure:
    levers = record.definition["levers"]
    figure, axes = panels(len(levers), 4, 2.3, sharex=True)
    for axis, (key, limits) in zip(axes, levers.items(), strict=True):
        for number, one in enumerate(record.rounds, 1):
            values = [record.options[at][key] for at in one.options]
            across = number + np.linspace(-0.25, 0.25, len(values))
            axis.plot(across, values, ".", color=BLUE, alpha=0.5, label="an option")
        axis.axhline(best[key], color=ORANGE, linestyle="--", label="the best finalist")
        if limits["distribution"] == "loguniform":
            axis.set_yscale("log")
            steps = (1,) if limits["max"] > 100 * limits["min"] else (1, 2, 5)
            axis.yaxis.set_major_locator(LogLocator(subs=steps))
            axis.yaxis.set_minor_formatter(NullFormatter())
            axis.yaxis.set_major_formatter(PLAIN_NUMBERS)
        axis.update_datalim([(1, limits["min"]), (1, limits["max"])])
        title = wrapped(key.removeprefix("strategies.").replace(".", ". "), 25, 3)
        axis.set(title=title.replace(". ", "."), xticks=range(1, len(record.rounds) + 1))
    for axis in axes[-axes[0].get_gridspec().ncols :]:
        axis.set_xlabel("Round")
    add_legend(axes)
    return figure
