"""All statistics of a study in one dataset."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import xarray as xr

from ..errors import InputError
from ..store.reading import study_of
from ..store.variables import COMPLETE
from ..study.study import NO_CONTROL, SEED, TIME
from . import economics, statistics
from .intervals import mean_with_interval
from .outcomes import CURVE, FINAL_DAYS, LASTING_DAYS, outcomes_with_curve
from .runs import date_of, day_of
from .statistics import MissingReferenceError

NOT_CALIBRATED = (
    "The model's defaults are those of the published paper. They are not calibrated to Germany's "
    "surveillance figures, and give far more PI calves than were found."
)


@dataclass(frozen=True, kw_only=True)
class SummaryOptions:
    reference: str | None = None  # None: scenario or strategy 1, if the study has it
    by: datetime.date | None = None  # None: the end of the costed period, or of the runs
    final_days: float = FINAL_DAYS
    lasting_days: float = LASTING_DAYS
    precision: float = statistics.PRECISION
    probability_precision: float = statistics.PROBABILITY_PRECISION
    settings: Mapping[str, float] = field(default_factory=dict)  # prices.* and economics.*


def summary(study: xr.Dataset, options: SummaryOptions | None = None) -> xr.Dataset:
    """Prevalence, eradication, differences, costs and seeds needed, over the complete runs.

    The attribute `notes` lists what a reader must know: missing runs, parts left out.
    """
    return summary_with_runs(study, options or SummaryOptions())[0]


def summary_with_runs(
    study: xr.Dataset, options: SummaryOptions, step: float | None = None
) -> tuple[xr.Dataset, xr.Dataset]:
    """The summary, and `outcomes_with_curve` of the single runs behind it."""
    valuation = economics.revalued(study_of(study).settings, options.settings).economics
    seeds, notes = complete_seeds(study)
    by_day = _deadline(study, options.by, valuation.last_year)
    reference = NO_CONTROL if options.reference is None else str(options.reference)
    with_curve = outcomes_with_curve(study, options.final_days, options.lasting_days, step)
    runs = with_curve.drop_vars([CURVE, TIME], errors="ignore")
    parts = [
        xr.Dataset({"seeds": seeds}),
        statistics.ensemble(runs),
        statistics.eradication(runs, by_day=by_day),
        statistics.seeds_needed(
            runs, precision=options.precision, probability_precision=options.probability_precision
        ),
    ]
    try:
        run_costs = economics.costs(study, settings=options.settings)
        parts.append(
            statistics.named({str(k): mean_with_interval(v) for k, v in run_costs.items()})
        )
        notes += _period_notes(study, valuation.first_year, valuation.last_year)
    except economics.PeriodNotCoveredError as error:
        run_costs = None
        notes.append(f"No costs: {error}.")
    try:
        parts.append(statistics.differences(runs, reference=reference))
        if run_costs is not None:
            parts.append(economics.cost_benefit(run_costs, reference=reference))
        if "strategy" in study.dims and reference == NO_CONTROL:
            notes.append("The reference, strategy 1, ends control when the other strategies begin.")
    except MissingReferenceError as error:
        if options.reference is not None:
            raise
        notes.append(f"No differences or net values: {error}.")
    attrs = {
        "notes": notes,
        "reference": reference,
        "by": str(date_of(study, by_day).astype("datetime64[D]")),
        "period": f"{valuation.first_year}–{valuation.last_year}",
        "discount_rate": valuation.discount_rate,
    }
    merged = xr.merge(parts, compat="override", join="exact", combine_attrs="drop")
    return merged.assign_attrs(attrs), with_curve


def complete_seeds(study: xr.Dataset) -> tuple[xr.DataArray, list[str]]:
    """The number of complete runs of each case, and what to tell the reader about it."""
    complete = study[COMPLETE].compute()
    done, seeds, notes = int(complete.sum()), complete.sum(SEED), []
    if done == 0:
        raise InputError("the study has no complete run yet; repeat its command to finish it")
    if done < complete.size:
        notes.append(
            f"The study is unfinished: only its {done:,} complete runs of {complete.size:,} are "
            "used. To finish it, repeat its command with all of its scenarios and seeds."
        )
    if (seeds == 1).any():
        notes.append("One seed gives no interval; add more with replicates=.")
    return seeds, notes


def _deadline(study: xr.Dataset, by: datetime.date | None, last_year: int) -> float:
    first, last = study[TIME].values[[0, -1]]
    day = float(day_of(study, by or datetime.date(last_year, 12, 31)))
    if first <= day <= last:
        return day
    if by is not None:
        start, end = date_of(study, np.array([first, last])).astype("datetime64[D]")
        raise InputError(f"the date for eradication must be from {start} to {end}, not {by}")
    return float(last)


def _period_notes(study: xr.Dataset, first_year: int, last_year: int) -> list[str]:
    start, end = day_of(
        study, [datetime.date(first_year, 1, 1), datetime.date(last_year + 1, 1, 1)]
    )
    if study[TIME][0] <= start and end <= study[TIME][-1]:
        return []
    return [
        f"The runs cover only a part of {first_year}–{last_year}, and only that part is costed."
    ]
