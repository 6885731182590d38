"""Studies and fits of regions that have been refitted since a release made them."""

import json
import zipfile
from pathlib import Path

import pytest
import xarray as xr
from rich.console import Console

import bvd_experiments as bvd
from bvd_experiments.analysis.fit_warnings import fit_warnings
from bvd_experiments.calibration.joint import read_joint
from bvd_experiments.calibration.resuming import joint_in_its_edition
from bvd_experiments.config.editions import CURRENT, folder_of
from bvd_experiments.config.study_arguments import read_request
from bvd_experiments.engine.plan import store_path
from bvd_experiments.engine.resuming import in_its_edition
from bvd_experiments.files.posterior import open_fit
from bvd_experiments.store.settings import study_of
from bvd_experiments.study.legacy import with_added_keys
from tests.helpers import command

RELEASED = Path(__file__).parents[1] / "store" / "released"
THIN = "population.every_generated=2000"
PERIOD = "until=2029-12-31", "log_interval=73"
GERMANY = "region=germany", THIN, *PERIOD, "scenario=[keep_tags,stop]", "out=study.zarr"
IRELAND = "region=ireland", THIN, *PERIOD, "scenario=[keep_tags,serology]"
IRISH_STORE = "results/ireland_sample-d8b33581.zarr"
FIT = "region=ireland", THIN, "calibration={waves:[40],predictive_runs:8,draws:25}", "out=fit.zarr"
SAID = "made with edition 1"


def unpack(name):
    zipfile.ZipFile(RELEASED / f"{name}.zip").extractall()


def assert_has_its_runs(grown, written):
    counts = written.attrs["common_counts"].split()
    xr.testing.assert_equal(grown[counts].sel(seed=written.seed), written[counts])


@pytest.mark.parametrize(
    ("archive", "words", "store"),
    [("format-2-germany", GERMANY, "study.zarr"), ("format-3-ireland", IRELAND, IRISH_STORE)],
)
def test_a_study_summarises_replays_and_grows_with_its_own_draws(capsys, archive, words, store):
    unpack(archive)
    written = bvd.open_study(store).load()
    assert command(capsys, "summary", store)[0] == 0
    shipped = json.loads((folder_of(1) / "region" / f"{written.region}.json").read_text("utf-8"))
    assert fit_warnings(written) == [f"Warning from the fit: {w}" for w in shipped["warnings"]]
    code, printed = command(capsys, "run", *words, "seed=[1,2,3]")
    assert code == 0 and "4 are already stored" in printed
    grown = bvd.open_study(store).load()
    assert grown["complete"].all() and study_of(grown).draws == study_of(written).draws
    assert_has_its_runs(grown, written)
    # A replay makes the run from the store's settings, and compares every count.
    last = {"scenario": written.scenario.values.tolist()[-1], "seed": 2}
    bvd.replay(written, "old", last, from_day="2029-12-01")
    bvd.replay(grown, "new", last | {"seed": 3}, from_day="2029-12-01")


def test_another_scenario_is_the_releases_run_bit_for_bit(capsys):
    unpack("format-3-ireland")
    written = bvd.open_study(IRISH_STORE).load()
    written.sel(scenario=["keep_tags"], seed=[1]).to_netcdf("part.nc")
    bvd.merge(["part.nc"], "part.zarr")
    code, printed = command(capsys, "run", *IRELAND, "seed=[1,2]", "out=part.zarr")
    assert code == 0 and SAID in printed and "1 are already stored" in printed
    assert_has_its_runs(bvd.open_study("part.zarr").load(), written)


@pytest.mark.parametrize(
    ("change", "named"),
    [
        (
            "quarantine.days=50",
            "settings:\n  quarantine.days: stored 40.0, asked 50.0\nChoose",
        ),
        ("testing.retention=0.1", "posterior, asked"),
        ("scenario=survey", "unknown scenario 'survey'"),
        (f"edition={CURRENT}", "other settings"),
        ("edition=0", "edition must be one of 1, "),
    ],
)
def test_other_settings_are_still_refused(capsys, change, named):
    unpack("format-3-ireland")
    words = [word for word in IRELAND if word.split("=")[0] != change.split("=")[0]]
    code, printed = command(capsys, "run", *words, change, f"out={IRISH_STORE}", "dry_run=true")
    assert code == 2 and named in printed


