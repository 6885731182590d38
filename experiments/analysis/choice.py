"""The choice among options under uncertainty. Arrays run over runs or draws, options, and prices.

Net values are linear in the prices, so each run is valued at many draws of them, and the means
at the mean prices are exact.
"""

import math
import zlib
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from scipy import special

from .intervals import TAIL
from .keeping import LEEWAY, LIKELY, least_probability
from .prices import Price

WORST = 0.05
SURE = 0.95
_VALUATIONS = 10_000
_SHIFTS, _VALUATIONS_OF_A_SHIFT = 200, 1000
Basis = Literal["apart", "mixed", "prices", "nothing"]
"""What is uncertain: parameters, apart from chance or mixed with it; only prices; or nothing."""


@dataclass(frozen=True)
class Evidence:
    """The runs of the seeds that all options have."""

    paid: Any  # what each price is paid for, by run, option and price
    is_a_loss: Any  # by price
    prices: Mapping[str, Price]
    reference: int
    draws: Any  # of each run; all the same without a fit
    keeps_status: Any  # by run and option
    is_lawful: Any  # likewise: its tests and its ban on vaccination would do
    is_free: bool

    @property
    def saved(self) -> Any:
        return self.paid[:, [self.reference]] - self.paid

    @property
    def mean_prices(self) -> Any:
        return np.array([price.mean for price in self.prices.values()])


@dataclass(frozen=True)
class Choice:
    basis: Basis
    runs: int
    draws: int
    competes: Any  # by option: the law does not rule it out
    leader: int  # of those
    is_recommended: bool
    by_option: dict[str, Any]
    beats_leader: Any  # by option, a probability
    evpi: float
    worth_of_parameters: float  # of knowing them all, and no price
    change_with_more_runs: float  # the probability that endless runs would have another leader
    runs_to_settle: float
    is_status_settled: bool


def weigh(evidence: Evidence) -> Choice:
    saved, means, losses = evidence.saved, evidence.mean_prices, evidence.is_a_loss
    runs, keeps = len(saved), evidence.keeps_status.mean(axis=0)
    _, of_run = np.unique(evidence.draws, return_inverse=True)
    draws = int(of_run.max()) + 1
    clusters = of_run if draws > 1 else np.arange(runs)
    basis = _basis(evidence, runs, draws)
    mean = saved.mean(axis=0) @ means
    competes, _ = _competing(evidence)
    leader = _best(np.where(competes, mean, -np.inf), evidence.reference)

    prices = _drawn(evidence.prices, math.ceil(_VALUATIONS / runs), runs)
    known = _without_chance(evidence, of_run, basis == "apart")
    extra_cost, benefit = -_valued(known, prices * ~losses), _valued(known, prices * losses)
    parts = {"extra_cost": -means * ~losses, "benefit": means * losses, "net_value": means}
    spread = {"extra_cost": extra_cost, "benefit": benefit, "net_value": benefit - extra_cost}
    found: dict[str, Any] = {}
    for name, weights in parts.items():
        found |= _estimate(
            name, saved @ weights, clusters, None if basis == "nothing" else spread[name]
        )
    errors = _errors(saved @ means, clusters)
    values = mean + errors if basis == "nothing" else spread["net_value"]
    best = values[:, competes].max(axis=1, keepdims=True)
    found |= _ratio(found, saved, parts, clusters, None if basis == "nothing" else spread)
    found |= _being_best(values, errors, competes, runs > 1)
    found |= {
        "regret_mean": (best - values).clip(min=0).mean(axis=0),
        "keeps_status": keeps,
        "worst_mean": _lowest(_valued(saved, prices)),
        "control_cost_mean": evidence.paid.mean(axis=0) @ (means * ~losses),
        "losses_mean": evidence.paid.mean(axis=0) @ (means * losses),
        "worst_losses_mean": -_lowest(-_valued(evidence.paid, prices * losses)),
        "status_break_even": _worth_of_the_status(mean, keeps, competes, leader),
    }
    is_recommended = not evidence.is_free or bool(keeps[leader] >= LIKELY)
    found["recommended"] = (np.arange(len(mean)) == leader) & is_recommended
    shifted = np.where(competes, mean + errors, -np.inf)
    return Choice(
        basis,
        runs,
        draws,
        competes,
        leader,
        is_recommended,
        found,
        np.where(competes, (values > values[:, [leader]] + _slack(values)).mean(axis=0), 0),
        math.nan if basis == "nothing" else float(found["regret_mean"][leader]),
        float(((known @ means)[:, competes].max(axis=1) - (known @ means)[:, leader]).mean()),
        float((shifted.max(axis=1) > shifted[:, leader] + _slack(values)).mean())
        if runs > 1
        else math.nan,
        _runs_to_settle(mean, errors, competes, leader, runs),
        _is_status_settled(evidence, clusters, mean, leader),
    )


