"""Running in short stretches, to report progress and to stop when asked."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ..errors import BvdError
from . import estimates
from .orders import Order

if TYPE_CHECKING:
    from bvd_core.simulation import Simulation

_SECONDS_PER_STRETCH = 0.5


@dataclass
class Pacer:
    must_stop: Callable[[], bool]
    report: Callable[[float], None]  # takes the estimated seconds of work so far
    _work: float = 0.0

    def run_to(self, simulation: "Simulation", day: float) -> None:
        per_day = estimates.seconds(simulation.setup, 1, branches=0)
        while (start := simulation.day) < day:
            if self.must_stop():
                raise BvdError("the worker is shutting down")
            simulation.run_to(min(day, start + 1 + int(_SECONDS_PER_STRETCH / per_day)))
            self._work += per_day * (simulation.day - start)
            self.report(self._work)


def workers_pacer(order: Order) -> Pacer:
    from distributed import get_worker
    from distributed.core import Status

    worker, reported = get_worker(), time.monotonic()
    at_work = Status.running, Status.paused, Status.closing_gracefully

    def report(work: float) -> None:
        nonlocal reported
        if time.monotonic() > reported + order.seconds_per_report:
            reported = time.monotonic()
            worker.log_event(order.topic, (worker.get_current_task(), work))

    return Pacer(lambda: worker.status not in at_work, report)
