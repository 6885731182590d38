"""The samples of a sensitivity analysis, and the settings and runs that each stands for."""

import struct
from dataclasses import asdict, dataclass, replace
from typing import Any

from bvd_conf.schema.settings import Settings
from bvd_core.world.spec import Change, RunSpec

from .keys import with_values

DUMMY = "dummy"
"""The factor that changes nothing but the random numbers, and so shows what chance alone does."""


@dataclass(frozen=True)
class Design:
    method: str
    samples: int
    design_seed: int
    factors: dict[str, dict[str, Any]]  # the distributions, by key
    outcomes: list[str]
    quantiles: list[list[float]]  # sample × (factors, then the dummy), each from 0 to 1
    values: list[list[float]]  # the same in the factors' units
    chance_from: float | None  # the dummy acts from the first day on which any factor does

    @property
    def names(self) -> list[str]:
        return [*self.factors, DUMMY]

    def settings(self, sample: int, base: Settings) -> Settings:
        return with_values(base, dict(zip(self.factors, self.values[sample], strict=False)))

    def salted(self, sample: int, specs: dict[str, RunSpec]) -> dict[str, RunSpec]:
        if self.chance_from is None:
            return specs
        salt = int.from_bytes(struct.pack("<d", 1 + self.values[sample][-1]), "little")
        return {name: _salted(spec, self.chance_from, salt) for name, spec in specs.items()}

    def definition(self) -> dict[str, Any]:
        """All that must agree for a stored design to be resumed."""
        keys = ("method", "samples", "design_seed", "factors", "chance_from")
        return {key: getattr(self, key) for key in keys} | {"order of factors": self.names}

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Design":
        return cls(**stored)


def _salted(spec: RunSpec, day: float, salt: int) -> RunSpec:
    changes = {change.day: change for change in spec.changes}
    changes[day] = changes.get(day, Change(day))._replace(salt=salt)
    return replace(spec, changes=tuple(changes[day] for day in sorted(changes)))
