"""Sampling a likelihood on the unit cube, where every prior is uniform.

A chain is an ensemble of emcee's walkers, and shares nothing with other chains. The walkers move on
the probit scale, which has no edges and makes the prior a standard normal. They start from the
prior, and the likelihood is brought in by degrees, so that each mode gets its share of them.
"""

import math
from collections.abc import Callable
from typing import Any

import emcee
import numpy as np
from scipy import optimize, special, stats

from .mixture import Mixture

LogLikelihood = Callable[[Any], Any]

_WALKERS, _LEAST_WALKERS = 256, 50  # while they learn the shape, and while they draw
_DRAWS_OF_A_WALKER = 5
_SURVIVING = 0.5  # the effective share of the walkers after a rise of the likelihood's power
_SNAPSHOTS = 8  # of a round of steps, from which the next round learns the posterior's shape
_FORGOTTEN = 0.15  # the correlation between a walker's draws, in any parameter
_LONGEST_GAP = 500  # steps between them; past it, R-hat and the effective size must tell
_IMPOSSIBLE = -1e100


def sample_chain(
    log_likelihood: LogLikelihood, dimensions: int, draws: int, random: np.random.Generator
) -> Any:
    """Draw × parameter. Each walker's draws follow one another, so that an effective sample size
    sees what they have in common: interleaved walkers would hide it."""
    walkers = max(math.ceil(draws / _DRAWS_OF_A_WALKER), _LEAST_WALKERS)
    ensemble = _Ensemble(log_likelihood, dimensions, max(walkers, _WALKERS), random)
    ensemble.anneal()
    ensemble.learn(2 * ensemble.short_round)
    ensemble.learn(4 * ensemble.short_round)
    ensemble.places = random.permutation(ensemble.places)[:walkers]
    gap = ensemble.short_round
    paths = ensemble.walk(_SNAPSHOTS, gap)
    while gap < _LONGEST_GAP and _remembers(paths):
        paths = np.vstack([paths, ensemble.walk(_SNAPSHOTS, gap)])[1::2]
        gap *= 2
    return special.ndtr(np.vstack(paths[-_DRAWS_OF_A_WALKER:].swapaxes(0, 1))[:draws])


def sample_roughly(
    log_likelihood: LogLikelihood, dimensions: int, draws: int, random: np.random.Generator
) -> Any:
    """At a fraction of the cost, for points that need to be plausible but not independent."""
    ensemble = _Ensemble(log_likelihood, dimensions, _WALKERS, random)
    ensemble.anneal()
    places = ensemble.walk(math.ceil(draws / len(ensemble.places)), ensemble.short_round)
    return special.ndtr(places.reshape(-1, dimensions)[-draws:])


class _Ensemble:
    def __init__(
        self, likelihood: LogLikelihood, dimensions: int, walkers: int, random: np.random.Generator
    ) -> None:
        self._likelihood, self._random, self._power = likelihood, random, 0.0
        self._visited = random.standard_normal((_SNAPSHOTS * walkers, dimensions))
        self.places = self._visited[:walkers]
        self.short_round = _SNAPSHOTS * (1 + dimensions // 10)

    def anneal(self) -> None:
        while self._power < 1:
            logs = self._log_likelihood(self._visited)
            rise = _bearable_rise(logs, 1 - self._power)
            self._power = 1.0 if rise == 1 - self._power else self._power + rise
            weights = special.softmax(rise * logs)
            chosen = self._random.choice(len(logs), len(logs), p=weights)
            self._visited = self._visited[chosen]
            self.places = self._visited[: len(self.places)]
            self.learn(self.short_round)

    def learn(self, steps: int) -> None:
        self._visited = np.vstack(self.walk(_SNAPSHOTS, steps // _SNAPSHOTS))

    def walk(self, snapshots: int, gap: int) -> Any:
        """Snapshot × walker × parameter. The steps' shape is fixed beforehand, as it must be."""
        moves = [
            (emcee.moves.MHMove(Mixture.fitted(self._visited).propose), 0.8),
            # For what no Gaussian resembles. With the other move, few walkers are no danger.
            (emcee.moves.DEMove(sigma=0.5, live_dangerously=True), 0.2),
        ]
        sampler = emcee.EnsembleSampler(
            *self.places.shape, self._log_posterior, moves=moves, vectorize=True
        )
        stream = np.random.RandomState(self._random.integers(2**32))
        start = emcee.State(self.places.copy(), random_state=stream.get_state())
        sampler.run_mcmc(start, snapshots, thin_by=gap, skip_initial_state_check=True)
        self.places = sampler.get_chain()[-1]
        return sampler.get_chain()

    def _log_likelihood(self, places: Any) -> Any:
        return np.maximum(self._likelihood(special.ndtr(places)), _IMPOSSIBLE)

    def _log_posterior(self, places: Any) -> Any:
        return self._power * self._log_likelihood(places) - (places**2).sum(axis=1) / 2


def _remembers(paths: Any) -> bool:
    before, after = (special.ndtr(np.vstack(part)) for part in (paths[:-1], paths[1:]))
    has_stood_still = (before == after).all(axis=1).any()
    return bool(has_stood_still or stats.pearsonr(before, after).statistic.max() > _FORGOTTEN)


def _bearable_rise(logs: Any, most: float) -> float:
    def surplus(log_rise: float) -> float:
        weights = special.softmax(math.exp(log_rise) * logs)
        return float(1 / (weights**2).sum() - _SURVIVING * len(logs))

    if surplus(math.log(most)) >= 0:
        return most
    return math.exp(optimize.brentq(surplus, -700, math.log(most), xtol=0.01))
