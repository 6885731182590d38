import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import bvd_experiments as bvd
from bvd_experiments.study.legal_survey import survey_confidence
from tests.helpers import command, made_up, store_of

DAYS = np.arange(0, 3651, 5)
NEW_YEARS = [0, 365, 730, 1095, 1461, 1826, 2191, 2556, 2922, 3287]
GAINED = 300 + 550  # the first logged time 548 days after the last detection
LATER_COUNTS = ["farms_not_free", "animals_not_free", "farms_surveyed", "strategy_in_force"]


def between(first, last, value=1):
    return value * ((first <= DAYS) & (last >= DAYS))


def study_of(timelines, *words, farms=1000, **counts):
    """From 2021, on a million animals. Each of `counts` holds for all scenarios, or is by name."""

    def result_of(labels, spec):
        own = {
            k: v.get(labels["scenario"], 0) if isinstance(v, dict) else v for k, v in counts.items()
        }
        usual = {"susceptible": 10**6, "ear_tag_tests": 1, "pi_found": between(0, 300)}
        return made_up(spec, **usual | own)

    arguments = [f"+scenarios.{name}={timeline}" for name, timeline in timelines.items()]
    arguments += [f"population.classes=[{{min:20,max:20,farms:{farms},animals:{20 * farms}}}]"]
    arguments += ["calendar={day:0,date:2021-01-01}", "days=3650", "seed=[1,2]", *words]
    return store_of("s", [*arguments, f"scenario=[{','.join(timelines)}]"], result_of)


def test_it_is_gained_with_a_ban_18_months_of_tests_without_a_detection_and_the_two_shares():
    timelines = dict.fromkeys(["plain", "farms", "animals", "few"], "{0:3}")
    timelines |= {"ban": "{0:4,2000:3}", "blind": "{0:1}", "pause": "{0:3,500:1,1000:3}"}
    study = study_of(
        timelines,
        farms_not_free={"farms": between(0, 1200, 3), "few": 2},
        animals_not_free={"animals": between(0, 1400, 1001), "few": 1000},
        pi_pregnancies=between(0, 1000),
    )
    found = bvd.official_freedom(study)
    assert found.official_freedom_median.to_series().to_dict() == {
        "plain": GAINED,
        "few": GAINED,
        "farms": 1205,
        "animals": 1405,
        "ban": 2000,
        "blind": np.inf,
        "pause": 1000 + 550,
    }
    hidden = found.virus_at_freedom_probability.sel(scenario=["plain", "farms", "blind"])
    np.testing.assert_array_equal(hidden, [1, 0, np.nan])


def test_it_outlasts_one_detection_but_not_the_ban_the_shares_or_the_tests(capsys):
    timelines = {"one": "{0:3}", "many": "{0:3}", "doses": "{0:3,2100:4}", "stop": "{0:3,2191:1}"}
    study = study_of(
        timelines | {"never": "{0:4}"},
        pi_found=between(0, 300) + between(2000, 2000),
        farms_surveyed={"stop": between(2200, 2200, 900)},
        farms_not_free={"one": between(2000, 2300), "many": between(2000, 2300, 3)},
    )
    found = bvd.official_freedom(study, by_day=2150).sel(scenario=[*timelines, "never"])
    np.testing.assert_array_equal(found.status_lost_median, [np.inf, 2000, 2100, 2556, np.nan])
    np.testing.assert_array_equal(found.status_lost_probability, [0, 1, 1, 0, np.nan])
    causes = found[["lost_to_cases", "lost_to_vaccination", "lost_to_testing"]].to_dataarray()
    np.testing.assert_array_equal(causes[:, 1:4], np.eye(3))
    assert bvd.official_freedom(study, by_day=100).status_lost_probability.isnull().all()
    printed = command(capsys, "summary", "s", "--all")[1]
    assert "Loss of the free status" in printed and "too few tests" in printed


