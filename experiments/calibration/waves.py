"""The method: waves of runs that close in on the posterior. It knows nothing of cattle."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from bvd_conf.schema.calibration import CHAINS

from .chains import sample_chain, sample_roughly
from .emulator import Emulator, emulate
from .likelihood import Evidence, Likelihood
from .prior import Prior

_POWERS = 0.35, 0.7  # of the likelihood from which the second and the last wave are drawn
_BEYOND_THE_FENCE = 0.005
_POINTS_OF_A_FOCUS = 1000
_FIRST_ROUGHNESS, _ROUGHNESS = 0.3, 0.05

Logarithm = Callable[[Any], Any]  # of a density, for each point of the unit cube


class Wave(NamedTuple):
    points: Any  # run × the part's parameters, in the unit cube
    values: Any  # run × observation
    resolution: Any  # by observation: the value of one case


class Part(NamedTuple):
    """A model with its own runs and observations. It may share parameters with other parts."""

    run_wave: Callable[[int, Any], Wave]  # takes a wave's number and points, and may run others
    evidence: Evidence
    columns: list[int]  # the parameters on which its runs depend
    sizes: Sequence[int]  # of its waves; all parts have as many


class Inference(NamedTuple):
    chains: Any  # chain × draw × parameter, in the unit cube
    emulators: list[Emulator]  # by part


def infer(parts: Sequence[Part], prior: Prior, draws: int, seed: int) -> Inference:
    random = np.random.default_rng(seed)
    waves: list[list[Wave]] = [[] for _ in parts]
    count = max(_POINTS_OF_A_FOCUS, *(size for part in parts for size in part.sizes))
    plausible, last = prior.sample(count, random), len(parts[0].sizes) - 1
    powers = np.linspace(*_POWERS, max(last, 1))
    for number in range(last + 1):
        for part, own in zip(parts, waves, strict=True):
            size = part.sizes[number]
            proposed = (
                random.permutation(plausible)[:size] if number else prior.sample(size, random)
            )
            own.append(part.run_wave(number, proposed))
        roughness = _ROUGHNESS if number else _FIRST_ROUGHNESS
        emulators = [
            _emulator(own, plausible[:, part.columns], roughness)
            for part, own in zip(parts, waves, strict=True)
        ]
        likelihood = _joint(parts, emulators)
        if number < last or number == 0:
            widened = _widened(likelihood, prior, powers[number])
            plausible = sample_roughly(widened, prior.dimensions, count, random)
            explored = _fence(likelihood, plausible)

    def posterior(points: Any) -> Any:
        return prior.log_density(points) + likelihood(points) + explored(points)

    chains = [sample_chain(posterior, prior.dimensions, draws, random) for _ in range(CHAINS)]
    return Inference(np.stack(chains), emulators)


def _emulator(waves: Sequence[Wave], plausible: Any, roughness: float) -> Emulator:
    points, values, resolution = zip(*waves, strict=True)
    return emulate(np.vstack(points), np.vstack(values), resolution[-1], plausible, roughness)


def _joint(parts: Sequence[Part], emulators: Sequence[Emulator]) -> Logarithm:
    terms = [(Likelihood(p.evidence, e), p.columns) for p, e in zip(parts, emulators, strict=True)]
    return lambda points: sum(term(points[:, columns]) for term, columns in terms)


def _widened(likelihood: Logarithm, prior: Prior, power: float) -> Logarithm:
    return lambda points: prior.log_density(points) + power * likelihood(points)


def _fence(likelihood: Logarithm, drawn: Any) -> Logarithm:
    """Where the last wave had no runs, a quadratic can promise anything: keep the chains out."""
    least = np.quantile(likelihood(drawn), _BEYOND_THE_FENCE)
    return lambda points: np.minimum(likelihood(points) - least, 0)
