"""The HTML report of a study or of a sensitivity analysis."""

import os
import re
from dataclasses import replace
from pathlib import Path
from typing import Any

import xarray as xr
import yaml

from ...analysis import caveats
from ...analysis.fit_warnings import AFit
from ...analysis.options import SummaryOptions
from ...analysis.periods import last_date
from ...analysis.prices import revalued
from ...analysis.registry import Further
from ...analysis.runs import AStudy
from ...errors import InputError
from ...storage import local_path
from ...store.settings import study_of
from ...study.study import SEED
from ...words import counted
from ..figures.style import rendered, styled
from ..files import check_output, write_whole
from ..text.provenance import provenance
from .fit import fit_page, fitted_settings
from .page import SIGNATURE, Page, Section, as_html
from .search import with_search
from .study import study_page


def report(
    study: AStudy | AFit,
    path: str | os.PathLike[str],
    options: SummaryOptions | None = None,
    *,
    figures: str | os.PathLike[str] | None = None,
    outcomes: Further = (),
) -> None:
    """Write one HTML file that needs nothing else.

    Args:
        study: A study, a sensitivity analysis or a fit.
        path: The file. Only an earlier report is overwritten.
        options, outcomes: As for `summary`.
        figures: A folder for each figure as SVG and PNG.
    Returns:
        Nothing.
    Example:
        >>> bvd.report(study, "report.html", outcomes={"born": lambda run: run.pi_births.sum()})
    """
    file, options = Path(path), options or SummaryOptions()
    check_output(file, SIGNATURE)
    if figures is not None and local_path(figures).is_file():
        raise InputError(f"{figures} is a file; the figures need a folder")
    with styled():
        page, settings = _page_of(study, options, outcomes)
        configuration = yaml.safe_dump(
            settings, default_flow_style=None, allow_unicode=True, sort_keys=False
        )
        write_whole(file, as_html(page, configuration).encode(errors="replace"))
        if figures is not None:
            _save_figures(page, Path(figures))


def _page_of(
    study: xr.Dataset | xr.DataTree, options: SummaryOptions, further: Further
) -> tuple[Page, Any]:
    """With the settings behind it."""
    if isinstance(study, xr.DataTree):
        if options != SummaryOptions() or further:
            raise InputError("a fit is reported without options or outcomes")
        return fit_page(study), fitted_settings(study)
    plan = study_of(study)
    if plan.design and options != SummaryOptions():
        raise InputError("a sensitivity analysis is reported as it was designed, without options")
    settings = revalued(plan.settings, options.settings)
    farms = " ".join(dict.fromkeys(f"{job.population.description}." for job in plan.jobs))
    span = f"from {settings.calendar.date_of(0)} to {last_date(study)}"
    lead = f"{counted(study.sizes[SEED], 'seed')}, {span}. Farms: {farms}"
    page = (
        _sensitivity_page(study, further, lead)
        if plan.design
        else with_search(study_page(study, options, further, lead), study, options)
    )
    used = Section("Settings and versions", tables=provenance(study, plan, settings))
    notes = [
        *page.notes,
        *caveats.basis(study),
        "Some prices are assumptions; the table of prices marks them.",
    ]
    return replace(page, notes=notes, sections=[*page.sections, used]), settings.plain()


def _save_figures(page: Page, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for section in page.sections:
        for form in ("svg", "png"):
            if section.figure is not None:
                write_whole(folder / f"{section.name}.{form}", rendered(section.figure, form))


def _sensitivity_page(study: xr.Dataset, further: Further, lead: str) -> Page:
    from ...uncertainty.indices import sensitivity_indices  # SALib is slow to import
    from ..figures.sensitivity import figure_for
    from ..text.sensitivity import ranked, ranking_table, reading

    indices = sensitivity_indices(study)
    results = [*ranked(indices), *(ranked(sensitivity_indices(study, further)) if further else ())]
    sections = [
        Section(
            title,
            re.sub(r"\W", "_", result["outcome"].item()) + f"-{number}",
            None if result["constant"] else figure_for(result),
            "The dummy factor changes only the random numbers.",
            [replace(ranking_table(title, result), title="Factors by influence")],
        )
        for number, (title, result) in enumerate(results, 1)
    ]
    findings = {"": [f"{title}: {reading(result)}" for title, result in results]}
    method = f"Method {indices.attrs['method']}, {study.sizes['sample']:,} samples, each on"
    return Page(
        "Sensitivity analysis", f"{method} {lead}", findings, caveats.of_runs(study), sections
    )
