import gc
import os
import pickle
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings
from omegaconf import OmegaConf

import bvd_experiments as bvd
from bvd_experiments.engine import in_process
from tests.helpers import SMALL, need

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

# Each core has a process of tests already, and these inherit it.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
gc.set_threshold(50_000)

# They go first, so that no process is left alone with one at the end.
SLOW = (
    "tests/core/test_simulation.py",
    "tests/api/",
    "tests/engine/",
    "tests/test_",
    "tests/cluster/",
    "tests/calibration/",
    "tests/store/",
    "tests/analysis/",
)


def pytest_collection_modifyitems(items):
    def rank(item):
        return next((i for i, start in enumerate(SLOW) if item.nodeid.startswith(start)), len(SLOW))

    items.sort(key=rank)


@pytest.fixture(scope="session", autouse=True)
def without_waiting_for_the_disk():
    """No test cuts the power. Workers and commands in other processes still wait."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(os, "fsync", os.fstat)
        yield


@pytest.fixture(scope="session", autouse=True)
def with_each_yaml_text_parsed_once():
    """Parsing is over half of composing, which the tests do hundreds of times."""
    load, parsed = OmegaConf.load, {}

    def load_once(file):
        if not hasattr(file, "seek"):
            return load(file)
        if (text := file.read()) not in parsed:
            file.seek(0)
            parsed[text] = pickle.dumps(load(file))
        return pickle.loads(parsed[text])

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(OmegaConf, "load", staticmethod(load_once))
        yield


@pytest.fixture(scope="session")
def data():
    folder = Path(os.environ.get("BVD_DATA", "/nonexistent"))
    need((folder / "thuringia.csv").exists(), "BVD_DATA does not name the original's data files")
    return folder.resolve()


@pytest.fixture(scope="session")
def study_path(tmp_path_factory):
    """All 13 scenarios on a few farms. Tests that change it must copy it first."""
    path = tmp_path_factory.mktemp("study") / "study.zarr"
    bvd.run(*SMALL, "seed=1", "replicates=4", f"out={path}", "cluster.workers=2", quiet=True)
    return path


@pytest.fixture(scope="session")
def study(study_path):
    return bvd.open_study(study_path).load()


@pytest.fixture
def on_workers(monkeypatch):
    """Even the shortest study goes to a worker process."""
    monkeypatch.setattr(in_process, "MOST_SECONDS", 0)


@pytest.fixture(autouse=True)
def without_the_terminals_width(monkeypatch):
    monkeypatch.delenv("COLUMNS", raising=False)


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
