import shutil
import warnings
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

import bvd_experiments as bvd
from bvd_experiments.config.mappings import as_overrides
from bvd_experiments.engine import in_process, submission
from bvd_experiments.storage import folder_at
from bvd_experiments.store import layout, metadata
from bvd_experiments.store.integrity import examine
from bvd_experiments.store.lock import driving
from bvd_experiments.store.variables import STATES, TALLIES
from bvd_experiments.store.writing import Target, write_block
from tests.helpers import FIELD, SMALL, command, store_of

SEEDS = "seed=1", "replicates=4"


def files(folder):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def test_a_branched_run_equals_the_run_made_alone(study):
    xr.testing.assert_identical(study, store_of("alone.zarr", [*SMALL, *SEEDS]).load())


def test_workers_order_and_the_cutting_of_tasks_change_nothing(study, monkeypatch):
    monkeypatch.setattr(submission, "_SECONDS_PER_TASK", 0)
    other = bvd.run(*SMALL, "scenario=[13,4,1,12,3]", "seed=[3,1]", "cluster.workers=3")
    xr.testing.assert_equal(other.load(), study.sel(scenario=other.scenario, seed=other.seed))


def test_tasks_that_store_whole_seeds_change_nothing(study, monkeypatch, on_workers):
    monkeypatch.setattr(submission, "_WHOLE_TASKS_LEFT_PER_WORKER", 0)
    store_of("s", [*SMALL, "scenario=[1,2]", "seed=[1,2]"])
    xr.testing.assert_equal(bvd.run(*SMALL, *SEEDS, "out=s", "cluster.workers=1").load(), study)


def test_a_branched_run_of_the_field_model_equals_the_run_made_alone():
    later = {"strategies": {"4": {"first_sweep": 300, "settings": {"infection": {"outside": 9}}}}}
    asked = as_overrides([*SMALL, FIELD, later, "scenario=[1,3,4,5,12]", "seed=[1,2]"])
    xr.testing.assert_identical(bvd.run(*asked).load(), store_of("alone", asked).load())


def test_plain_xarray_opens_the_store_without_a_warning(study_path):
    with warnings.catch_warnings(action="error"):
        study = xr.open_zarr(study_path).load()
    assert study["complete"].dtype == bool and study["complete"].all()
    assert str(study.date.sel(time=10_000).values).startswith("2011-01-01")
    assert all(variable.long_name and variable.units for variable in study.data_vars.values())
    change = sum(study[state] for state in STATES).diff("time")
    assert (change == study.births + study.imports - study.deaths - study.slaughtered).all()


def test_a_store_grows_and_runs_only_what_is_missing(study, capsys):
    store_of("s.zarr", [*SMALL, "scenario=[1,2,3]", "seed=1", "replicates=2"])
    code, printed = command(capsys, "run", *SMALL, *SEEDS, "out=s.zarr", "cluster.workers=1")
    assert (
        code == 0
        and "52 runs, of which 6 are already stored" in printed
        and "no control" in printed
    )
    xr.testing.assert_equal(xr.open_zarr("s.zarr").load(), study)
    before = files("s.zarr")
    assert "52 are already stored" in command(capsys, "run", *SMALL, *SEEDS, "out=s.zarr")[1]
    assert files("s.zarr") == before


def test_a_store_that_was_interrupted_while_growing_opens_as_before(study, monkeypatch):
    before = store_of("s.zarr", [*SMALL, "scenario=1", "seed=1", "replicates=2"]).load()
    with monkeypatch.context() as patch, pytest.raises(ZeroDivisionError):
        patch.setattr(metadata.Metadata, "commit", lambda self: self.restore_files() or 1 / 0)
        found = examine(folder_at("s.zarr"))
        layout.extend(found, bvd.store.settings.study_of(study), found.metadata.blocks())
    xr.testing.assert_equal(xr.open_zarr("s.zarr").load(), before)
    assert bvd.summary(xr.open_zarr("s.zarr")).seeds.values.tolist() == [2]
    resumed = bvd.run(*SMALL, "scenario=[1,5]", "seed=[4,1]", "out=s.zarr").load()
    whole = study.sel(scenario=["1", "5"], seed=[1, 2, 4])
    xr.testing.assert_equal(resumed.births, whole.births.where(resumed["complete"]))
    assert resumed["complete"].values.tolist() == [[True, True, True], [True, False, True]]


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ("infection.beta_pi=0.4", "infection.beta_pi: stored 0.5, asked 0.4"),
        ("strategies.5a.young_calf_window=100", "strategies.5a.young_calf_window"),
        ("population.size_above=30", "population"),
        ("days=100", "days"),
        ("strategy=4", "dimensions"),
    ],
)
def test_other_settings_are_refused(study_path, capsys, change, named):
    before = files(study_path)
    code, printed = command(capsys, "run", *SMALL, change, f"out={study_path}")
    assert code == 2 and named in printed and files(study_path) == before


def test_only_a_study_is_overwritten_and_only_when_asked(study_path, capsys):
    Path("mine").mkdir()
    Path("mine/thesis.txt").write_text("years of work")
    for out in "mine", "mine/thesis.txt":
        assert command(capsys, "run", f"out={out}", "overwrite=true")[0] == 2
    assert Path("mine/thesis.txt").read_text() == "years of work"
    shutil.copytree(study_path, "s.zarr")
    study = bvd.run(*SMALL, "days=50", "record.farms=true", "out=s.zarr", "overwrite=true")
    assert study.sizes == {"scenario": 13, "seed": 5, "time": 11, "farm": 21}
    assert np.array_equal(study.farm_recovered.sum("farm"), study.recovered)


def test_a_second_driver_is_refused_and_a_former_ones_workers_cannot_write(study_path, capsys):
    with driving(study_path) as token:
        code, printed = command(capsys, "run", *SMALL, f"out={study_path}")
    assert code == 2 and "in use" in printed
    result = type(
        "Result", (), {"tallies": np.zeros((4001, len(TALLIES)), np.int32), "farms": None}
    )
    target = Target(
        study_path, token, metadata.read_metadata(folder_at(study_path)).flags.chunk_shape
    )
    with pytest.raises(bvd.BvdError, match="no longer"):
        write_block(target, {(0, 0): result})


@pytest.mark.parametrize("seconds_in_process", [0, 100])
def test_a_failing_run_is_named_and_stops_no_other(capsys, monkeypatch, seconds_in_process):
    monkeypatch.setattr(in_process, "MOST_SECONDS", seconds_in_process)
    sweep = (
        "-m",
        "market.selling_threshold=0,1000000",
        "breeding.female_share=1",
        "scenario=1",
        "seed=1,2",
    )
    code, printed = command(capsys, "run", *SMALL, *sweep, "out=s.zarr", "cluster.workers=1")
    assert (
        code == 1
        and "market.selling_threshold=1000000 seed=2" in printed
        and "growth_limit" in printed
    )
    study = xr.open_zarr("s.zarr").squeeze()
    assert study["complete"].values.tolist() == [[True, True], [False, False]]
    assert study.births.sel({"market.selling_threshold": 1_000_000}).isnull().all()
