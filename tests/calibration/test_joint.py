"""A joint fit of two made-up regions, and a third that starts from its biology."""

import shutil
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

import bvd_experiments as bvd
from bvd_experiments.calibration.joint import read_joint
from tests.helpers import command

REGION = """
population: {{every: 100}}
calendar: {{day: 0, date: 2000-01-01}}
until: 2004-12-31
start: {{seeded_farms: 0.5}}
scenario: tags
scenarios: {{tags: {{0: 1, 2003-01-01: 3}}}}
priors:
  infection.beta_pi: [0.05, {highest}]
  screening.sensitivity: [0.5, 1]
  testing.retention: [0, 1]
calibration: {{waves: [16], predictive_runs: 8, draws: 25}}
"""
BOTH = "region=[north,south]"


def folder_with(path):
    (path / "region").mkdir(parents=True)
    for name, highest in {"north": 1, "south": 1, "east": 1, "west": 2}.items():
        (path / "region" / f"{name}.yaml").write_text(REGION.format(highest=highest))
        (path / "region" / f"{name}.csv").write_text(
            f"year,pi_found_percent\n2004,{name.count('s') + 1}"
        )
    return path


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    folder = folder_with(tmp_path_factory.mktemp("joint") / "mine")
    out = folder.parent / "fit.zarr"
    fit = bvd.calibrate(
        {"cluster.workers": 1}, region=["north", "south"], out=out, config_dir=folder
    )
    return folder, out, fit


def test_the_regions_share_the_virus_and_keep_their_own_compliance(made):
    fit = xr.open_datatree(made[1])
    for group in "posterior", "prior":
        north, south, root = fit["north"][group], fit["south"][group], fit[group]
        assert np.array_equal(north["infection.beta_pi"], south["infection.beta_pi"])
        assert np.array_equal(north["infection.beta_pi"], root["infection.beta_pi"])
        assert np.array_equal(south["testing.retention"], root["south.testing.retention"])
        assert not np.array_equal(north["testing.retention"], south["testing.retention"])
    assert fit["north/observed_data"].pi_found_percent.item() == 1
    assert fit["south/observed_data"].pi_found_percent.item() == 2


def test_a_key_that_no_run_depends_on_is_not_emulated(made):
    problem = read_joint([BOTH], config_dir=made[0]).problems["north"]
    assert problem.active == ["infection.beta_pi", "testing.retention"]


def test_it_is_summarised_reported_and_not_made_twice(made, capsys):
    folder, out, fit = made
    code, printed = command(capsys, "summary", out)
    assert code == 0 and "South: PI detected" in printed and "north.testing.retention" in printed
    assert command(capsys, "report", out, "--figures", "f")[0] == 0
    assert {file.stem for file in Path("f").iterdir()} == {"fit-north", "fit-south", "posterior"}
    assert len(bvd.plot.fit(fit).axes) == 2
    code, printed = command(capsys, "calibrate", "--config-dir", folder, BOTH, f"out={out}")
    assert code == 0 and "already holds" in printed


def test_a_run_takes_its_own_regions_draws(made):
    folder, _, fit = made
    given = {"posterior": fit, "seed": [1], "cluster.workers": 1}
    study = bvd.run(given, region="south", config_dir=folder)
    drawn = fit["posterior"]["south.testing.retention"].isel(chain=1, draw=0)
    assert study.posterior.sel(parameter="testing.retention").values.item() == drawn
    with pytest.raises(bvd.InputError, match="joint fit of north, south"):
        bvd.run(given, region="east", config_dir=folder)


def test_a_new_region_starts_from_its_biology(made):
    folder, out, fit = made
    joint = read_joint(["region=east", f"biology={out}"], config_dir=folder)
    assert joint.first.biology.keys == ["infection.beta_pi", "screening.sensitivity"]
    assert joint.fingerprint() != read_joint(["region=east"], config_dir=folder).fingerprint()
    rows = np.array(joint.rows("", joint.prior.sample(500, np.random.default_rng(1))))
    known = fit["posterior"]["infection.beta_pi"].values
    # A Gaussian shape stands for 100 draws, so their median is kept only roughly.
    assert np.median(rows[:, 0]) == pytest.approx(np.median(known), abs=0.5 * known.std())


def test_damage_within_a_region_is_seen(made, capsys):
    copy = Path(shutil.copytree(made[1], "f"))
    next((copy / "south/observed_data/pi_found_percent").glob("0*")).unlink()
    code, printed = command(capsys, "summary", "f")
    assert code == 2 and "damaged" in printed


@pytest.mark.parametrize(
    ("words", "named"),
    [
        (["region=[north,west]"], "prior of infection.beta_pi"),
        (["region=[north,north]"], "each region once"),
        (["region=[north,nowhere]"], "nowhere"),
        ([BOTH, "data=x.csv"], "each region's file"),
        (["region=north", "biology=none.zarr"], "biology: "),
    ],
)
def test_a_bad_request_is_refused_before_any_run(capsys, words, named):
    code, printed = command(capsys, "calibrate", "--config-dir", folder_with(Path("f")), *words)
    assert code == 2 and named in printed and not Path("results").exists()
