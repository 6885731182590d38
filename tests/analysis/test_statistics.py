import numpy as np
import pytest
import xarray as xr
from scipy import stats

import bvd_experiments as bvd
from bvd_experiments.analysis import intervals
from tests.helpers import made_up, store_of

TRIALS = 4000
# Three standard errors of a coverage of 95 % in that many trials.
SLACK = 3 * np.sqrt(0.95 * 0.05 / TRIALS)
INF, NAN = np.inf, np.nan


def runs(**variables):
    values = {
        name: (("scenario", "seed"), np.array(rows, float)) for name, rows in variables.items()
    }
    data = xr.Dataset(values, attrs={"last_day": 100})
    return data.assign_coords(scenario=[str(i + 1) for i in range(data.sizes["scenario"])])


def trials(values):
    return xr.DataArray(values, dims=("trial", "seed"))


def coverage(low, high, truth):
    return float(((low <= truth) & (truth <= high)).mean())


def test_ensemble_statistics_skip_missing_runs_and_give_one_seed_no_interval():
    found = bvd.ensemble(runs(x=[[1, 2, 3, 6, NAN], [5, NAN, NAN, NAN, NAN], [NAN] * 5]))
    first, error = found.isel(scenario=0), stats.sem([1, 2, 3, 6])
    expected = [3, error, *stats.t.interval(0.95, 3, 3, error), 2.5, 1.075, 5.775]
    assert first.to_dataarray().values == pytest.approx(expected)
    assert found.isel(scenario=1).to_dataarray().values == pytest.approx(
        [5, NAN, NAN, NAN, 5, NAN, NAN], nan_ok=True
    )
    assert found.isel(scenario=2).to_dataarray().isnull().all()


def test_differences_are_paired():
    found = bvd.differences(runs(x=[[10, 200, 3000, NAN], [11, 202, 3003, 7]])).sel(scenario="2")
    assert (found.x_difference_mean, found.x_difference_error) == (2, pytest.approx(3**-0.5))
    with pytest.raises(bvd.InputError, match=r"bvd run.*scenario=9"):
        bvd.differences(runs(x=[[1]]), reference="9")


def test_eradication_censors_runs_that_never_get_there():
    days = [[10, 20, 30, 40, 50, 60, 70, INF, INF, INF], [10] + [INF] * 8 + [NAN]]
    found = bvd.eradication(runs(first_freedom=days, lasting_freedom=days), by_day=40)
    assert found.first_freedom_probability.values == pytest.approx([0.4, 1 / 9])
    wilson = stats.binomtest(4, 10).proportion_ci(method="wilson")
    assert (found.first_freedom_low[0], found.first_freedom_high[0]) == pytest.approx(tuple(wilson))
    assert found.first_freedom_median.values.tolist() == [50, INF]
    assert (found.first_freedom_median_low[0], found.first_freedom_median_high[0]) == (20, INF)
    assert found.first_freedom_restricted_mean.values.tolist() == [58, 90]


def test_intervals_reach_their_coverage():
    random = np.random.default_rng(1)
    mean = intervals.mean_with_interval(trials(random.normal(3, 2, (TRIALS, 5))))
    assert coverage(mean["low"], mean["high"], 3) == pytest.approx(0.95, abs=SLACK)
    cost = trials(random.normal(10, 1, (TRIALS, 10)))
    ratio = intervals.ratio_with_interval(2 * cost + random.normal(0, 3, cost.shape), cost)
    assert coverage(ratio["low"], ratio["high"], 2) == pytest.approx(0.95, abs=SLACK)
    # Wilson's coverage swings with the probability, and is 95 % on average.
    truth = random.uniform(size=TRIALS)
    share = intervals.wilson(xr.DataArray(random.binomial(30, truth)), xr.DataArray(30))
    assert coverage(share["low"], share["high"], truth) == pytest.approx(0.95, abs=SLACK)
    days = random.exponential(100, (TRIALS, 17))  # for 17 seeds the exact coverage is 95.1 %
    median = intervals.censored_median(trials(np.where(days > 120, INF, days)))
    assert coverage(median["median_low"], median["median_high"], 100 * np.log(2)) == pytest.approx(
        0.951, abs=0.02
    )
    band = intervals.spread(trials(random.uniform(size=(200, 1000))))
    assert float((band["band_high"] - band["band_low"]).mean()) == pytest.approx(0.95, abs=0.005)


