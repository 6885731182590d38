import shutil
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

import bvd_experiments as bvd
from bvd_experiments.engine.execute import Runner
from tests.helpers import command

SETTINGS = """
population: {every: 40}
calendar: {day: 0, date: 2000-01-01}
until: 2009-12-31
start: {seeded_farms: 0.5}
scenario: tags
scenarios: {tags: {0: 1, 2005-01-01: 3}, none: {0: 1}}
data: observed.csv
fit_until: 2007
priors:
  infection.beta_pi: [0.05, 1]
  strategies.3.herd_test: [0, 1]
calibration: {waves: [24, 16], predictive_runs: 16, draws: 25}
"""
OBSERVED = "Jahr;pi_found_percent;births\n2005;1,5;\n2006;1,1 ± 0,2;140000\n2009;<{bound};\n"


def folder_with(path, bound="0,9"):
    path.mkdir(exist_ok=True)
    (path / "settings.yaml").write_text(SETTINGS)
    (path / "observed.csv").write_text(OBSERVED.format(bound=bound))
    return path


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    folder = folder_with(tmp_path_factory.mktemp("fit"))
    bvd.calibrate({"out": folder / "fit.zarr", "cluster": {"workers": 2}}, config_dir=folder)
    return folder, folder / "fit.zarr"


def test_a_fit_has_arvizs_layout_and_is_summarised_and_reported(made, capsys):
    fit = xr.open_datatree(made[1])
    assert fit["posterior"]["infection.beta_pi"].sizes == {"chain": 4, "draw": 25}
    assert fit["posterior_predictive"].births.sizes == {"chain": 4, "draw": 4, "year": 5}
    assert fit["observed_data"].pi_found_percent.sel(year=2006) == 1.1
    assert fit["observed_data"].held_out.values.tolist() == [False, False, True, True, True]
    code, printed = command(capsys, "summary", made[1])
    assert code == 0 and "held out" in printed and "strategies.3.herd_test" in printed
    assert command(capsys, "report", made[1], "--figures", "f")[0] == 0
    assert {file.stem for file in Path("f").iterdir()} == {"fit", "posterior"}


def test_neither_held_out_years_nor_workers_nor_an_interruption_change_it(
    made, monkeypatch, capsys
):
    folder, run = folder_with(Path("other"), bound="0,001"), Runner.run
    words = "calibrate", "--config-dir", folder, "out=fit.zarr", "cluster.workers=1"

    def until_the_second_wave(runner, request):
        if "wave-2" in request.invocation.out:
            raise KeyboardInterrupt
        return run(runner, request)

    with monkeypatch.context() as patch:
        patch.setattr(Runner, "run", until_the_second_wave)
        assert command(capsys, *words)[0] == 130
    code, printed = command(capsys, *words)
    assert code == 0 and "24 are already stored" in printed and not Path("fit.zarr.waves").exists()
    for group in "posterior", "posterior_predictive":
        xr.testing.assert_equal(
            *(xr.open_zarr(path, group=group) for path in (made[1], "fit.zarr"))
        )
    code, printed = command(capsys, *words, "fit_until=2005")
    assert code == 2 and "fit_until" in printed


def test_each_seed_gets_one_joint_draw_whatever_else_is_run(made):
    given = {"posterior": made[1], "cluster.workers": 1}
    bvd.run(given, "seed=[7]", "out=s", config_dir=made[0])
    study = bvd.run(given, "seed=[3,7]", "scenario=[tags,none]", "out=s", config_dir=made[0]).load()
    drawn = xr.open_zarr(made[1], group="posterior").isel(chain=3, draw=1)
    values = {key: float(drawn[key]) for key in study.parameter.values}
    assert xr.open_zarr("s").posterior.sel(seed=7).values.tolist() == list(values.values())
    fixed = bvd.run(values, "seed=[7]", "cluster.workers=1", config_dir=made[0])
    assert np.array_equal(fixed.infections[0, 0], study.infections.sel(scenario="tags", seed=7))
    bvd.replay(study, "replay", {"scenario": "none", "seed": 3})
    bvd.report(study, "r.html")
    assert "runs_per_draw" in Path("r.html").read_text()


@pytest.mark.parametrize(
    ("setting", "named"),
    [
        ("priors.infection.beta=[0,1]", "beta_pi"),
        ("priors.testing.retention=[0,2]", "testing.retention"),
        ("scenario=[tags,none]", "one scenario"),
        ("fit_until=1999", "no observation"),
        ("until=2008-01-01", "2009"),
        ("data=null", "data="),
        ("out=.", "not a fit"),
    ],
)
def test_a_bad_request_is_refused_before_any_run(capsys, setting, named):
    code, printed = command(capsys, "calibrate", "--config-dir", folder_with(Path("f")), setting)
    assert code == 2 and named in printed and not Path("results").exists()


def test_a_damaged_fit_is_refused(made, capsys):
    next(Path(shutil.copytree(made[1], "f"), "posterior/infection.beta_pi").glob("0*")).unlink()
    for words in ("summary", "f"), ("run", "posterior=f"):
        code, printed = command(capsys, *words)
        assert code == 2 and "damaged" in printed
