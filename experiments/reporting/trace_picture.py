"""A trace as tables and as a picture."""

from typing import Any

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ..outbreak.origins import BOUGHT_DAM, BOUGHT_PI, BOUGHT_TI
from ..outbreak.records import Replay
from ..outbreak.tracing import Trace
from ..words import counted
from .formats import Table
from .style import BLUE, GREY, ORANGE, PLAIN_NUMBERS, WIDTH

_MOST_ROWS = 30
_MOST_IN_A_COLUMN = 14
_MARKERS = {BOUGHT_PI: "o", BOUGHT_TI: "^", BOUGHT_DAM: "s"}
_NO_INFECTION = "The farm has had no infection within the replay by this day."


def trace_tables(found: Trace, replay: Replay) -> list[Table]:
    def when(day: Any) -> list[str]:
        return [f"{day:,.0f}", replay.date(day)]

    def chain(title: str, contacts: pd.DataFrame, link: str) -> Table:
        shown = contacts.head(_MOST_ROWS).itertuples()
        rows = [[str(c.farm), str(c.via), str(c.steps), *when(c.day)] for c in shown]
        more = len(contacts) - len(rows)
        caption = f"And {more:,} more; bvd_experiments.trace returns all." if more else ""
        header = ["farm", link, "steps", "day", "date"]
        return Table(
            f"{title}: {counted(len(contacts), 'farm')}",
            header,
            rows,
            2,
            caption if rows else "None.",
        )

    steps = [
        [
            str(s.path),
            str(s.route),
            "" if s.from_farm is None else str(s.from_farm),
            str(s.farm),
            str(s.animal),
            *when(s.day),
        ]
        for s in found.origins.itertuples()
    ]
    first, last = found.contact_window
    return [
        Table(
            f"Where the infection of farm {found.farm} came from",
            ["path", "route", "from farm", "to farm", "animal", "day", "date"],
            steps,
            4,
            _traced_cases(found, replay),
        ),
        chain(
            f"Ingoing contact chain, days {first:,g} to {found.day:,g}", found.ingoing, "sold to"
        ),
        chain(
            f"Outgoing contact chain, days {found.day:,g} to {last:,g}",
            found.outgoing,
            "bought from",
        ),
    ]


def _traced_cases(found: Trace, replay: Replay) -> str:
    if found.origins.empty:
        return _NO_INFECTION
    last = found.origins.last_case.max()
    if last == found.day:
        return "The paths of its PI animals on the day, and of its latest case."
    return f"It has no PI on the day. Its latest case was on day {last:,.0f} ({replay.date(last)})."


def trace_figure(found: Trace, replay: Replay) -> Figure:
    farms = list(dict.fromkeys(found.origins.farm))
    heights = [max(1.6, 0.9 + 0.24 * len(farms)), 3.8]
    figure = Figure(figsize=(WIDTH, sum(heights) + 0.5))
    top, bottom = figure.subfigures(2, squeeze=False, height_ratios=heights).flat
    figure.suptitle(
        f"Farm {found.farm} on day {found.day:,g} ({replay.date(found.day)})", fontsize=11
    )
    _draw_origins(top.subplots(), found, farms)
    _draw_contacts(bottom.subplots(), found)
    return figure


def _draw_origins(axis: Any, found: Trace, farms: list[Any]) -> None:
    axis.set_title("Where the infection came from")
    if not farms:
        axis.text(0.5, 0.5, _NO_INFECTION, ha="center", transform=axis.transAxes)
        axis.set_axis_off()
        return
    legend = {}
    for _, path in found.origins.groupby("path"):
        rows = [farms.index(farm) for farm in path.farm]
        days = [*path.day, path.last_case.max()]
        axis.step(days, [*rows, rows[-1]], where="post", color=GREY, linewidth=1)
        for day, row, route in zip(path.day, rows, path.route, strict=True):
            origin = {
                "marker": "*" if route.startswith("present") else "D",
                "color": ORANGE,
                "markersize": 8,
            }
            look = {"marker": _MARKERS[route], "color": BLUE} if route in _MARKERS else origin
            (legend[route],) = axis.plot(day, row, linestyle="none", **look)
    axis.axvline(found.day, color="black", linestyle=":", linewidth=0.8)
    axis.set_yticks(range(len(farms)), [f"farm {farm}" for farm in farms])
    axis.set(xlabel="Day", ylim=(len(farms) - 0.4, -0.6))
    axis.xaxis.set_major_formatter(PLAIN_NUMBERS)
    axis.legend(legend.values(), legend.keys(), loc="center left", bbox_to_anchor=(1, 0.5))


def _draw_contacts(axis: Any, found: Trace) -> None:
    first, last = found.contact_window
    axis.set_title(
        f"Contact chains: {counted(len(found.ingoing), 'farm')} ingoing "
        f"from day {first:,g} (left), "
        f"{len(found.outgoing):,} outgoing to day {last:,g} (right)"
    )
    box = {"boxstyle": "round", "facecolor": "white"}
    centre = {"ha": "center", "va": "center"}
    reach = 1
    for side, chain in (-1, found.ingoing), (1, found.outgoing):
        places = {found.farm: (0.0, 0.0)}
        for _, column in chain.groupby("steps"):
            steps = int(column.steps.iloc[0])
            linked = sorted(
                (c for c in column.itertuples() if c.via in places), key=lambda c: places[c.via][1]
            )
            shown, reach = linked[:_MOST_IN_A_COLUMN], max(reach, steps)
            for position, contact in enumerate(shown):
                places[contact.farm] = place = side * steps, (position + 0.5) / len(shown) - 0.5
                axis.add_line(
                    Line2D(*zip(place, places[contact.via], strict=True), color=GREY, linewidth=0.7)
                )
                axis.text(
                    *place, str(contact.farm), fontsize=8, bbox=box | {"edgecolor": BLUE}, **centre
                )
            if len(column) > len(shown):
                axis.text(
                    side * steps, -0.56, f"+{len(column) - len(shown):,} more", fontsize=8, **centre
                )
    axis.text(
        0,
        0,
        str(found.farm),
        weight="bold",
        bbox=box | {"edgecolor": ORANGE, "linewidth": 2},
        **centre,
    )
    axis.set_xticks(range(-reach, reach + 1), [str(abs(step)) for step in range(-reach, reach + 1)])
    axis.set(xlim=(-reach - 0.5, reach + 0.5), ylim=(-0.62, 0.55), yticks=[])
    axis.set_xlabel("Moves away from the farm; animals move from left to right")
    axis.spines["left"].set_visible(False)
    axis.grid(False)
