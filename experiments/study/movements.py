"""Recorded movements as the core takes them, and how they repeat to fill a run."""

import datetime
import hashlib
import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bvd_conf.schema.calendar import Calendar
from bvd_core.world.spec import Schedule
from bvd_core.world.state import Move

FIELDS = list(Move.__annotations__)
_DAYS_PER_YEAR = 365


@dataclass(frozen=True)
class Movements:
    digest: str
    first_date: str | None  # that of day 0 in the table. None: its days count from the run's start.
    last_day: int
    description: str = field(compare=False)
    table: NDArray[np.int32] | None = field(default=None, compare=False)  # None: in the store

    @classmethod
    def of(cls, table: NDArray[np.int32], first_date: str | None, description: str) -> "Movements":
        """`table` has a column for each of `FIELDS`, and is in order of time."""
        return cls(digest_of(table), first_date, int(table[-1, 0]), description, table)

    def schedule(self, calendar: Calendar, days: int) -> Schedule:
        """The records repeat in whole years, and so keep their season."""
        if self.first_date is None:
            period = _DAYS_PER_YEAR * max(math.ceil(self.last_day / _DAYS_PER_YEAR), 1)
            return Schedule(self.digest, tuple(range(0, days + 1, period)))
        first = datetime.date.fromisoformat(self.first_date)
        last = first + datetime.timedelta(self.last_day)
        years = last.year - first.year + ((last.month, last.day) >= (first.month, first.day))
        begins = calendar.date_of(0).year - years
        starts = np.arange(
            begins - (begins - first.year) % years, calendar.date_of(days).year + 1, years
        )
        months = ((starts - 1970) * 12 + first.month - 1).astype("datetime64[M]")
        since = months.astype("datetime64[D]") - np.datetime64(calendar.date)
        return Schedule(
            self.digest, tuple((since.astype(int) + first.day - 1 + calendar.day).tolist())
        )

    def to_json(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if key != "table"}


def digest_of(table: NDArray[Any]) -> str:
    return hashlib.sha256(np.ascontiguousarray(table, "<i4").data).hexdigest()[:16]
