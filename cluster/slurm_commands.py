"""SLURM's commands, by job id: a name, a partition or a user may hide a job from `squeue`."""

import getpass
import os
import re
import subprocess
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

_IDS_PER_CALL = 500
_SECONDS_PER_CALL = 120
_ENDED = (
    *("BOOT_FAIL", "CANCELLED", "COMPLETED", "DEADLINE", "FAILED", "NODE_FAIL"),
    *("OUT_OF_MEMORY", "PREEMPTED", "REVOKED", "TIMEOUT"),
)


class JobId(NamedTuple):
    number: str
    cluster: str  # empty for the local one


class State(NamedTuple):
    name: str
    reason: str = ""

    @property
    def has_ended(self) -> bool:
        return self.name in (*_ENDED, FORGOTTEN.name)


FORGOTTEN = State("ENDED")


class RefusedError(Exception):
    @property
    def is_final(self) -> bool:
        """Whether the fault is in the script, as opposed to a busy controller or a full queue."""
        faults = r"invalid|unrecognized|not available|can ?not be satisfied|no partition|denied"
        return bool(re.search(faults, str(self), re.IGNORECASE))


def submit(script: Path) -> JobId:
    done = _call("sbatch", "--parsable", str(script))
    found = re.search(r"^(\d+)(?:;(\S+))?$", done.stdout, re.MULTILINE)
    if done.returncode or not found:
        raise RefusedError(" ".join(done.stderr.split()) or "no reason given")
    return JobId(found[1], found[2] or "")


def states(jobs: Iterable[JobId]) -> dict[JobId, State]:
    """A job is left out if the controller did not answer."""
    found: dict[JobId, State] = {}
    for options, batch in _batches(jobs):
        numbers = ",".join(job.number for job in batch)
        shown = "--all", "--states=all", "--noheader", "--format=%i %T %r"
        done = _call("squeue", *options, f"--jobs={numbers}", *shown)
        if done.returncode == 0 or "Invalid job id" in done.stderr:
            lines = re.findall(r"^(\d+) (\S+) ?(.*)$", done.stdout, re.MULTILINE)
            listed = {number: State(name, reason) for number, name, reason in lines}
            found |= {job: listed.get(job.number, FORGOTTEN) for job in batch}
    return found


def cancel(jobs: Iterable[JobId], name: str) -> None:
    for options, batch in _batches(jobs):
        _call("scancel", *options, *(job.number for job in batch))
    # An sbatch that failed or was interrupted may have submitted its job all the same.
    _call("scancel", f"--name={name}", f"--user={getpass.getuser()}")


def _batches(jobs: Iterable[JobId]) -> Iterator[tuple[list[str], list[JobId]]]:
    by_cluster = defaultdict(list)
    for job in jobs:
        by_cluster[job.cluster].append(job)
    for cluster, own in by_cluster.items():
        for start in range(0, len(own), _IDS_PER_CALL):
            yield [f"--clusters={cluster}"] * bool(cluster), own[start : start + _IDS_PER_CALL]


def _call(*arguments: str) -> "subprocess.CompletedProcess[str]":
    """In a session of its own, out of Ctrl-C's reach, and without the user's filters."""
    environment = {k: v for k, v in os.environ.items() if not k.startswith(("SQUEUE_", "SCANCEL_"))}
    try:
        return subprocess.run(
            arguments,
            capture_output=True,
            text=True,
            errors="replace",
            env=environment,
            start_new_session=True,
            timeout=_SECONDS_PER_CALL,
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        return subprocess.CompletedProcess(arguments, 1, "", str(error))
