import csv
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

import bvd_experiments as bvd
from bvd_conf.schema.economics import NONE_IF_UNCOUNTED, PAID
from bvd_core.world.counts import Tally
from tests.helpers import command, made_up, store_of

TWO_YEARS = {"economics.last_year": 2012, "economics.discount_rate": 0.25}
DISCOUNTED_DAYS = 365 + 366 / 1.25


def one_a_day(labels, spec):
    if labels["scenario"] == "1":
        return made_up(spec, susceptible=1, infections=5 * labels["seed"], bvd_deaths=5)
    return made_up(
        spec,
        susceptible=1,
        ear_tag_tests=5,
        vaccine_doses=5,
        test_removals=5,
        testing_visits=5,
        farms_quarantined=2,
    )


def test_costs_are_counts_times_prices_discounted_by_year():
    study = store_of("s", ["scenario=[1,3]", "seed=[1,3]"], one_a_day)
    daily = (
        bvd.costs(
            study,
            settings=TWO_YEARS | {"prices.quarantine_day": [0, 1, 3.5], "prices.infection": 30},
        )
        / DISCOUNTED_DAYS
    )
    items = [(0.3 + 2.24) / 2 + 3, 1.64 + 4, 423, 63, 3]
    assert daily.sel(scenario="3", seed=1).to_dataarray().values == pytest.approx(
        [*items, sum(items), 0]
    )
    assert daily.losses.sel(scenario="1").values == pytest.approx([30 + 423, 90 + 423])
    found = bvd.cost_benefit(daily).sel(scenario="3")
    assert found.net_value_mean == pytest.approx(483 - sum(items))
    assert found.benefit_cost_ratio_mean == pytest.approx(483 / sum(items))
    assert found.best_probability == 0.5


def test_swept_prices_apply_to_their_own_runs():
    study = store_of(
        "s", ["scenario=3", "replicates=1", "prices.vaccine=0,10"], one_a_day, multirun=True
    )
    doses = bvd.costs(study, settings=TWO_YEARS).doses_cost.squeeze() / DISCOUNTED_DAYS
    assert doses.values == pytest.approx([1.64, 11.64])


def test_ties_share_a_seed_and_only_common_seeds_count():
    losses = xr.DataArray(
        [[5, 5, 5], [1, 5, 0], [1, 9, np.nan]], {"scenario": ["1", "2", "3"], "seed": [1, 2, 3]}
    )
    found = bvd.cost_benefit(xr.Dataset({"losses": losses, "control_cost": 0 * losses}))
    assert found.best_probability.values.tolist() == [0.25, 0.5, 0.25]


def test_an_unfinished_study_without_its_reference_says_so(capsys):
    store_of(
        "s",
        ["scenario=3", "seed=[1,2]"],
        lambda labels, spec: one_a_day(labels, spec) if labels["seed"] == 1 else None,
    )
    code, printed = command(capsys, "summary", "s", "--csv")
    assert code == 0
    assert all(
        words in printed
        for words in ("1 complete runs of 2", "One seed", "with scenario=1", "not calibrated")
    )
    (row,) = csv.DictReader(Path("summary.csv").read_text().splitlines())
    assert (
        row["seeds"],
        row["pi_percent_mean"],
        row["pi_percent_low"],
        row["first_freedom_low"],
    ) == ("1", "0", "", "")
    assert command(capsys, "summary", "s", "--reference", "2")[0] == 2


@pytest.mark.parametrize(
    "arguments",
    [
        "prices.vacine=3",
        "prices.vaccine=-1",
        "prices.vaccine=dear",
        "prices.vaccine=[5,2]",
        "prices.vaccine=nan",
        "economics.currency=francs",
        "days=5",
        "--by 2100",
        "--precision 5",
        "--final-days 0",
        "--csv no/folder.csv",
        "--csv mine.csv",
    ],
)
def test_bad_options_are_refused(study_path, capsys, arguments):
    Path("mine.csv").write_text("animals;farms")
    assert command(capsys, "summary", study_path, *arguments.split())[0] == 2
    assert Path("mine.csv").read_text() == "animals;farms"


def test_the_summary_prints_every_part(study_path, capsys):
    code, printed = command(capsys, "summary", study_path, "--by", "2025", "prices.vaccine=9")
    parts = (
        "newborn calves",
        "by 2025-12-31",
        "lasting freedom",
        "Differences",
        "benefit ÷ cost",
        "Seeds needed",
    )
    assert (
        code == 0 and [part for part in parts if part not in printed] == [] and "nan" not in printed
    )


def test_a_priced_count_that_runs_lack_is_left_out_and_named():
    study = store_of("s", ["scenario=[1,3]", "seed=[1,3]"], one_a_day)
    older = study.drop_vars(["vaccine_doses", "blood_tests"])
    whole, found = bvd.costs(study), bvd.costs(older)
    assert found.doses_cost.isnull().all() and whole.uncounted == ""
    xr.testing.assert_allclose(found.control_cost, whole.control_cost - whole.doses_cost)
    assert "did not count blood_tests, vaccine_doses" in " ".join(bvd.summary(older).notes)


def test_every_test_visit_dose_and_tracing_has_a_price():
    done = {t.variable for t in Tally if t.units in ("tests", "visits", "doses")} | {"farms_traced"}
    assert len(done) >= 10 and done <= {count for paid in PAID.values() for count in paid.counts}


def test_later_measures_are_paid_for_and_runs_from_before_them_lack_no_cost():
    def result_of(_, spec):
        return made_up(spec, susceptible=1, **dict.fromkeys(NONE_IF_UNCOUNTED, 5))

    study = store_of("s", ["scenario=3", "seed=[1]"], result_of)
    daily = bvd.costs(study, settings=TWO_YEARS).squeeze() / DISCOUNTED_DAYS
    assert (daily.tests_cost, daily.visits_cost) == pytest.approx((8 + 0.75 + 4 + 5.24, 63))
    older = bvd.costs(study.drop_vars(NONE_IF_UNCOUNTED))
    assert older.uncounted == "" and older.control_cost == 0


def test_a_currency_names_the_units_and_converts_nothing():
    study = store_of("s", ["scenario=[1,3]", "seed=[1,3]", "economics.currency=CHF"], one_a_day)
    francs, euros = bvd.costs(study), bvd.costs(study, settings={"economics.currency": "EUR"})
    xr.testing.assert_equal(francs, euros)
    assert (bvd.net_values(francs).net_value.units, euros.losses.units) == ("CHF", "EUR")


def test_a_period_ends_on_the_date_asked_for_and_not_at_the_next_logged_time():
    study = store_of("s", ["scenario=3", "seed=[1]", "until=2011-01-12"], one_a_day)
    assert study.date[-1] == np.datetime64("2011-01-16")
    doses = bvd.costs(study, from_day="2011-01-01").doses_cost
    assert doses.item() == pytest.approx(12 * (1.64 + 4))
