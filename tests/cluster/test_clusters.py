import os
import subprocess
import sys
import time
from pathlib import Path

import dask
import numba
import psutil
import pytest
import xarray as xr
from distributed import Client, Event, LocalCluster

import bvd_experiments as bvd
from benchmarks.measure import BVD
from bvd_cluster import workers
from bvd_cluster.start import connect
from bvd_experiments.config.study_arguments import read_request
from bvd_experiments.engine import inspection
from tests.helpers import SMALL, command

PART = *SMALL, "scenario=[1,3]", "seed=[1,2]"
ON_WORKERS = [
    sys.executable,
    "-c",
    "from bvd_experiments.cli.main import main; from bvd_experiments.engine import in_process;"
    "in_process.MOST_SECONDS = 0; raise SystemExit(main())",
]


@pytest.fixture(scope="module")
def scheduler(tmp_path_factory):
    file = tmp_path_factory.mktemp("dask") / "scheduler.json"
    options = {"scheduler_file": str(file), "dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with (
        LocalCluster(
            1, threads_per_worker=2, host="127.0.0.1", scheduler_kwargs=options
        ) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        yield client, file


def assert_part_of(study, part):
    xr.testing.assert_equal(part.load(), study.sel(scenario=["1", "3"], seed=[1, 2]))


def test_a_local_cluster_and_its_dashboard_listen_on_loopback_only():
    def listening():
        family = psutil.Process(), *psutil.Process().children(recursive=True)
        return {c.laddr for p in family for c in p.net_connections() if c.status == "LISTEN"}

    before, said = listening(), []
    with connect(read_request(["cluster.dashboard=true"]).invocation.cluster, 1, said.append):
        opened = listening() - before
    assert len(opened) >= 4 and {address.ip for address in opened} == {"127.0.0.1"}
    assert said[0].startswith("Dashboard: http://127.0.0.1:")


def test_two_studies_run_at_once(study):
    words = *ON_WORKERS, "run", *PART, "cluster.workers=1"
    drivers = [subprocess.Popen([*words, f"out={name}"]) for name in "ab"]
    assert [driver.wait(200) for driver in drivers] == [0, 0]
    for name in "ab":
        assert_part_of(study, xr.open_zarr(name))


def test_an_external_scheduler_by_address_and_by_file(study, scheduler):
    client, file = scheduler
    for name, setting in (
        ("a", f"address='{client.scheduler.address}'"),
        ("b", f"scheduler_file={file}"),
    ):
        assert_part_of(
            study, bvd.run(*PART, "cluster=external", f"cluster.{setting}", f"out={name}")
        )
    assert client.submit(sum, [1, 2]).result() == 3


def test_a_worker_without_machine_code_compiles_first(scheduler, capsys, monkeypatch):
    monkeypatch.setattr(inspection, "_inspect", lambda *_: False)
    external = "cluster=external", f"cluster.scheduler_file={scheduler[1]}"
    code, printed = command(capsys, "run", *PART, "days=50", *external)
    assert code == 0 and printed.index("Compiling") < printed.index("% simulated")


@pytest.mark.parametrize(
    ("name", "message"),
    [("orders.release", "but the driver has"), ("Disk.holder", "shared file system")],
)
def test_unfit_workers_are_refused_before_any_run(scheduler, capsys, name, message):
    client, file = scheduler
    module = "from bvd_experiments.engine import inspection as t, orders;"
    module += "from bvd_experiments.storage.disk import Disk;"
    client.run(exec, f"{module} t.SECONDS_TO_SEE_A_FILE = 1", {})
    client.run(exec, f"{module} t.kept = {name}; {name} = lambda *_: 'other'", {})
    try:
        code, printed = command(
            capsys, "run", *PART, "cluster=external", f"cluster.scheduler_file={file}", "out=s"
        )
    finally:
        client.run(exec, f"{module} {name} = t.kept", {})
    assert code == 1 and message in printed and not Path("s").exists()


def test_a_run_that_kills_its_worker_stops_no_other():
    Path("crash.py").write_text(
        "import os\nfrom bvd_experiments.engine import tasks\nbegin = tasks._begin\n"
        "tasks._begin = lambda *a, begin=begin: os._exit(9) if a[1] == 2 else begin(*a)\n"
    )
    environment = os.environ | {
        "DASK_DISTRIBUTED__WORKER__PRELOAD": f"['{Path('crash.py').resolve()}']",
        "DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES": "0",
    }
    study = *SMALL, "scenario=1", "seed=[1,2,3]", "out=s"
    arguments = [*ON_WORKERS, "run", *study, "cluster.workers=1"]
    done = subprocess.run(arguments, env=environment, capture_output=True, text=True, timeout=200)
    assert done.returncode == 1 and "seed=2: its worker died" in done.stderr, done.stderr
    assert xr.open_zarr("s")["complete"].values.tolist() == [[True, False, True]]


def test_a_worker_with_too_little_memory_is_refused_and_a_paused_one_ends_the_study(
    capsys, monkeypatch
):
    options = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    limits = {f"distributed.worker.memory.{k}": False for k in ("terminate", "spill", "target")}
    with (
        dask.config.set(limits),
        LocalCluster(1, memory_limit="50MB", host="127.0.0.1", scheduler_kwargs=options) as cluster,
    ):
        words = "run", *PART, "cluster=external", f"cluster.address='{cluster.scheduler_address}'"
        code, printed = command(capsys, *words)
        assert code == 1 and "needs 700 MB, but Dask stops it at 40 MB" in printed
        monkeypatch.setattr(inspection, "_inspect", lambda *_: True)
        monkeypatch.setattr(workers, "SECONDS_PAUSED", 1)
        code, printed = command(capsys, *words)
        assert code == 1 and "paused all workers for lack of memory" in printed


def test_compiling_is_no_stall_but_other_silence_is(scheduler, monkeypatch):
    def compile_slowly():
        class Slow(numba.core.event.Listener):
            def on_start(self, _):
                time.sleep(3)

            def on_end(self, _):
                pass

        with numba.core.event.install_listener("numba:compile", Slow()):
            numba.njit(lambda: 0)()

    client, _ = scheduler
    client.submit(exec, "import numba; numba.njit(lambda: 0)()", {}).result()
    monkeypatch.setattr(workers, "SECONDS_PAUSED", 0.1)
    monkeypatch.setattr(workers, "SECONDS_STALLED", 0)
    cluster = workers.Workers(client, 1, str)
    cluster.wait_for(client.submit(compile_slowly))
    gate = Event(client=client)
    with pytest.raises(workers.ClusterError, match="no progress"):
        cluster.wait_for(client.submit(gate.wait, 30))
    gate.set()


def test_a_users_demand_for_encryption_is_met(study, on_workers):
    with dask.config.set({"distributed.comm.require-encryption": True}):
        assert_part_of(study, bvd.run(*PART, "cluster.workers=1"))


def test_a_slow_closing_does_not_spoil_a_finished_study(study, monkeypatch, on_workers):
    def close_and_time_out(client, *_, close=Client.close):
        close(client)
        raise TimeoutError

    with monkeypatch.context() as patch:
        patch.setattr(Client, "close", close_and_time_out)
        patch.setattr(Client, "__del__", lambda _: None)
        assert_part_of(study, bvd.run(*PART, "cluster.workers=1"))


@pytest.mark.thorough
def test_file_names_need_not_be_utf_8():
    farms, out = os.fsdecode(b"h\xf6fe.csv"), os.fsdecode(b"l\xe4ufe/\xfc.zarr")
    Path(farms).write_text("id;animals\na;40\nb;60\n")
    for words in (
        ["run", f"population.file={farms}", "days=50", "scenario=[1,3]", f"out={out}"],
        ["report", out, "-o", f"{out}.html"],
        ["replay", out, "--scenario=1", "--seed=2333600960", "-o", f"{out}.replay"],
        ["trace", f"{out}.replay", "--farm=a", "--day=20"],
    ):
        done = subprocess.run([*BVD, *words], capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