@given(st.integers(1, 200_000), st.floats(0, 1))
def test_a_surveys_confidence_is_hypergeometric(farms, share):
    sampled, infected = int(share * farms), max(round(farms / 500), 1)
    expected = stats.hypergeom.sf(0, farms, infected, sampled)
    assert survey_confidence(sampled, farms) == pytest.approx(expected, abs=1e-7)


def test_a_survey_is_judged_by_the_farms_that_were_sampled():
    """Two infected farms of 1,000 need 777 farms. Those of the seventh year decide."""
    sizes = {"enough": 777, "short": 775}
    summers = np.isin(DAYS, np.add(NEW_YEARS, 180) // 5 * 5)
    surveyed = {k: summers * np.where(between(2191, 2556), n, 900) for k, n in sizes.items()}
    study = study_of(dict.fromkeys(sizes, "{0:3,1461:7}"), farms_surveyed=surveyed)
    found = bvd.official_freedom(study).sel(scenario=list(sizes))
    assert found.survey_size_mean.values.tolist() == [777, 775]
    assert found.survey_confidence_mean[1] < 0.95 < found.survey_confidence_mean[0]
    assert found.status_lost_median.values.tolist() == [np.inf, 2556]


@pytest.mark.parametrize(
    ("period", "farms", "lost"), [(365, 900, np.inf), (365, 500, 1826), (730, 900, 1826)]
)
def test_a_round_at_new_year_is_neither_lost_nor_counted_twice(period, farms, lost):
    rounds = np.isin(DAYS, -(-np.arange(1461 + period, 3650, period) // 5) * 5)
    window = f"strategies.7.young_calf_window={period}"
    study = study_of({"own": "{0:3,1461:7}"}, window, farms_surveyed=rounds * farms)
    assert bvd.official_freedom(study).status_lost_median == lost


def test_a_sample_of_farms_stands_for_the_whole_survey_and_says_so():
    summers = np.isin(DAYS, np.add(NEW_YEARS, 180) // 5 * 5)
    study = study_of(
        {"own": "{0:7}"}, "population.every=40", farms=4000, farms_surveyed=40 * summers
    )
    found = bvd.official_freedom(study)
    assert found.survey_size_mean == 1600 and found.status_lost_probability == 0
    assert found.survey_confidence_mean == pytest.approx(stats.hypergeom.sf(0, 4000, 8, 1600))
    assert "stands for 40" in found.notes[-1] and found.notes[-1] in bvd.summary(study).notes


def test_every_calf_means_every_farm_that_breeds():
    types = "farm_types={cows:{share:0.5},bulls:{breeds:false,slaughter_age:{min:500,max:600}}}"
    own = {
        "bulls": "{by_farm:[{type:bulls,strategy:1},{strategy:3}]}",
        "cows": "{by_farm:[{type:cows,strategy:1},{strategy:3}]}",
        "most": "{like:3,testing_coverage:0.9}",
    }
    strategies = [f"+strategies.{name}={strategy}" for name, strategy in own.items()]
    study = study_of({name: f"{{0:{name}}}" for name in own}, types, *strategies)
    lost = bvd.official_freedom(study).status_lost_median.sel(scenario=list(own))
    assert lost.values.tolist() == [np.inf, 1095, 1095]


def test_runs_of_earlier_versions_give_what_they_can_and_say_what_they_cannot():
    study = study_of({"own": "{0:3,2100:1}"}).drop_vars(LATER_COUNTS)
    found = bvd.summary(study)
    assert found.official_freedom_median == GAINED and found.status_lost_probability.isnull()
    assert "whether they keep it is not known" in " ".join(found.notes)
    first = bvd.summary(study.drop_vars("pi_found"))
    assert "official_freedom_median" not in first and "no free status" in " ".join(first.notes)


def test_the_output_warns_of_a_status_with_the_virus_and_of_one_lost_for_want_of_tests():
    study = study_of({"thin": "{0:7}"}, persistently_infected=5, antibody_tests=1, farms_surveyed=1)
    notes = " ".join(bvd.official_freedom(study).notes)
    assert "while the virus is still there" in notes and "for too few tests" in notes
