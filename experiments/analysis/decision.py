"""The options of a study, weighed from the day on which they part."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import xarray as xr

from bvd_conf.schema.economics import PAID

from ..store.settings import study_of
from ..study.study import SEED
from .choice import Choice, Evidence, weigh
from .horizon import Horizon, Timing, horizon
from .information import Information, information
from .labels import Label
from .prices import Price, Revaluation, currency_of, valuation
from .runs import AStudy
from .statistics import reference_runs, scenario_dim
from .valuing import IS_A_LOSS, day_to_decide, last_years, reference_of, runs_from, year_ends

_MONEY = "money"
_PARTS = {
    "mean": "mean",
    "error": "Monte Carlo error of the mean",
    "low": "lower end of the 95 % uncertainty interval",
    "high": "upper end of the 95 % uncertainty interval",
}
_LABELS = {
    **{
        f"{name}_{part}": Label(f"{long_name}: {meaning}", units)
        for name, long_name, units in [
            ("extra_cost", "Discounted cost of control beyond the reference's", _MONEY),
            ("benefit", "Discounted losses avoided against the reference", _MONEY),
            ("net_value", "Discounted net value against the reference", _MONEY),
            ("benefit_cost_ratio", "Benefit over extra cost, as a ratio", "1"),
        ]
        for part, meaning in _PARTS.items()
        if (part, units) != ("error", "1")
    },
    "best_probability": Label("Probability of the highest net value that the law allows", "1"),
    "best_low": Label("Probability of being best: lower end of its Monte Carlo interval", "1"),
    "best_high": Label("Probability of being best: upper end of its Monte Carlo interval", "1"),
    "regret_mean": Label("Expected shortfall from the best option that the law allows", _MONEY),
    "keeps_status": Label("Probability of keeping the free status, or gaining and keeping it", "1"),
    "is_allowed": Label("The law does not rule the option out", "1"),
    "recommended": Label("The option is recommended", "1"),
    "worst_mean": Label("Mean net value in the worst 5 % of runs and prices", _MONEY),
    "end_value_mean": Label("The part of the net value that comes after the runs", _MONEY),
    "control_cost_mean": Label("Discounted cost of all control", _MONEY),
    "losses_mean": Label("Discounted losses to the disease", _MONEY),
    "worst_losses_mean": Label("Mean losses in the worst 5 % of runs and prices", _MONEY),
    "status_break_even": Label("Value of the free status at which forfeiting it pays", _MONEY),
    "evpi": Label("Expected value of perfect information", _MONEY),
    "change_probability": Label("Probability that more runs would change the choice", "1"),
    "depends_on_horizon": Label("Another option would lead under another horizon", "1"),
}
_OF_INPUTS = {
    "evppi": Label("Expected value of perfect information on one input", _MONEY),
    "break_even": Label("The input's value at which the choice changes", "that of the input"),
}


@dataclass(frozen=True, eq=False)
class Case:
    """The decision under one combination of swept settings."""

    names: list[str]  # of the options that have runs
    evidence: Evidence
    parameters: dict[str, Any]  # by run
    choice: Choice
    horizon: Horizon

    @cached_property
    def information(self) -> Information:
        return information(self.evidence, self.choice, self.parameters)


def decision(
    study: AStudy,
    *,
    reference: str | int | None = None,
    settings: Revaluation | None = None,
    by_input: bool = False,
) -> xr.Dataset:
    """The options from the first day on which they differ, with what they leave at the end.

    Args:
        study: As `run` or `open_study` returns it.
        reference: The scenario to compare with; by default `economics.reference`, or else
            scenario 1, or else the first.
        settings: Values of `prices.*` and `economics.*` that replace the stored ones.
        by_input: Whether to add the `evppi` and the `break_even` of each parameter and price,
            along the dimension `input`.
    Returns:
        The variables of `cost_benefit`, whose intervals and `best_probability` are here over the
        draws of parameters and prices; `regret_mean`, `worst_mean`, the probability `keeps_status`,
        `recommended`, `evpi` and others; and the attributes `day` and `reference`. The `notes` of
        `summary` say what they leave out.
    Example:
        >>> bvd.decision(study).reference
        'history'
    """
    settings, day = settings or {}, day_to_decide(study)
    against = reference_of(study, reference, settings)
    cases = cases_of(study, runs_from(study, settings, day), settings, day, against)
    found = statistics_of(study, cases, currency := currency_of(study, settings))
    if by_input:
        found = found.assign(_by_input(cases, currency))
    return found.assign_attrs(day=day, reference=against)


def cases_of(
    study: xr.Dataset, runs: xr.Dataset, settings: Revaluation, day: float, reference: str
) -> xr.DataArray:
    """From `runs_from`: a `Case` along the swept dimensions, or None where there are no runs."""
    reference_runs(runs[["last_cost"]], reference)
    dim, value, plan = scenario_dim(study), valuation(study, settings), study_of(study)
    runs = runs.sortby(SEED).transpose(SEED, dim, ...)
    names, seeds = runs[dim].values, runs[SEED].values.tolist()
    draws = plan.draws if plan.draws and plan.draws.keys else None
    positions = np.array([draws.position(seed) if draws else 0 for seed in seeds])
    drawn = np.array(draws.rows, float)[positions].T if draws else []
    parameters = dict(zip(draws.keys if draws else [], drawn, strict=True))
    ends, span = year_ends(study, day), last_years(study, day)

    def case_at(at: dict[Any, int]) -> Case | None:
        def own(values: xr.DataArray) -> Any:
            return values.variable.isel(at, missing_dims="ignore").values

        has_run = ~np.isnan(own(runs.last_cost))
        options = has_run.any(axis=0)
        common = has_run[:, options].all(axis=1)
        if reference not in names[options] or not common.any():
            return None
        of = {str(n): own(v)[common][:, options] for n, v in runs.items() if SEED in v.dims}
        number = {key: float(own(values)) for key, values in value.items()}
        evidence = Evidence(
            of["paid"],
            IS_A_LOSS,
            {n: Price(*(number[f"prices.{n}.{part}"] for part in Price._fields)) for n in PAID},
            names[options].tolist().index(reference),
            positions[common],
            of["keeps_status"],
            of["is_lawful"],
            bool(own(runs.is_free)),
        )
        after, rate = int(number["economics.years_after"]), number["economics.discount_rate"]
        choice, timing = weigh(evidence), Timing(ends, span, after, rate)
        return Case(
            names[options].tolist(),
            evidence,
            {key: values[common] for key, values in parameters.items()},
            choice,
            horizon(of, evidence.draws, timing, choice, evidence.reference),
        )

    swept: xr.DataArray = runs.last_cost.isel({SEED: 0, dim: 0}, drop=True).drop_attrs()
    cases = np.empty(swept.shape, object)
    for at in np.ndindex(swept.shape):
        cases[at] = case_at(dict(zip(swept.dims, at, strict=True)))
    return swept.copy(data=cases)


def statistics_of(study: xr.Dataset, cases: xr.DataArray, currency: str) -> xr.Dataset:
    def by_option(case: Case) -> dict[str, Any]:
        choice, later = case.choice, case.horizon
        is_overtaken = later.leader_if_growing != choice.leader
        return choice.by_option | {
            "is_allowed": choice.competes,
            "end_value_mean": later.end_value,
            "evpi": choice.evpi,
            "change_probability": choice.change_with_more_runs,
            "depends_on_horizon": is_overtaken or bool(later.last_other_leader(choice.competes)),
        }

    options = study[scenario_dim(study)]
    found = _along(cases, options, _LABELS, currency, lambda case: (case.names, by_option(case)))
    flags = found[["is_allowed", "recommended", "depends_on_horizon"]]
    return found.assign({name: flag.copy(data=flag.values == 1) for name, flag in flags.items()})


def _by_input(cases: xr.DataArray, currency: str) -> xr.Dataset:
    def of_case(case: Case) -> tuple[list[str], dict[str, Any]]:
        inputs = case.information.inputs
        numbers = {name: [getattr(one, name) for one in inputs] for name in _OF_INPUTS}
        return [one.key for one in inputs], numbers

    keys = dict.fromkeys(key for case in cases.values.flat if case for key in of_case(case)[0])
    inputs = xr.DataArray(list(keys), {"input": list(keys)}, name="input")
    return _along(cases, inputs, _OF_INPUTS, currency, of_case)


def _along(
    cases: xr.DataArray, axis: xr.DataArray, labels: dict[str, Label], currency: str, of_case: Any
) -> xr.Dataset:
    """`of_case` gives some of the axis's labels, and each variable's values for them."""
    known = axis.values.tolist()
    arrays = {name: np.full((len(known), *cases.shape), np.nan) for name in labels}
    for at in np.ndindex(cases.shape):
        if case := cases.values[at]:
            names, numbers = of_case(case)
            for name, array in arrays.items():
                array[(list(map(known.index, names)), *at)] = numbers[name]
    variables = {
        name: ((axis.name, *cases.dims), arrays[name], {"long_name": long_name, "units": units})
        for name, (long_name, given) in labels.items()
        for units in [currency if given == _MONEY else given]
    }
    return xr.Dataset(variables, {**cases.coords, axis.name: axis.variable})
