import json
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

import bvd_experiments as bvd
from bvd_experiments.config.study_arguments import read_request
from bvd_experiments.engine.plan import store_path
from tests.helpers import SMALL, command, store_of

RATES = [0.1, 0.5, 0.9]
WORDS = [*SMALL, "scenario=1", "days=200", "start.seeded_farms=1", "posterior=fit.json"]


@pytest.fixture(autouse=True)
def fit(in_empty_folder):
    draws = {"keys": ["infection.beta_pi"], "rows": [[rate] for rate in RATES], "source": "a fit"}
    Path("fit.json").write_text(json.dumps(draws))


def test_consecutive_seeds_share_a_draw_however_the_study_grows(capsys):
    shared = [*WORDS, "runs_per_draw=2"]
    whole = store_of("whole", [*shared, "seed=[1,2,3,4,6]"]).load()
    assert whole.posterior.values.ravel().tolist() == [0.1, 0.5, 0.5, 0.9, 0.1]
    assert whole.draw.values.tolist() == [0, 1, 1, 2, 0]
    fixed = store_of("fixed", [*WORDS, "infection.beta_pi=0.5", "seed=[2,3]"]).load()
    np.testing.assert_array_equal(fixed.infections, whole.infections.sel(seed=[2, 3]))
    store_of("a", [*shared, "seed=[1,2]"])
    store_of("b", [*shared, "seed=[3,4,6]"])
    xr.testing.assert_equal(bvd.merge(["a", "b"], "both").load(), whole)
    bvd.replay(bvd.open_study("both"), "replay", {"scenario": "1", "seed": 3})
    code, printed = command(capsys, "run", *WORDS, "seed=[5]", "out=whole")
    assert code == 2 and "runs_per_draw: stored 2, asked 1" in printed


def test_each_sharing_has_a_store_of_its_own():
    words = [[], ["runs_per_draw=1"], ["runs_per_draw=2"]]
    usual, one, two = (store_path(read_request([*WORDS, *more])) for more in words)
    assert usual == one != two


def test_copies_of_a_draw_do_not_narrow_the_interval_of_a_mean():
    once = xr.DataArray([1.0, 4, 9, np.nan], {"seed": range(4)}, name="x")
    copies = xr.DataArray(once.values.repeat(3), {"seed": range(12)}, name="x")
    found = bvd.ensemble(copies.assign_coords(draw=copies.seed // 3))
    parts = ["x_mean", "x_error", "x_low", "x_high"]
    xr.testing.assert_allclose(found[parts], bvd.ensemble(once)[parts])