def means_by(groups: Any, values: Any) -> Any:
    """Of groups that are numbered from 0, along the first axis."""
    sizes = np.bincount(groups)
    sums = np.zeros((len(sizes), *values.shape[1:]))
    np.add.at(sums, groups, values)
    return (sums.T / sizes).T


def covariance_of_mean(values: Any, clusters: Any) -> tuple[Any, int]:
    """With its degrees of freedom. The runs of one draw count as one cluster."""
    sizes = np.bincount(clusters)
    sums = (means_by(clusters, values) - values.mean(axis=0)) * sizes[:, None] / len(values)
    freedom = len(sizes) - 1
    return sums.T @ sums * (len(sizes) / freedom if freedom else math.nan), freedom


def _basis(evidence: Evidence, runs: int, draws: int) -> Basis:
    if draws > 1:
        return "apart" if runs - draws >= draws / 2 else "mixed"
    return "prices" if any(p.low < p.high for p in evidence.prices.values()) else "nothing"


def _competing(evidence: Evidence) -> tuple[Any, float]:
    """With the least probability of keeping the status."""
    keeps, is_lawful = evidence.keeps_status.mean(axis=0), evidence.is_lawful.mean(axis=0) >= LIKELY
    if not evidence.is_free or not is_lawful.any():
        return np.ones(len(keeps), bool), math.nan
    usual = keeps[evidence.reference] if is_lawful[evidence.reference] else 1
    least = least_probability(keeps[is_lawful], usual)
    return is_lawful & (keeps >= least), least


def _slack(values: Any) -> float:
    """Options that differ by less than this differ by rounding alone."""
    return 1e-9 * float(np.abs(values[np.isfinite(values)]).max())


def _best(values: Any, reference: int) -> int:
    """Nothing is changed for no gain."""
    return reference if values[reference] >= values.max() - _slack(values) else int(values.argmax())


def _drawn(prices: Mapping[str, Price], times: int, runs: int) -> Any:
    """A Latin hypercube, in which each price's order follows from its name alone."""
    count, columns = times * runs, []
    for name, price in prices.items():
        order = np.random.default_rng(zlib.crc32(name.encode())).permutation(count)
        columns.append(price.at((order + 0.5) / count))
    return np.stack(columns, axis=-1).reshape(times, runs, -1)


def _valued(amounts: Any, prices: Any) -> Any:
    """By valuation and option. Its mean is the exact one, whichever prices met which runs."""
    values = (prices.swapaxes(0, 1) @ amounts.swapaxes(1, 2)).reshape(-1, amounts.shape[1])
    return values - values.mean(axis=0) + amounts.mean(axis=0) @ prices.mean(axis=(0, 1))


def _without_chance(evidence: Evidence, of_run: Any, is_apart: bool) -> Any:
    """Each run stands for its draw's mean, less the spread that so few runs leave in that mean."""
    # Against the mean of the options, so that the reference does not matter.
    saved, prices = evidence.paid.mean(axis=1, keepdims=True) - evidence.paid, evidence.mean_prices
    known, mean = means_by(of_run, saved)[of_run], saved.mean(axis=0)
    if is_apart:
        runs, draws = len(saved), of_run.max() + 1
        between, within = (known - mean) @ prices, (saved - known) @ prices
        noise = within.T @ within / (runs - draws) * (draws - 1)
        known = mean + _shrinkage(between.T @ between, noise).T @ (known - mean)
    return known - known[:, [evidence.reference]]


def _shrinkage(total: Any, noise: Any) -> Any:
    """The matrix that takes deviations with the covariance `total` to `total - noise`."""
    sizes, axes = np.linalg.eigh(total)
    varies = sizes > 1e-12 * max(sizes.max(), 0)
    axes, roots = axes[:, varies], sizes[varies] ** 0.5
    shares, turn = np.linalg.eigh((axes / roots).T @ noise @ (axes / roots))
    return (axes / roots) @ (turn * (1 - shares).clip(0, 1) ** 0.5) @ turn.T @ (axes * roots).T


