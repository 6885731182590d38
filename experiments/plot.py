"""The figures of the reports, one by one.

Each takes `ax`: a list of Matplotlib axes, one for each panel, or a single axis. The curves of
`prevalence` and `eradication` share a single axis; other figures divide its place among their
panels. Without `ax` they make a new figure. Of a sweep, they show the first setting.
"""

import functools
from typing import Any, cast

import xarray as xr
from matplotlib.figure import Figure

from .analysis import outcomes, switching
from .analysis.caveats import completeness
from .analysis.decision import Case
from .analysis.fit_warnings import AFit
from .analysis.options import SummaryOptions
from .analysis.periods import check_interval, interval_of
from .analysis.runs import AStudy, reduce_together
from .analysis.summary import analyse, summary
from .errors import Function, InputError, checking
from .reporting.figures import decision, maps, observed
from .reporting.figures import study as figures
from .reporting.figures.style import styled
from .reporting.text.decision import cases_among
from .reporting.text.formats import in_millions
from .reporting.text.rows import Row, groups_of, rows_of
from .store.settings import study_of
from .store.variables import COMPLETE
from .study.study import NO_CONTROL, SEED

__all__: list[str] = []


def _public(draw: Function) -> Function:
    @functools.wraps(draw)
    def in_style(*arguments: Any, **keywords: Any) -> Figure:
        with styled():
            figure: Figure = draw(*arguments, **keywords)
            figure.draw_without_rendering()  # ticks take their style when first drawn
        return figure

    __all__.append(draw.__name__)
    return checking(cast(Function, in_style))


@_public
def prevalence(study: AStudy, *, ax: Any = None) -> Figure:
    """PI animals over time, for each scenario.

    Args:
        study: A study of scenarios.
        ax: Matplotlib axes to draw into.
    Returns:
        The figure.
    Example:
        >>> figure = bvd.plot.prevalence(study)
    """
    rows = _first_group(study)
    runs = outcomes.prevalence(study, step=figures.curve_step(study)).pi_percent
    return figures.over_time(study, rows, runs, NO_CONTROL, ax)


@_public
def eradication(study: AStudy, options: SummaryOptions | None = None, *, ax: Any = None) -> Figure:
    """The share of seeds that have become free, over time.

    Args:
        study: A study of scenarios.
        options: As for `summary`.
        ax: Matplotlib axes to draw into.
    Returns:
        The figure.
    Example:
        >>> figure = bvd.plot.eradication(study, bvd.SummaryOptions(lasting_days=730))
    """
    rows, days = _first_group(study), (options or SummaryOptions()).lasting_days
    return figures.eradication(study, rows, outcomes.outcomes(study, lasting_days=days), ax)


@_public
def strategies(study: AStudy, *, ax: Any = None) -> Figure:
    """The share of seeds under each strategy, over time; from the first switch on, if any.

    Args:
        study: A study of scenarios.
        ax: Matplotlib axes to draw into.
    Returns:
        The figure.
    Example:
        >>> figure = bvd.plot.strategies(study)
    """
    rows, shares = (
        _first_group(study),
        switching.shares_in_force(study, switching.first_watched(study) or 0),
    )
    return figures.in_force(study, rows, reduce_together(study, shares)[0].share, ax)


@_public
def comparison(study: AStudy, options: SummaryOptions | None = None, *, ax: Any = None) -> Figure:
    """Final prevalence, freedom and net value, side by side.

    Args:
        study: A study of scenarios.
        options: As for `summary`.
        ax: Matplotlib axes to draw into.
    Returns:
        The figure.
    Example:
        >>> figure = bvd.plot.comparison(study)
    """
    found = summary(study, options)
    return figures.side_by_side(_first_group(study, found), found.attrs, ax)


@_public
def costs(study: AStudy, options: SummaryOptions | None = None, *, ax: Any = None) -> Figure:
    """Each scenario's extra cost against the losses that it avoids.

    Args:
        study: A study with its reference and another scenario.
        options: As for `summary`.
        ax: A Matplotlib axis to draw into.
    Returns:
        The figure.
    Example:
        >>> figure = bvd.plot.costs(study, bvd.SummaryOptions(reference="history"))
    """
    check_interval(interval_of(study), "costs")
    rows = _first_group(study, found := summary(study, options))
    _need(figures.costed_reference(rows, found), "costs of the reference and of another scenario")
    return figures.costs_against_benefits(rows, in_millions(found.attrs), ax)


