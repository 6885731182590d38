"""A connected cluster, as the driver sees it."""

import contextlib
import importlib.util
import time
from collections.abc import Callable
from typing import Any

from distributed import Client, Future

LOOPBACK = "127.0.0.1"
_SECONDS_PER_COUNT = 1.0


class ClusterError(Exception):
    """The cluster cannot be used, and the message says what to check."""


class Workers:
    def __init__(
        self,
        client: Client,
        timeout: float,
        advice: Callable[[], str],
        upkeep: Callable[[], None] = lambda: None,
    ) -> None:
        """`upkeep` is called now and then; `advice` says what to check if no worker comes."""
        self.client = client
        self._timeout, self._advice, self._upkeep = timeout, advice, upkeep
        self._count, self._counted, self._last_seen = 0, 0.0, time.monotonic()

    def count(self) -> int:
        """The threads at work. Raises if there has been none for the whole time-out."""
        if time.monotonic() > self._counted + _SECONDS_PER_COUNT:
            self._upkeep()
            try:
                self._count = sum(self.client.nthreads().values())
            except (OSError, RuntimeError, AttributeError):
                raise ClusterError("the connection to the Dask scheduler was lost") from None
            self._counted = time.monotonic()
            if self._count:
                self._last_seen = self._counted
            elif self._counted > self._last_seen + self._timeout:
                raise ClusterError(
                    f"no worker for {self._timeout:g} s (cluster.startup_timeout). {self._advice()}"
                )
        return self._count

    def wait_for_any(self) -> None:
        while not self.count():
            time.sleep(_SECONDS_PER_COUNT / 4)

    def wait_for(self, future: "Future[Any]") -> None:
        while not future.done():
            self.count()
            with contextlib.suppress(TimeoutError):
                future.exception(timeout=_SECONDS_PER_COUNT)
        if future.status == "error":
            raise ClusterError(f"a worker failed: {future.exception()!r}")


def scheduler_web_options(dashboard: bool) -> dict[str, Any]:
    """A scheduler serves HTTP even without a dashboard: keep that on loopback, on a free port."""
    if dashboard and importlib.util.find_spec("bokeh") is None:
        raise ClusterError("cluster.dashboard needs the package bokeh; install it")
    return {"dashboard": dashboard, "dashboard_address": f"{LOOPBACK}:0"}
