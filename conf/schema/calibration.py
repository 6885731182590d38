"""Fitting the model to observations."""

from collections.abc import Iterable
from typing import Annotated, Any

from pydantic import BeforeValidator

from .base import Section, as_list, number
from .economics import Year
from .sensitivity import Factor

CHAINS = 4
RelativeError = Annotated[float, number("a relative error", 0, 2)]
Runs = Annotated[int, number("a number of runs", 8, 100_000, whole=True)]


def _given_priors(priors: Any) -> Any:
    """A prior that is set to null is dropped."""
    if priors is None or isinstance(priors, dict):
        return {key: prior for key, prior in (priors or {}).items() if prior is not None}
    return priors


class Method(Section):
    waves: Annotated[list[Runs], BeforeValidator(as_list)]
    predictive_runs: Runs
    draws: Annotated[int, number("a number of draws", 25, 25_000, whole=True)]
    observation_error: RelativeError
    model_error: RelativeError

    def problems(self) -> Iterable[str]:
        if self.predictive_runs > CHAINS * self.draws:
            yield f"predictive_runs must be at most {CHAINS} × draws, {CHAINS * self.draws:,}"


class Calibration(Section):
    fit_until: Year | None
    priors: Annotated[dict[str, Factor], BeforeValidator(_given_priors)]
    shared_priors: list[str]
    biology: str | None
    calibration: Method
