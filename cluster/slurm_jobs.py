"""Keeping a number of jobs in SLURM's queue, with patience and within limits."""

import time
from collections import Counter
from collections.abc import Callable
from pathlib import Path

from . import slurm_commands as slurm
from .slurm_commands import JobId, RefusedError
from .workers import ClusterError

SECONDS_PER_CHECK = 10.0
_FIRST_PAUSE, _LONGEST_PAUSE = 5.0, 300.0
_SECONDS_OF_A_SOUND_JOB = 90.0  # longer than a worker looks for its scheduler
_FAILED_ROUNDS = 5


class Jobs:
    def __init__(
        self,
        script: Path,
        wanted: int,
        say: Callable[[str], None],
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        self._script, self._wanted, self._say, self._clock = script, wanted, say, clock
        self.live: dict[JobId, float | None] = {}  # with when each was first seen to run
        self._states: Counter[str] = Counter()
        self._failed, self._refusals, self._refusal, self._last_end = 0, 0, "", ""
        self._next_check, self._next_submission = clock() + SECONDS_PER_CHECK, clock()

    def upkeep(self, is_stopping: Callable[[], bool] = lambda: False) -> None:
        if self._clock() >= self._next_check:
            self._check()
        if self._failed >= _FAILED_ROUNDS * self._wanted:
            if not self.live:
                raise ClusterError(
                    f"{self._failed} jobs have ended early, the last as {self._last_end}, so no "
                    f"more are submitted. Their logs are in {self._script.parent}"
                )
        elif self._clock() >= self._next_submission:
            self._submit_missing(is_stopping)

    def describe(self) -> str:
        states = ", ".join(f"{count} {state}" for state, count in self._states.items())
        refusal = f" SLURM's last refusal: {self._refusal}." * bool(self._refusal)
        return f"Jobs: {states or f'{len(self.live)} submitted'}.{refusal}"

    def _check(self) -> None:
        found, now, failed = slurm.states(list(self.live)), self._clock(), 0
        self._next_check = now + SECONDS_PER_CHECK
        self._states = Counter(f"{state.name} ({state.reason})" for state in found.values())
        for job, state in found.items():
            if state.has_ended:
                started = self.live.pop(job)
                has_lasted = started is not None and now >= started + _SECONDS_OF_A_SOUND_JOB
                if state.name in ("TIMEOUT", "PREEMPTED") or (
                    has_lasted and state.name != "OUT_OF_MEMORY"
                ):
                    self._failed = max(self._failed - 1, 0)
                else:
                    failed, self._last_end = failed + 1, state.name
            elif state.name == "RUNNING" and self.live[job] is None:
                self.live[job] = now
        if failed:
            self._failed += failed
            self._pause(self._failed // self._wanted)

    def _submit_missing(self, is_stopping: Callable[[], bool]) -> None:
        while len(self.live) < self._wanted and not is_stopping():
            try:
                self.live[slurm.submit(self._script)] = None
                self._refusals = 0
            except RefusedError as refusal:
                if refusal.is_final and not self.live:
                    raise ClusterError(
                        f"SLURM refused the job: {refusal}. Check cluster.queue, account, walltime "
                        "and memory; cluster.print_script=true shows the script"
                    ) from None
                if str(refusal) != self._refusal:
                    self._say(
                        f"SLURM refused a job ({refusal}); going on with {len(self.live)}, and "
                        f"asking again later"
                    )
                self._refusal = str(refusal)
                self._pause(self._refusals)
                self._refusals += 1
                return

    def _pause(self, doublings: int) -> None:
        seconds = min(_FIRST_PAUSE * 2 ** min(doublings, 10), _LONGEST_PAUSE)
        self._next_submission = max(self._next_submission, self._clock() + seconds)
