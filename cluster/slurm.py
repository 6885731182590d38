"""Workers in SLURM jobs, behind TLS, replaced as their jobs end."""

import contextlib
import getpass
import shutil
import subprocess
import tempfile
import time
import uuid
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from dask.utils import parse_bytes
from dask_jobqueue.slurm import SLURMCluster, SLURMJob
from distributed import Client, Security
from distributed.core import Status

from bvd_conf.schema.cluster import Slurm

from .workers import ClusterError, Workers, scheduler_web_options

_SECONDS_PER_QUEUE_CHECK = 10.0
_SECONDS_TO_REACH_SCHEDULER = 60


@contextlib.contextmanager
def start(settings: Slurm, say: Callable[[str], None]) -> Iterator[Workers]:
    if shutil.which("sbatch") is None:
        raise ClusterError("cluster=slurm needs sbatch; run bvd on the cluster's login node")
    name = f"bvd-{uuid.uuid4().hex[:8]}"
    folder = Path(settings.folder).expanduser().resolve()
    logs = folder / name
    logs.mkdir(parents=True)
    interface = {"interface": settings.scheduler_interface or settings.interface}
    with contextlib.ExitStack() as stack:
        keys = stack.enter_context(tempfile.TemporaryDirectory(prefix=f"{name}-keys-", dir=folder))
        stack.callback(_slurm, "scancel", name)  # also those caught halfway through sbatch
        try:
            cluster = SLURMCluster(
                job_cls=_Job,  # type: ignore[arg-type]
                security=_security(Path(keys), write=True),
                scheduler_options=scheduler_web_options(settings.dashboard) | interface,
                **_job_options(settings, name, logs),
            )
        except (ValueError, RuntimeError) as error:
            raise ClusterError(f"cannot start the scheduler: {error}") from None
        stack.enter_context(cluster)
        client = stack.enter_context(Client(cluster, set_as_default=False))
        jobs = _Jobs(cluster, name, -(-settings.workers // settings.workers_per_job))
        jobs.submit_missing()
        say(f"SLURM: jobs {name} are submitted; their logs go to {logs}")
        say(f"Scheduler: {cluster.scheduler_address}")
        if settings.dashboard:
            say(f"Dashboard: {cluster.dashboard_link}")
        yield Workers(client, settings.startup_timeout, lambda: _advice(name, logs), jobs.upkeep)


def job_script(settings: Slurm) -> str:
    """The script of a job, with stand-ins for what is chosen at the start of a study."""
    folder = Path(settings.folder).expanduser().resolve()
    options = _job_options(settings, "bvd-STUDY", folder / "bvd-STUDY")
    options["job_extra_directives"].append(f"-o {options.pop('log_directory')}/bvd-STUDY-%J.out")
    security = _security(folder / "bvd-STUDY-keys", write=False)
    job = SLURMJob("tls://SCHEDULER:PORT", name="WORKER", security=security, **options)
    return str(job.job_script())


def _job_options(settings: Slurm, name: str, logs: Path) -> dict[str, Any]:
    return {
        "job_name": name,
        "queue": settings.queue,
        "account": settings.account,
        "walltime": settings.walltime,
        "cores": settings.workers_per_job,
        "processes": settings.workers_per_job,
        "memory": f"{parse_bytes(settings.memory) * settings.workers_per_job}B",
        "job_mem": f"{-(-parse_bytes(settings.memory) * settings.workers_per_job // 2**20)}M",
        "interface": settings.interface,
        "job_script_prologue": settings.prologue,
        "job_extra_directives": list(settings.directives),
        "python": settings.python,
        "protocol": "tls://",
        "death_timeout": _SECONDS_TO_REACH_SCHEDULER,
        "log_directory": str(logs),
        "worker_extra_args": ["--no-dashboard"],
    }


def _security(folder: Path, write: bool) -> Security:
    """A fresh self-signed key, which the scheduler, its workers and the driver all hold."""
    certificate, key = folder / "certificate.pem", folder / "key.pem"
    if write:
        fresh = Security.temporary()
        for file, content in (certificate, fresh.tls_ca_file), (key, fresh.tls_client_key):
            file.touch(mode=0o600)
            file.write_text(content)
    files = {
        f"tls_{role}_{kind}": str(file)
        for role in ("client", "scheduler", "worker")
        for kind, file in (("cert", certificate), ("key", key))
    }
    return Security(require_encryption=True, tls_ca_file=str(certificate), **files)


class _Job(SLURMJob):
    """Keeps sbatch's refusal, which raised would leave the cluster unable to close."""

    refusal = ""

    async def start(self) -> None:
        try:
            await super().start()  # type: ignore[no-untyped-call]
        except RuntimeError as error:
            self.status = Status.running  # as far as Dask can tell; upkeep replaces it
            self.refusal = (
                " ".join(str(error).rpartition("stderr:")[2].split()) or "no reason given"
            )


class _Jobs:
    """dask-jobqueue does not notice a job's end, so this asks the queue."""

    def __init__(self, cluster: SLURMCluster, name: str, wanted: int) -> None:
        self._cluster, self._name, self._wanted = cluster, name, wanted
        self._checked = time.monotonic()

    def upkeep(self) -> None:
        if time.monotonic() < self._checked + _SECONDS_PER_QUEUE_CHECK:
            return
        queued = _slurm("squeue", self._name, "--noheader", "--format=%i")
        self._checked = time.monotonic()
        if queued is None:  # the controller is busy; ask again later
            return
        for name, job in list(self._cluster.workers.items()):
            if job.job_id not in queued.split():
                self._cluster.worker_spec.pop(name, None)
        self._cluster.sync(self._settle)
        self.submit_missing()

    def submit_missing(self) -> None:
        while len(self._cluster.worker_spec) < self._wanted:
            self._cluster.worker_spec.update(self._cluster.new_worker_spec())
        self._cluster.sync(self._settle)
        # If only some are refused, as by a limit on jobs, the study goes on and asks again.
        refusals = [job.refusal for job in self._cluster.workers.values()]
        if all(refusals):
            raise ClusterError(
                f"SLURM refused the job: {refusals[0]}. Check cluster.queue, account, walltime "
                "and memory; cluster.print_script=true shows the script"
            )

    async def _settle(self) -> None:
        await self._cluster


def _advice(name: str, logs: Path) -> str:
    states = _slurm("squeue", name, "--noheader", "--format=%T (%r)") or "none is in the queue"
    return (
        f"Jobs: {', '.join(sorted(set(states.splitlines())))}. If they are pending, raise the "
        f"time-out or choose another cluster.queue. If they end early, read their logs in {logs}, "
        "and check that cluster.prologue and cluster.python find bvd, that the nodes see "
        "cluster.folder, and that they reach this machine through cluster.interface and "
        "cluster.scheduler_interface."
    )


def _slurm(command: str, name: str, *options: str) -> str | None:
    """Run a SLURM command on this study's jobs. None if it fails."""
    arguments = [command, f"--name={name}", f"--user={getpass.getuser()}", *options]
    done = subprocess.run(arguments, capture_output=True, text=True, start_new_session=True)
    return done.stdout if done.returncode == 0 else None