@pytest.mark.parametrize("anew", ["out=new.zarr", "overwrite=true", f"edition={CURRENT}"])
def test_a_new_study_has_todays_regions(capsys, anew):
    unpack("format-3-ireland")
    code, printed = command(capsys, "run", *IRELAND, anew, "dry_run=true")
    assert code == 0 and "(new)" in printed and "edition 1" not in printed


@pytest.mark.parametrize("own", ["serology", "mixed"])  # today's `mixed` needs farm types
def test_a_users_region_on_the_field_files_keeps_its_edition(capsys, own):
    Path("mine/region").mkdir(parents=True)
    Path("mine/region/vale.yaml").write_text(
        "defaults: [/field@_global_, _self_]\nposterior: null\ndata: null\nuntil: 1995-12-31\n"
        "population: {every: 80}\nstrategies: {keep_tags: {ear_tag: true}, mixed: {}}\n"
        f"scenarios: {{history: {{0: keep_tags, 100: {own}}}}}"
    )
    words = "run", "--config-dir", "mine", "region=vale"
    if own == "mixed":
        code, printed = command(capsys, *words)
        assert code == 2 and "edition=1 has those that take this command" in printed
    Path("mine/settings.yaml").write_text("edition: 1")
    assert command(capsys, *words, "seed=[1]")[0] == 0
    Path("mine/settings.yaml").unlink()
    code, printed = command(capsys, *words, "seed=[1,2]", "dry_run=true")
    assert code == 0 and SAID in printed and "1 are already stored" in printed


def test_a_fit_is_found_again_finished_or_not_and_runs_in_its_edition(capsys):
    unpack("format-3-ireland")
    assert command(capsys, "summary", "fit.zarr")[0] == 0
    code, printed = command(capsys, "calibrate", *FIT)
    assert code == 0 and "already holds this fit" in printed
    code, printed = command(capsys, "calibrate", *FIT, "fit_until=2020")
    assert code == 2 and "other settings:\n  fit_until: stored 2024, asked 2020\nChoose" in printed
    fit, quiet = open_fit("fit.zarr"), Console(quiet=True)
    drawn = in_its_edition(read_request, [*FIT[:2], "posterior=fit.zarr"], None, quiet)
    fitted = with_added_keys(json.loads(fit.attrs["definition"])["settings"])
    assert drawn.study.settings.plain() | {"prices": 0} == fitted | {"prices": 0}
    Path("begun.zarr.waves").mkdir()
    Path("begun.zarr.waves/definition.json").write_text(fit.attrs["definition"])
    resumed = joint_in_its_edition([*FIT[:-1], "out=begun.zarr"], None, quiet)
    assert resumed.fingerprint() == fit.attrs["fingerprint"]


@pytest.mark.parametrize(
    ("words", "name"),
    [
        ("region=germany", "germany_sample-584a9b27"),
        ("region=ireland scenario=[keep_tags,serology,stop]", "ireland_sample-5862742c"),
        ("region=germany strategy=serology", "germany_sample-dc9db120"),
        ("region=germany industry=germany", "germany_sample-afb4521d"),
        ("industry=ireland", "demo-2585060a"),
    ],
)
def test_an_edition_gives_the_names_that_its_release_gave(words, name):
    assert store_path(read_request([*words.split(), "edition=1"])).stem == name


@pytest.mark.parametrize(("region", "name"), [("germany", "89db8fa3"), ("ireland", "8b55881c")])
def test_and_those_of_its_fits(region, name):
    assert read_joint([f"region={region}", "edition=1"]).fingerprint() == name
