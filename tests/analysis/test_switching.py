from pathlib import Path

import numpy as np
import pytest

import bvd_experiments as bvd
from bvd_experiments.uncertainty.design_arguments import read_design_request
from tests.helpers import command, made_up, store_of

DAYS = np.arange(0, 3651, 5)
STUDY = [
    "+strategies.watchful={like:7,switch:[{when:pi_found,above:1,to:tags_again}]}",
    "+strategies.tags_again={like:3,switch:[{when:pi_found,below:1,to:watchful}]}",
    "+scenarios.reacts={0:3,730:watchful}",
    "+scenarios.relaxes={0:1,730:tags_again}",
    "+scenarios.dated={0:7,2190:3}",
    *("scenario=[reacts,relaxes,dated]", "seed=[1,2,3,4]", "days=3650"),
    "calendar={day:0,date:2021-01-01}",
]


def switched(labels, spec):
    """One seed in four is under the other strategy for two years."""
    fires = labels["seed"] == 1 and labels["scenario"] != "dated"
    return made_up(spec, susceptible=9, strategy_in_force=fires * (DAYS >= 1000) * (DAYS < 1730))


def test_the_strategy_in_force_has_its_name():
    study = store_of("s", STUDY, lambda at, spec: None if at["seed"] == 4 else switched(at, spec))
    names = bvd.strategies_in_force(study).sel(time=[0, 730, 1000, 1730])
    assert names.sel(seed=1).transpose(..., "time").values.tolist() == [
        ["3", "watchful", "tags_again", "watchful"],
        ["1", "tags_again", "watchful", "tags_again"],
        ["7", "7", "7", "7"],
    ]
    assert (names.sel(seed=4) == "").all()
    one = bvd.strategies_in_force(study.sel(scenario="reacts", seed=1, time=slice(995, 1000)))
    assert one.values.tolist() == ["watchful", "tags_again"]


def test_a_drawn_milestone_moves_each_runs_own_change():
    words = ["factors={}", "factors.milestones.old_regulation=[100,900]", "method=oat", "samples=2"]
    words += ["scenario=2", "seed=[1]", "days=1000", "outcomes=infections"]
    study = store_of("s", words, lambda _, spec: made_up(spec), read=read_design_request)
    began = (bvd.strategies_in_force(study) == "2").idxmax("time").squeeze()
    assert began.values[:2].tolist() == [100, 900]


def test_going_back_to_tags_is_a_switch_and_reaches_every_output(capsys):
    study = store_of("s", STUDY, switched)
    found = bvd.summary(study)
    assert found.back_to_tags_probability.values.tolist() == [0.25, 0.25, 0]
    years = 365 / 365.25 * np.array([2 / 4, 8 - 2 / 4, 4])
    assert found.years_under_tags_mean.values == pytest.approx(years)
    printed = " ".join(command(capsys, "summary", "s", "--all")[1].split())
    assert "reacts tags_again 0 % 25 % 0 % 0 % 0 % 0 %" in printed
    assert "Going back to ear tags" in printed and "from 2023-01-01" in printed
    assert command(capsys, "report", "s", "--figures", "f")[0] == 0
    assert "tags_again" in Path("f/strategies.svg").read_text()
    assert "back_to_tags_probability" not in bvd.summary(study.sel(scenario=["dated"]))


def test_a_sweep_of_a_threshold_has_a_row_for_each_value(capsys):
    swept = ["strategies.watchful.switch.0.above=1,5", "screening.staggered=false,true"]
    study = store_of("s", [*STUDY, *swept], switched, multirun=True)
    assert (bvd.summary(study).back_to_tags_probability.sel(scenario="reacts") == 0.25).all()
    assert (
        " ".join(command(capsys, "summary", "s", "--all")[1].split()).count("tags_again 0 % 25 %")
        == 4
    )
