"""Where the runs execute."""

import re
from collections.abc import Iterable
from typing import Annotated, Literal

from pydantic import Field

from .base import Name, Positive, Section, number

Seconds = Annotated[float, number("a number of seconds", 1, 10_000_000)]


class Local(Section):
    kind: Literal["local"]
    workers: Annotated[int, number("a whole number", 1, 1024, whole=True)] | None
    dashboard: bool
    startup_timeout: Seconds


class Slurm(Section):
    kind: Literal["slurm"]
    workers: Positive
    workers_per_job: Positive
    queue: Name | None
    account: Name | None
    walltime: Name
    memory: Name
    interface: Name | None
    scheduler_interface: Name | None
    prologue: list[str]
    directives: list[str]
    python: Name | None
    folder: Name
    print_script: bool
    dashboard: bool
    startup_timeout: Seconds

    def problems(self) -> Iterable[str]:
        if not re.fullmatch(r"(\d+-)?\d+(:\d\d?){0,2}", self.walltime):
            yield f"walltime must be like 04:00:00 or 1-00:00:00, not {self.walltime!r}"
        if not re.fullmatch(r"\d+(\.\d+)? ?[MGT](i?B)?", self.memory, re.IGNORECASE):
            yield f"memory must be like 2GB or 500MB, not {self.memory!r}"


class External(Section):
    kind: Literal["external"]
    address: Name | None
    scheduler_file: Name | None
    tls_ca_file: Name | None
    tls_cert: Name | None
    tls_key: Name | None
    startup_timeout: Seconds

    def problems(self) -> Iterable[str]:
        if (self.address is None) == (self.scheduler_file is None):
            yield "give either cluster.address or cluster.scheduler_file"
        if (self.tls_ca_file is None) != (self.tls_cert is None):
            yield "TLS needs both cluster.tls_ca_file and cluster.tls_cert"


Cluster = Annotated[Local | Slurm | External, Field(discriminator="kind")]
