"""Farms where they lie. The farms themselves are the only background."""

from typing import TYPE_CHECKING, Any

import numpy as np
import xarray as xr
from matplotlib.collections import LineCollection
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure

from ...store.settings import study_of
from ...store.variables import COMPLETE
from ...study.study import SEED, TIME
from ..text.rows import Row
from .style import BLUE, GREY, ORANGE, panels, wrapped

if TYPE_CHECKING:
    from ...outbreak.tracing import Trace

_RISK = LinearSegmentedColormap.from_list("risk", ["#dddddd", "#F0A030", ORANGE, "#400000"])
_DATES = 4
_MOST_ROWS = 4


def draw_chains(axis: Any, found: "Trace", places: dict[Any, tuple[float, float]]) -> None:
    axis.scatter(*np.array(list(places.values())).T, s=3, color="#cccccc", rasterized=True)
    steps = found.origins.dropna(subset="from_farm").rename(columns={"from_farm": "via"})
    kinds = (
        ("ingoing chain", found.ingoing, BLUE, "o", 0.5),
        ("outgoing chain", found.outgoing, ORANGE, "s", 0.5),
        ("path of the infection", steps, "black", "x", 1.6),
    )
    unplaced = set()
    for label, chain, colour, marker, width in kinds:
        links = list(zip(chain.farm, chain.via, strict=True))
        unplaced |= {farm for link in links for farm in link if farm not in places}
        lines = [[places[a], places[b]] for a, b in links if a in places and b in places]
        points = [places[farm] for farm in {farm for link in links for farm in link} & set(places)]
        if points:
            axis.add_collection(LineCollection(lines, colors=colour, linewidths=width, alpha=0.7))
            axis.scatter(
                *np.array(sorted(points)).T, s=14, color=colour, marker=marker, label=label
            )
    own = {"marker": "*", "color": "gold", "edgecolor": "black", "zorder": 3}
    axis.scatter(*places[found.farm], s=220, label=f"farm {found.farm}", **own)
    left_out = f"; {len(unplaced):,} without coordinates are not shown" if unplaced else ""
    axis.set(aspect="equal", xlabel="km east", ylabel="km north", title=f"The farms{left_out}")
    axis.legend(loc="center left", bbox_to_anchor=(1, 0.5))


def has_a_map(study: xr.Dataset) -> bool:
    return "farm" in study.dims and bool(study_of(study).jobs[0].population.places)


def farm_risk(study: xr.Dataset, rows: list[Row], ax: Any = None) -> Figure:
    """A row of maps for each of the first scenarios, from its first change to its end."""
    plan, rows = study_of(study), [row for row in rows if row["seeds"]][:_MOST_ROWS]
    days = study[TIME].values
    start = min((row.changes[1][0] for row in rows if len(row.changes) > 1), default=days[0])
    shown = np.unique(np.linspace(np.searchsorted(days, start), len(days) - 1, _DATES).astype(int))
    places = plan.jobs[0].population.places
    assert places is not None
    labels = {label: i for i, label in enumerate(plan.jobs[0].population.labels)}
    points = places.on_a_map()[[labels[farm] for farm in study["farm"].values.tolist()]]
    figure, flat = panels(len(rows) * len(shown), len(shown), 2.15, ax, sharex=True, sharey=True)
    grid = np.reshape(flat, (len(rows), -1))
    for row, axes in zip(rows, grid, strict=True):
        runs = row.pick(study)
        runs = runs.isel({TIME: shown, SEED: runs[COMPLETE].values})
        percent = 100 * (runs["farm_persistently_infected"] > 0).mean(SEED).values
        for axis, values, date in zip(axes, percent, runs["date"].values, strict=True):
            order = np.argsort(values, kind="stable")
            size = float(np.clip(9000 / len(points), 1, 30))
            dots = axis.scatter(
                *points[order].T,
                c=values[order],
                s=size,
                cmap=_RISK,
                vmin=0,
                vmax=100,
                rasterized=True,
            )
            axis.set(aspect="equal", title=np.datetime_as_string(date, "D"))
            axis.tick_params(colors=GREY)
        axes[0].set_ylabel(wrapped(f"{row.name}: {row.description}", 28))
    for axis in grid[-1]:
        axis.set_xlabel("km")
    figure.colorbar(dots, ax=grid, label="Seeds with a PI on the farm, %", shrink=0.8)
    return figure