def _errors(values: Any, clusters: Any) -> Any:
    """Draws of the Monte Carlo error of the means, from Student's distribution."""
    covariance, freedom = covariance_of_mean(values, clusters)
    if not freedom:
        return np.zeros((_VALUATIONS, values.shape[1]))
    stream, (sizes, axes) = np.random.default_rng(0), np.linalg.eigh(covariance)
    roots = np.where(sizes > 1e-14 * sizes.max(), sizes, 0) ** 0.5
    normal = stream.standard_normal((_VALUATIONS // 2, len(sizes))) * roots @ axes.T
    half = normal / np.sqrt(stream.chisquare(freedom, (len(normal), 1)) / freedom)
    return np.concatenate([half, -half])


def _estimate(name: str, by_run: Any, clusters: Any, spread: Any) -> dict[str, Any]:
    """Without a spread, the interval is that of the Monte Carlo error."""
    mean, (covariance, freedom) = by_run.mean(axis=0), covariance_of_mean(by_run, clusters)
    error = np.diag(covariance) ** 0.5
    margin = special.stdtrit(freedom, 1 - TAIL) * error
    low, high = (mean - margin, mean + margin) if spread is None else _middle(spread)
    return {f"{name}_mean": mean, f"{name}_error": error, f"{name}_low": low, f"{name}_high": high}


def _ratio(
    found: dict[str, Any], saved: Any, parts: dict[str, Any], clusters: Any, spread: Any
) -> dict[str, Any]:
    """Only of a positive extra cost. Without a spread, its interval is by the delta method."""

    def positive(costs: Any) -> Any:
        return np.where(costs > 0, costs, np.nan)

    name, divisor = "benefit_cost_ratio", positive(found["extra_cost_mean"])
    ratio = found["benefit_mean"] / divisor
    linear = ratio + (saved @ parts["benefit"] - ratio * (saved @ parts["extra_cost"])) / divisor
    ratios = None if spread is None else spread["benefit"] / positive(spread["extra_cost"])
    estimate = _estimate(name, linear, clusters, ratios)
    return {key: values for key, values in estimate.items() if key != f"{name}_error"}


def _middle(values: Any) -> Any:
    return np.quantile(values, [TAIL, 1 - TAIL], axis=0)


def _lowest(values: Any) -> Any:
    return np.sort(values, axis=0)[: round(WORST * len(values))].mean(axis=0)


def _being_best(values: Any, errors: Any, competes: Any, has_error: bool) -> dict[str, Any]:
    """Options that tie share a draw. The interval is what the error of the means makes of it."""
    slack = _slack(values)

    def shares(values: Any) -> Any:
        wins = competes & (values >= values[:, competes].max(axis=1, keepdims=True) - slack)
        return (wins / wins.sum(axis=1, keepdims=True)).mean(axis=0)

    probability, some = shares(values), values[:: len(values) // _VALUATIONS_OF_A_SHIFT]
    low, high = _middle([shares(some + error) for error in errors[:_SHIFTS]])
    ends = {"best_low": np.minimum(low, probability), "best_high": np.maximum(high, probability)}
    return {"best_probability": probability} | {
        name: end if has_error else end * np.nan for name, end in ends.items()
    }


def _worth_of_the_status(mean: Any, keeps: Any, competes: Any, leader: int) -> Any:
    """At which an option that risks the status is as good as the leader."""
    risked = keeps[leader] - keeps
    is_tempting = ~competes & (mean > mean[leader]) & (risked > 0)
    return (mean - mean[leader]) / np.where(is_tempting, risked, np.nan)


def _runs_to_settle(mean: Any, errors: Any, competes: Any, leader: int, runs: int) -> float:
    """If the gaps between the means stay as they are."""
    gaps = mean[leader] - mean
    rivals = competes & (gaps > _slack(mean))
    reach = np.quantile(errors - errors[:, [leader]], SURE, axis=0)
    return runs * float(np.max((reach[rivals] / gaps[rivals]) ** 2, initial=0))


def _is_status_settled(evidence: Evidence, clusters: Any, mean: Any, leader: int) -> bool:
    """Whether the leader, and each option that pays better, is clearly on its side of the limit."""
    keeps, least = evidence.keeps_status, _competing(evidence)[1]
    shares = keeps.mean(axis=0)
    # The limit has the error of the option that it follows.
    followed = np.flatnonzero(np.isclose(shares - LEEWAY, least))[:1]
    paired = keeps - keeps[:, followed].sum(axis=1, keepdims=True)
    error = np.diag(covariance_of_mean(paired, clusters)[0]) ** 0.5
    is_close = np.abs(shares - least) < special.ndtri(SURE) * error
    return not (is_close & (mean >= mean[leader])).any()
