"""The options of a round or of the final, weighed by the rules of a decision."""

import xarray as xr

from ..analysis.decision import Case, cases_of
from ..analysis.options import SummaryOptions
from ..analysis.valuing import day_to_decide, reference_of, runs_from
from .racing import Score


def weighed(study: xr.Dataset, options: SummaryOptions, day: float | None = None) -> Case | None:
    """None if no seed has all its runs yet."""
    settings, day = options.settings, day_to_decide(study) if day is None else day
    reference = reference_of(study, options.reference, settings)
    case: Case | None = cases_of(
        study, runs_from(study, settings, day), settings, day, reference
    ).item()
    return case


def score_of(case: Case, name: str) -> Score:
    at, found = case.names.index(name), case.choice.by_option
    return Score(
        float(found["net_value_mean"][at]),
        float(found["extra_cost_mean"][at]),
        float(found["keeps_status"][at]),
        bool(case.choice.competes[at]),
    )


def scores(study: xr.Dataset, options: list[str], day: float) -> list[Score]:
    case = weighed(study, SummaryOptions(), day)
    assert case is not None, "a round is scored when it is complete"
    return [score_of(case, name) for name in options]
