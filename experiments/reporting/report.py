"""The HTML report of a study or of a sensitivity analysis."""

import os
import platform
from dataclasses import replace
from importlib.metadata import version
from pathlib import Path

import xarray as xr
import yaml

from bvd_conf.schema.economics import Prices
from bvd_conf.schema.settings import Settings

from ..analysis.economics import revalued
from ..analysis.summary import NOT_CALIBRATED, SummaryOptions
from ..config.compose import compose
from ..errors import InputError
from ..store.reading import study_of
from ..study.keys import flatten, part
from ..study.study import SEED, Study, name_run
from ..words import counted
from .files import check_output, write_whole
from .formats import Table
from .page import SIGNATURE, Page, Section, as_html
from .study_page import study_page
from .style import rendered, styled

_LIBRARIES = ("bvd", "numba", "numpy", "xarray", "zarr")
_MOST_JOBS_LISTED = 8


def report(
    study: xr.Dataset,
    path: str | os.PathLike[str],
    options: SummaryOptions | None = None,
    *,
    figures: str | os.PathLike[str] | None = None,
) -> None:
    """Write one self-contained HTML file, and each figure as SVG and PNG to `figures`."""
    file, options, plan = Path(path), options or SummaryOptions(), study_of(study)
    check_output(file, SIGNATURE)
    if figures is not None and Path(figures).is_file():
        raise InputError(f"{figures} is a file; the figures need a folder")
    if plan.design and options != SummaryOptions():
        raise InputError("a sensitivity analysis is reported as it was designed, without options")
    settings = revalued(plan.settings, options.settings)
    farms = " ".join(dict.fromkeys(f"{job.population.description}." for job in plan.jobs))
    lead = f"{counted(study.sizes[SEED], 'seed')} of {settings.days:,} days. Farms: {farms}"
    with styled():
        page = _sensitivity_page(study, lead) if plan.design else study_page(study, options, lead)
        used = Section("Settings and versions", tables=_provenance(study, plan, settings))
        assumed = "Some prices are assumptions; the table of prices marks them."
        page = replace(
            page, notes=[*page.notes, NOT_CALIBRATED, assumed], sections=[*page.sections, used]
        )
        configuration = yaml.safe_dump(
            settings.plain(), default_flow_style=None, allow_unicode=True, sort_keys=False
        )
        write_whole(file, as_html(page, configuration).encode(errors="replace"))
        if figures is not None:
            _save_figures(page, Path(figures))


def _save_figures(page: Page, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for section in page.sections:
        for form in ("svg", "png"):
            if section.figure is not None:
                write_whole(folder / f"{section.name}.{form}", rendered(section.figure, form))


def _sensitivity_page(study: xr.Dataset, lead: str) -> Page:
    from ..uncertainty.indices import sensitivity_indices  # SALib is slow to import
    from .sensitivity_figures import figure_for
    from .sensitivity_text import ranked, ranking_table, reading

    indices = sensitivity_indices(study)
    results = list(ranked(indices))
    sections = [
        Section(
            title,
            f"{result['outcome'].item()}-{number}",
            None if result["constant"] else figure_for(result),
            "The dummy factor changes only the random numbers.",
            [replace(ranking_table(title, result), title="Factors by influence")],
        )
        for number, (title, result) in enumerate(results, 1)
    ]
    findings = {"": [f"{title}: {reading(result)}" for title, result in results]}
    method = f"Method {indices.attrs['method']}, {study.sizes['sample']:,} samples, each on"
    return Page("Sensitivity analysis", f"{method} {lead}", findings, [], sections)


def _provenance(study: xr.Dataset, plan: Study, settings: Settings) -> list[Table]:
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
            ", ".join(f"{strategy} from day {day:,g}" for day, strategy in settings.phases(name)),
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
    rows = []
    for name, field in Prices.model_fields.items():
        euros = getattr(settings.prices, name)
        source = field.description if euros == getattr(defaults.prices, name) else "set by the user"
        is_varied = f"prices.{name}" in varied
        rows.append(
            [name, *(["varied in this study", ""] if is_varied else [str(source), f"{euros:,.2f}"])]
        )
    return Table(
        "Prices", ["price", "source", "€"], rows, 2, "The discount rate is an assumption too."
    )


def _departures(plan: Study, defaults: Settings) -> Table:
    standard = dict(flatten(defaults.plain()))
    rows = [
        [name_run(job.labels) or "all", key, str(value), str(standard.get(key, ""))]
        for job in plan.jobs[:_MOST_JOBS_LISTED]
        for key, value in flatten(job.settings.plain())
        if standard.get(key, [] if key == "introduce" else None) != value
        and not key.startswith(("scenarios.", "population.classes"))
    ]
    caption = "" if rows else "All settings have their default values."
    return Table(
        "Settings that differ from the defaults",
        ["runs", "key", "value", "default"],
        rows,
        4,
        caption,
    )
