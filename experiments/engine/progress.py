"""Progress and the time left: a bar in a terminal, an occasional line in a log."""

import contextlib
import time
from collections.abc import Iterator
from typing import Any

from rich.console import Console
from rich.progress import BarColumn, TextColumn
from rich.progress import Progress as Bar

_SECONDS_PER_LINE = 10.0


def duration(seconds: float) -> str:
    if seconds < 120:
        return f"{max(seconds, 1):.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 7200 else f"{seconds / 3600:,.1f} h"


class Progress:
    def __init__(self, console: Console, runs: int, work: float) -> None:
        self._console, self._runs, self._work = console, runs, work
        self._stored, self._simulated = 0, 0.0
        self._under_way: dict[Any, float] = {}
        self._started, self._printed = time.monotonic(), -_SECONDS_PER_LINE
        self._bar = Bar(
            BarColumn(), TextColumn("{task.description}"), console=console, transient=True
        )
        self._task = self._bar.add_task("starting", total=1)

    @contextlib.contextmanager
    def shown(self) -> Iterator[None]:
        with self._bar if self._console.is_terminal else contextlib.nullcontext():
            yield

    def under_way(self, key: Any, work: float) -> None:
        self._under_way[key] = work
        self._show()

    def simulated(self, key: Any, work: float) -> None:
        self._under_way.pop(key, None)
        self._simulated += work
        self._show()

    def stored(self, runs: int) -> None:
        self._stored += runs
        self._show()

    def _show(self) -> None:
        share = min((self._simulated + sum(self._under_way.copy().values())) / self._work, 1)
        elapsed = time.monotonic() - self._started
        text = f"{share:.0%} simulated, {self._stored:,} of {self._runs:,} runs stored"
        if share > 0:
            text += f", about {duration(elapsed * (1 - share) / share)} left"
        self._bar.update(self._task, completed=share, description=text)
        if not self._console.is_terminal and elapsed > self._printed + _SECONDS_PER_LINE:
            self._printed = elapsed
            self._console.print(text)
