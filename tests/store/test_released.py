"""Stores as releases wrote them. Never change one; add one for each new format."""

import json
import re
import shutil
import zipfile
import zlib
from pathlib import Path

import pytest
import xarray as xr

import bvd_experiments as bvd
from bvd_experiments.config.study_arguments import read_request
from bvd_experiments.engine.plan import store_path
from bvd_experiments.store.variables import STORE_FORMAT
from bvd_experiments.uncertainty.design_arguments import read_design_request
from tests.helpers import command, store_of

RELEASED = Path(__file__).parent / "released"
COMMANDS = {
    1: "run -m population.file=farms.csv scenario=[1,3,8,13] market=paper,original days=14000 "
    "log_interval=50 start.seeded_farms=0.6 record.farms=true "
    "introduce=[{day:11000,farm:C3,age:700,state:PI,foetus:PI,days_pregnant:50}]",
    2: "run -m --config-dir . population.file=farms.csv movements.file=moves.csv "
    "scenario=[1,field] herds.split_farms=0.5,1",
}
COMMANDS[3] = COMMANDS[2]


def unpack(name):
    name = f"format-{name}" if isinstance(name, int) else name
    zipfile.ZipFile(RELEASED / f"{name}.zip").extractall()


def test_none_holds_a_path_of_the_machine_that_wrote_it():
    for archive in map(zipfile.ZipFile, RELEASED.iterdir()):
        texts = [name for name in archive.namelist() if re.search(r"/\.z|json$|yaml$", name)]
        assert texts and not any(re.search(rb'[" ]/\w+/', archive.read(name)) for name in texts)


@pytest.mark.parametrize("number", range(1, STORE_FORMAT + 1))
def test_it_opens_summarises_merges_replays_and_extends(capsys, number):
    unpack(number)
    written, opened = xr.open_zarr("study.zarr").load(), bvd.open_study("study.zarr").load()
    xr.testing.assert_equal(opened[list(written)], written[list(written)])
    assert opened["complete"].all() and opened.pi_found.isnull().all() == (number == 1)
    assert command(capsys, "summary", "study.zarr")[0] == 0
    assert number == STORE_FORMAT or command(capsys, "report", "study.zarr")[0] == 0
    xr.testing.assert_equal(bvd.merge(["study.zarr"], "merged.zarr").load(), opened)
    Path("study.zarr/notes.txt").write_text("mine")
    last = {dim: opened[dim].values.tolist()[-1] for dim in opened["complete"].dims}
    bvd.replay(opened, "replay", last)
    words = [*COMMANDS[number].split(), "seed=1,2,3"]
    assert command(capsys, *words, "out=anew.zarr")[0] == 0
    anew = xr.open_zarr("anew.zarr").load()
    xr.testing.assert_equal(anew[list(written)].sel(seed=[1, 2]), written[list(written)])
    code, printed = command(capsys, *words, "out=study.zarr")
    assert code == 0 and f"{written['complete'].size} are already stored" in printed
    assert ("earlier versions cannot read" in printed) == (number < STORE_FORMAT)
    expected = anew.assign({n: anew[n].where(anew.seed == 3) for n in anew if n not in written})
    for extended in xr.open_zarr("study.zarr"), bvd.open_study("study.zarr"):
        xr.testing.assert_equal(extended.load(), expected)
    assert extended.store_format == STORE_FORMAT
    assert Path("study.zarr/notes.txt").read_text() == "mine"
    bvd.replay(bvd.open_study("study.zarr"), "again", last)


def test_a_released_fit_is_summarised_found_again_and_run_with(capsys):
    unpack("fit-1")
    code, printed = command(capsys, "summary", "fit.zarr")
    assert code == 0 and "0.989" in printed
    code, printed = command(capsys, "calibrate", "--config-dir", ".", "out=fit.zarr")
    assert code == 0 and "already holds this fit" in printed
    study = store_of("s", ["posterior=fit.zarr", "seed=[0]"], config_dir=Path.cwd())
    drawn = xr.open_datatree("fit.zarr")["posterior"]["infection.beta_pi"][0, 0]
    assert study.posterior.sel(seed=0, parameter="infection.beta_pi") == drawn.item()


def test_format_2_that_grew_from_format_1_needs_no_files_for_what_its_first_runs_lack():
    unpack(2)
    shutil.rmtree("study.zarr/pi_found")
    assert "damage" in bvd.open_study("study.zarr").attrs
    whole = json.loads((file := Path("study.zarr/.zmetadata")).read_text())
    files = whole["metadata"]
    files[".zattrs"]["format_1_runs"] = json.dumps(files["complete/.zarray"]["shape"])
    whole["checksum"] = zlib.crc32(json.dumps(files, sort_keys=True).encode())
    file.write_text(json.dumps(whole))
    study = bvd.open_study("study.zarr")
    assert study["complete"].all() and study.pi_found.isnull().all()


def test_an_older_store_stays_as_it_is_unless_its_command_has_work(capsys):
    unpack(2)
    words = *COMMANDS[2].split(), "seed=1,2", "out=study.zarr"
    before = bvd.open_study("study.zarr").load()
    assert command(capsys, *words)[0] == 0 and bvd.open_study("study.zarr").store_format == 2
    Path("study.zarr/time/0").unlink()
    assert command(capsys, *words)[0] == 0
    xr.testing.assert_equal(xr.open_zarr("study.zarr").load(), before)


@pytest.mark.parametrize("content", [None, b"", b"\x02\x01\x91\x04" + bytes(30)])
def test_damage_shows_without_checksums_too(content):
    unpack(1)
    file = Path("study.zarr/persistently_infected/0.0.0.0")
    file.unlink() if content is None else file.write_bytes(content)
    assert "scenario=1 market=paper seed=1" in bvd.open_study("study.zarr").attrs["damage"]


def test_a_design_of_format_1_is_ranked(capsys):
    unpack(1)
    code, printed = command(capsys, "summary", "morris.zarr")
    assert code == 0 and "infection.beta_pi" in printed


@pytest.mark.parametrize(
    ("arguments", "name"),
    [
        ("", "demo-7ed2bd33"),
        ("population.file=farms.csv days=50", "farms-31b7f3d2"),
        ("strategy=1,8 market=paper,original", "demo-3e8e3268"),
    ],
)
def test_a_command_finds_the_store_that_the_first_release_named(arguments, name):
    unpack(1)
    assert store_path(read_request(arguments.split(), multirun=True)).stem == name
    assert store_path(read_design_request(["scenario=5"])).stem == "demo-1c638457"