@_public
def horizon(study: AStudy, options: SummaryOptions | None = None, *, ax: Any = None) -> Figure:
    """Each option's net value against the year in which the counting stops.

    Args:
        study: A study whose scenarios differ.
        options: As for `summary`.
        ax: A Matplotlib axis to draw into.
    Returns:
        The figure.
    Example:
        >>> figure = bvd.plot.horizon(study)
    """
    return decision.against_horizon(study, *_first_case(study, options), ax)


@_public
def risk(study: AStudy, options: SummaryOptions | None = None, *, ax: Any = None) -> Figure:
    """Each option's cost of control against its losses in the worst 5 % of runs and prices.

    Args:
        study: A study whose scenarios differ.
        options: As for `summary`.
        ax: A Matplotlib axis to draw into.
    Returns:
        The figure.
    Example:
        >>> figure = bvd.plot.risk(study)
    """
    return decision.cost_against_risk(*_first_case(study, options), ax)


@_public
def surveillance(study: AStudy, *, ax: Any = None) -> Figure:
    """The observations over the runs.

    Args:
        study: A study with observations.
        ax: Matplotlib axes to draw into.
    Returns:
        The figure.
    Example:
        >>> figure = bvd.plot.surveillance(study)
    """
    _need(study_of(study).observations, "a study with observations")
    return observed.surveillance_figure(study, _rows(study), ax)


@_public
def farms(study: AStudy, *, ax: Any = None) -> Figure:
    """Maps of each farm's probability of having a PI animal.

    Args:
        study: A study with `record.farms=true`, of farms with coordinates.
        ax: Matplotlib axes to draw into.
    Returns:
        The figure.
    Example:
        >>> figure = bvd.plot.farms(study)
    """
    _need(maps.has_a_map(study), "record.farms=true, and farms with coordinates")
    return maps.farm_risk(study, _rows(study), ax)


@_public
def sensitivity(study: AStudy, outcome: str, *, ax: Any = None) -> Figure:
    """The factors by their influence on an outcome, in the first scenario in which it varies.

    Args:
        study: As `bvd.sensitivity` returns it.
        outcome: Its name.
        ax: Matplotlib axes to draw into.
    Returns:
        The figure.
    Example:
        >>> figure = bvd.plot.sensitivity(design, "infections")
    """
    from .reporting.figures.sensitivity import figure_for
    from .reporting.text.sensitivity import ranked
    from .uncertainty.indices import sensitivity_indices  # SALib is slow to import

    varied = [one for _, one in ranked(sensitivity_indices(study, outcome)) if not one["constant"]]
    _need(varied, "a design in which that outcome varies")
    return figure_for(varied[0], ax)


@_public
def fit(result: AFit, *, ax: Any = None) -> Figure:
    """The observations over the predictive runs, with the held-out years marked.

    Args:
        result: A fit.
        ax: Matplotlib axes to draw into.
    Returns:
        The figure.
    Example:
        >>> figure = bvd.plot.fit(fit)
    """
    return observed.fit_figure(result, ax=ax)


@_public
def posterior(result: AFit, *, ax: Any = None) -> Figure:
    """Each parameter's prior and posterior.

    Args:
        result: A fit.
        ax: Matplotlib axes to draw into.
    Returns:
        The figure.
    Example:
        >>> figure = bvd.plot.posterior(fit)
    """
    return observed.posterior_figure(result, ax)


def _need(present: object, what: str) -> None:
    if not present:
        raise InputError(f"this figure needs {what}")


def _first_case(study: xr.Dataset, options: SummaryOptions | None) -> tuple[Case, dict[Any, Any]]:
    check_interval(interval_of(study), "costs")
    analysis = analyse(study, options or SummaryOptions())
    cases = cases_among(_rows(study, analysis.summary), analysis)
    _need(cases, "scenarios that differ within the runs")
    return cases[0][0], analysis.summary.attrs


def _rows(study: xr.Dataset, values: xr.Dataset | None = None) -> list[Row]:
    _need(study_of(study).design is None, "a study of scenarios")
    completeness(study)
    return rows_of(values or study[COMPLETE].sum(SEED).to_dataset(name="seeds"), study)


def _first_group(study: xr.Dataset, values: xr.Dataset | None = None) -> list[Row]:
    return next(iter(groups_of(_rows(study, values)).values()))[: figures.MOST_PANELS]
