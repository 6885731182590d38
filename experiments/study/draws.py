"""Joint draws of parameters, of which each seed gets one."""

from dataclasses import asdict, dataclass, field, replace
from typing import Any

from bvd_conf.schema.settings import Settings

from .keys import with_values


@dataclass(frozen=True)
class Draws:
    keys: list[str]
    rows: list[list[float]]
    source: str = field(compare=False)  # where they come from, for readers
    warnings: list[str] | None = field(default=None, compare=False)  # the fit's, if known
    runs_per_draw: int = field(default=1, compare=False)

    def position(self, seed: int) -> int:
        """By the seed alone, so that scenarios stay paired and a study can grow."""
        return seed // self.runs_per_draw % len(self.rows)

    def values(self, seed: int) -> dict[str, float]:
        return dict(zip(self.keys, self.rows[self.position(seed)], strict=True))

    def settings(self, seed: int, base: Settings) -> Settings:
        """A draw may have values of strategies that these settings do not use."""
        values = {
            key: value
            for key, value in self.values(seed).items()
            if not key.startswith("strategies.") or key.split(".")[1] in base.strategies
        }
        return with_values(base, values)

    def to_json(self) -> dict[str, Any]:
        """Earlier versions can read it, unless seeds share their draws."""
        return {k: v for k, v in asdict(self).items() if (k, v) != ("runs_per_draw", 1)}

    def are_among(self, other: "Draws") -> bool:
        """Whether they are the other's, perhaps without the keys that a user has set."""
        return other.without([key for key in other.keys if key not in self.keys]) == self

    def without(self, keys: list[str]) -> "Draws":
        kept = [column for column, key in enumerate(self.keys) if key not in keys]
        rows = [[row[column] for column in kept] for row in self.rows]
        return replace(self, keys=[self.keys[column] for column in kept], rows=rows)
