"""A connected cluster, as the driver sees it."""

import contextlib
import importlib.util
import time
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from .compiling import any_worker_compiles

if TYPE_CHECKING:
    from distributed import Client, Future

LOOPBACK = "127.0.0.1"
SECONDS_PAUSED = 30.0
SECONDS_STALLED = 600.0
_SECONDS_PER_COUNT = 1.0


class ClusterError(Exception):
    """The cluster cannot be used, and the message says what to check."""


class Workers:
    def __init__(
        self,
        client: "Client",
        timeout: float,
        advice: Callable[[], str],
        upkeep: Callable[[], None] = lambda: None,
        expected: int = 1,
        are_queued: Callable[[], bool] = lambda: False,
    ) -> None:
        """`upkeep` is called now and then; `advice` says what to check if no worker comes.

        The time-out stands still while the workers `are_queued`.
        """
        self.client, self._are_queued = client, are_queued
        self._timeout, self._advice, self._upkeep = timeout, advice, upkeep
        self._count, self._counted, self._last_seen = 0, 0.0, time.monotonic()
        self._expected, self._progressed, self._asked = expected, time.monotonic(), 0.0

    def most(self) -> int:
        """The threads that there are, or soon will be."""
        return max(self.count(), self._expected)

    def note_progress(self) -> None:
        self._progressed = time.monotonic()

    def check_progress(self) -> None:
        """Raises if there are workers, but nothing has come of them for long."""
        now = time.monotonic()
        if not self.count():
            self._progressed = now
        if now < max(self._progressed, self._asked) + SECONDS_PAUSED:
            return
        if any_worker_compiles(self.client):
            self.note_progress()
            return
        self._asked, idle = now, now - self._progressed
        workers = self.client.scheduler_info(n_workers=-1)["workers"].values()
        paused = [worker for worker in workers if worker["status"] == "paused"]
        if paused and len(paused) == len(workers):
            used, limit = paused[0]["metrics"]["memory"] / 1e6, paused[0]["memory_limit"] / 1e6
            raise ClusterError(
                f"no progress for {idle:.0f} s: Dask has paused all workers for lack of memory "
                f"({used:,.0f} MB in use, of {limit:,.0f}). Give them more; the same command then "
                "resumes the study"
            )
        # Each worker reports less often the more there are.
        if idle > max(self._timeout, SECONDS_STALLED) + len(workers):
            raise ClusterError(
                f"no progress for {idle:.0f} s from {len(workers)} workers, of which {len(paused)} "
                "are paused for lack of memory. They may be busy with other work, or cut off from "
                "each other or from the store. The same command resumes the study"
            )

    def count(self) -> int:
        """The threads at work. Raises if there has been none for the whole time-out."""
        if time.monotonic() > self._counted + _SECONDS_PER_COUNT:
            self._upkeep()
            try:
                self._count = sum(self.client.nthreads().values())
            except (OSError, RuntimeError, AttributeError):
                raise ClusterError("the connection to the Dask scheduler was lost") from None
            before, self._counted = max(self._counted, self._last_seen), time.monotonic()
            if self._count:
                self._last_seen = self._counted
            elif self._are_queued():
                self._last_seen += self._counted - before
            elif self._counted > self._last_seen + self._timeout:
                raise ClusterError(
                    f"no worker for {self._timeout:g} s (cluster.startup_timeout). {self._advice()}"
                )
        return self._count

    def wait_for_any(self) -> None:
        while not self.count():
            time.sleep(_SECONDS_PER_COUNT / 4)

    def wait_for(self, future: "Future[Any]") -> None:
        self.note_progress()
        while not future.done():
            self.check_progress()
            with contextlib.suppress(TimeoutError):
                future.exception(timeout=_SECONDS_PER_COUNT)
        if future.status == "error":
            raise ClusterError(f"a worker failed: {future.exception()!r}")


def close_quietly(part: Any) -> None:
    """Dask may time out while it closes, which changes nothing about a study's result."""
    with contextlib.suppress(OSError, RuntimeError, AssertionError):
        part.close()


def scheduler_web_options(dashboard: bool) -> dict[str, Any]:
    """A scheduler serves HTTP even without a dashboard: keep that on loopback, on a free port."""
    if dashboard and importlib.util.find_spec("bokeh") is None:
        raise ClusterError("cluster.dashboard needs the package bokeh; install it")
    return {"dashboard": dashboard, "dashboard_address": f"{LOOPBACK}:0"}