def test_the_seeds_needed_give_the_wanted_precision():
    random = np.random.default_rng(2)
    needed = int(
        bvd.seeds_needed(runs(x=[random.normal(10, 4, 20_000)]), precision=0.1).x_seeds_needed[0]
    )
    assert stats.t.ppf(0.975, needed - 1) * 4 / needed**0.5 == pytest.approx(
        1, abs=0.03
    )  # the pilot's own error
    half = bvd.seeds_needed(runs(first_freedom=[[1, INF] * 10]))
    assert half.first_freedom_seeds_needed[0] == 385


def test_first_and_lasting_freedom():
    cases = {
        1: {"persistently_infected": [1, 1, 0, 0, 0, 0]},
        2: {"transiently_infected": [1, 0, 1, 0, 0, 0]},
        3: {"pi_pregnancies": [1, 1, 1, 1, 1, 1]},
        4: {"persistently_infected": [0, 0, 1, 1, 1, 0]},
        5: {},
    }

    def result_of(labels, spec):
        return (
            made_up(spec, susceptible=99, **cases[labels["seed"]])
            if labels["seed"] in cases
            else None
        )

    study = store_of("s", ["days=25", "scenario=1", "seed=1", "replicates=6"], result_of)
    found = bvd.outcomes(study, lasting_days=10).squeeze()
    assert found.first_freedom.values == pytest.approx([10, 5, INF, 25, 0, NAN], nan_ok=True)
    assert found.lasting_freedom.values == pytest.approx([10, 15, INF, INF, 0, NAN], nan_ok=True)
    assert found.pi_percent[0] == pytest.approx(100 / 496)


def test_prevalence_by_calendar_year():
    def result_of(_, spec):
        in_2011 = (np.array(spec.setup.logged_days) > 10_000) & (
            np.array(spec.setup.logged_days) <= 10_365
        )
        return made_up(
            spec,
            recovered=98,
            persistently_infected=2 * in_2011,
            births=10,
            pi_births=in_2011,
            farms_with_pi=83,
        )

    found = bvd.prevalence(store_of("s", ["scenario=1", "replicates=1"], result_of)).sel(
        year=[2010, 2011, 2012]
    )
    assert found.to_dataarray().squeeze().values == pytest.approx(
        np.array([[0, 2, 0], [0, 10, 0], [50] * 3])
    )


def test_slabs_and_selections_give_the_same_as_the_whole(study, study_path, monkeypatch):
    whole = bvd.summary(study)
    xr.testing.assert_allclose(
        bvd.outcomes(study.sel(scenario="3")), bvd.outcomes(study).sel(scenario="3")
    )
    monkeypatch.setattr("bvd_experiments.store.slabs.VALUES_PER_READ", 60_000)
    for dataset in study, xr.open_zarr(study_path):
        xr.testing.assert_allclose(bvd.summary(dataset), whole)


def test_counts_that_are_chunked_differently_are_not_swapped(study):
    mixed = study.chunk().assign(recovered=study.recovered.chunk(time=2000))
    xr.testing.assert_allclose(bvd.outcomes(mixed), bvd.outcomes(study))


def test_a_summary_sums_large_counts_exactly():
    study = store_of("s", ["scenario=1", "seed=[1]"], lambda _, s: made_up(s, infections=2**20 + 1))
    found = bvd.summary(study, outcomes=["infections"])
    assert found.infections_mean == 4001 * (2**20 + 1)
    assert found.losses_mean == bvd.costs(study).losses.item()
