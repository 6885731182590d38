"""What a report was made from: prices, settings and versions."""

import platform
from importlib.metadata import version

import xarray as xr

from bvd_conf.schema.economics import PAID
from bvd_conf.schema.settings import Settings

from ...config.comments import default_comments
from ...config.compose import compose
from ...study.keys import flatten, part
from ...study.study import SEED, Study, name_run
from .formats import Table

_LIBRARIES = ("bvd", "numba", "numpy", "xarray", "zarr")
_MOST_JOBS_LISTED = 8


def provenance(study: xr.Dataset, plan: Study, settings: Settings) -> list[Table]:
    defaults = part(Settings, compose([])[0].config)
    tables = [_prices(settings, defaults, plan)]
    if plan.design:
        ranges = [
            [key, ", ".join(f"{name} {value}" for name, value in factor.items())]
            for key, factor in plan.design.factors.items()
        ]
        tables.append(Table("Factors", ["factor", "distribution"], ranges, 2))
    timelines = [
        [
            name,
            ", ".join(
                f"{strategy} from {settings.calendar.date_of(day)}"
                for day, strategy in settings.phases(name)
            ),
        ]
        for name in settings.scenarios
    ]
    calendar = f"Day {settings.calendar.day:,} is {settings.calendar.date}."
    tables.append(
        Table("Strategies in force", [plan.scenario_dim, "strategies"], timelines, 2, calendar)
    )
    tables.append(_departures(plan, defaults))
    seeds = study[SEED].values.tolist()
    versions = [
        [
            "runs made with",
            f"bvd {study.attrs['bvd_version']}, store format {study.attrs['store_format']}",
        ],
        ["seeds", ", ".join(map(str, seeds if len(seeds) < 6 else [*seeds[:3], "…", seeds[-1]]))],
        [
            "report made with",
            ", ".join(
                [
                    *(f"{name} {version(name)}" for name in _LIBRARIES),
                    f"Python {platform.python_version()}",
                ]
            ),
        ],
    ]
    return [*tables, Table("Versions", ["", ""], versions, 2)]


def _prices(settings: Settings, defaults: Settings, plan: Study) -> Table:
    varied = {*plan.jobs[0].labels, *(plan.design.factors if plan.design else ())}
    comments, rows = default_comments(), []
    for name in PAID:
        is_default = getattr(settings.prices, name) == getattr(defaults.prices, name)
        comment, (low, *more) = comments[f"prices.{name}"], settings.prices.corners(name)
        source = (
            comment.above if is_default else "Set by the user, or stored by an earlier version."
        )
        cells = [source, f"{settings.prices.mean(name):,.2f}"]
        cells.append(f"{low:,.2f} to {more[-1]:,.2f}" if more else "fixed")
        if f"prices.{name}" in varied:
            cells = ["Varied in this study.", "", ""]
        rows.append([f"{name}: {comment.beside}", *cells])
    title, caption = f"Prices, {settings.economics.currency}", "The discount rate is an assumption."
    return Table(title, ["price", "source", "mean", "range"], rows, 2, caption)


def _departures(plan: Study, defaults: Settings) -> Table:
    standard = dict(flatten(defaults.plain()))
    rows = [
        [name_run(job.labels) or "all", key, str(value), str(standard.get(key, ""))]
        for job in plan.jobs[:_MOST_JOBS_LISTED]
        for key, value in flatten(job.settings.plain())
        if standard.get(key, [] if key == "introduce" else None) != value
        and not key.startswith(("scenarios.", "population.classes", "prices."))
        and key not in (plan.draws.keys if plan.draws else ())
    ]
    caption = "" if rows else "All settings have their default values."
    return Table(
        "Settings that differ from the defaults",
        ["runs", "key", "value", "default"],
        rows,
        4,
        caption,
    )
