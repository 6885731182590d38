"""The method: waves of runs that close in on the posterior. It knows nothing of cattle."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy.stats import qmc

from bvd_conf.schema.calibration import CHAINS

from .chains import sample_chain
from .emulator import Emulator, emulate
from .likelihood import Evidence, Likelihood

_WIDENING = 0.35  # the power of the likelihood from which a later wave is drawn
_BEYOND_THE_FENCE = 0.005
_POINTS_OF_A_FOCUS = 1000
_FIRST_ROUGHNESS, _ROUGHNESS = 0.3, 0.05


class Wave(NamedTuple):
    points: Any  # run × parameter, in the unit cube
    values: Any  # run × observation
    resolution: Any  # by observation: the value of one case


class Inference(NamedTuple):
    chains: Any  # chain × draw × parameter, in the unit cube
    emulator: Emulator


def infer(
    run_wave: Callable[[int, Any], Wave],
    evidence: Evidence,
    dimensions: int,
    sizes: Sequence[int],
    draws: int,
    seed: int,
) -> Inference:
    """`run_wave` takes a wave's number and proposed points, and may run others in their place."""
    random = np.random.default_rng(seed)
    waves: list[Wave] = []
    plausible = random.random((max(_POINTS_OF_A_FOCUS, *sizes), dimensions))

    def emulator_for(points: Any, roughness: float) -> Emulator:
        run, values, resolution = zip(*waves, strict=True)
        return emulate(np.vstack(run), np.vstack(values), resolution[-1], points, roughness)

    for number, size in enumerate(sizes):
        if number == 0:
            proposed = qmc.LatinHypercube(dimensions, rng=random).random(size)
        else:
            proposed = random.permutation(plausible)[:size]
        waves.append(run_wave(number, proposed))
        emulator = emulator_for(plausible, _ROUGHNESS if number else _FIRST_ROUGHNESS)
        if number < len(sizes) - 1 or number == 0:
            widened = _scaled(Likelihood(evidence, emulator), _WIDENING)
            plausible = sample_chain(widened, dimensions, len(plausible), random)
            explored = _fence(widened, plausible)
    likelihood = Likelihood(evidence, emulator)
    chains = [
        sample_chain(
            lambda points: likelihood(points) + explored(points), dimensions, draws, random
        )
        for _ in range(CHAINS)
    ]
    return Inference(np.stack(chains), emulator)


def _scaled(likelihood: Likelihood, power: float) -> Callable[[Any], Any]:
    return lambda points: power * likelihood(points)


def _fence(proposal: Callable[[Any], Any], drawn: Any) -> Callable[[Any], Any]:
    """Where the last wave had no runs, a quadratic can promise anything: keep the chains out."""
    least = np.quantile(proposal(drawn), _BEYOND_THE_FENCE)
    return lambda points: np.minimum(proposal(points) - least, 0) / _WIDENING
