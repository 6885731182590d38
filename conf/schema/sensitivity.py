"""The design of a sensitivity analysis."""

from collections.abc import Iterable
from typing import Annotated, Any, Literal

from pydantic import model_validator

from .base import Count, Names, Positive, Section, number

Method = Literal["morris", "sobol", "oat"]
Real = Annotated[float, number("a number", -(10**9), 10**9)]


class Factor(Section):
    """A distribution with limits. `[min, max]` is short for a uniform one."""

    min: Real
    """The lowest value."""
    max: Real
    """The highest value."""
    distribution: Literal["uniform", "loguniform", "triangular", "normal"] = "uniform"
    """The shape between them."""
    mode: Real | None = None
    """The peak of a triangular distribution."""
    mean: Real | None = None
    """The mean of a normal distribution before it is cut off at the limits."""
    sd: Real | None = None
    """Its standard deviation."""

    @model_validator(mode="before")
    @classmethod
    def _from_range(cls, given: Any) -> Any:
        is_range = isinstance(given, list) and len(given) == 2
        return {"min": given[0], "max": given[1]} if is_range else given

    def problems(self) -> Iterable[str]:
        if self.min >= self.max:
            yield f"min ({self.min:g}) must be below max ({self.max:g})"
        needed = {"triangular": {"mode"}, "normal": {"mean", "sd"}}.get(self.distribution, set())
        if needed != {key for key in ("mode", "mean", "sd") if getattr(self, key) is not None}:
            keys = ", ".join(["min", "max", *sorted(needed)])
            yield f"a {self.distribution} distribution takes exactly {keys}"
        if self.distribution == "loguniform" and self.min <= 0:
            yield "a loguniform distribution needs min above 0"
        if self.mode is not None and not self.min <= self.mode <= self.max:
            yield "mode must be from min to max"
        if self.sd is not None and self.sd <= 0:
            yield "sd must be above 0"


def by_key(factors: Any) -> dict[str, Any]:
    """Factors as given, with None for the range of one that is only listed."""
    if isinstance(factors, dict):
        return factors
    return dict.fromkeys(map(str, factors if isinstance(factors, list) else [factors]))


def with_default_ranges(given: Any, section: str) -> Any:
    """A null section means its default keys, and a key without a range has its default one."""
    if not isinstance(given, dict) or f"default_{section}" not in given:
        return given
    given = dict(given)
    defaults, chosen = given.pop(f"default_{section}") or {}, given[section]
    factors = by_key(defaults if chosen is None else chosen)
    for key, factor in factors.items():
        if factor is None and key not in defaults:
            raise ValueError(
                f"{section}: {key} has no default range; give one as {section}.{key}=[min,max]. "
                f"These have one: {', '.join(defaults) or 'none'}"
            )
    return given | {section: {key: defaults[key] if f is None else f for key, f in factors.items()}}


class Sensitivity(Section):
    method: Method
    samples: Positive | None
    default_samples: dict[Method, Positive]
    design_seed: Count
    """The seed from which the design's points are drawn."""
    outcomes: Names
    factors: dict[str, Factor]

    @model_validator(mode="before")
    @classmethod
    def _choose_factors(cls, given: Any) -> Any:
        return with_default_ranges(given, "factors")

    def problems(self) -> Iterable[str]:
        if not self.factors:
            yield "factors must name at least one setting"
        if self.samples is not None and self.samples < 2:
            yield "samples must be at least 2"
