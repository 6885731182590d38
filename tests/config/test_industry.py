from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import bvd_experiments as bvd
from bvd_core.simulation import Simulation
from bvd_experiments import InputError
from bvd_experiments.calibration.problem import read_problem
from bvd_experiments.config.study_arguments import read_request
from bvd_experiments.engine.history import share_history
from bvd_experiments.study.draws import Draws
from bvd_experiments.study.joining import joined
from bvd_experiments.uncertainty.design_arguments import read_design_request
from tests.helpers import command, store_of

NO_IMPORTS = "trade.heifers_from_abroad.per_year=0"
GERMANY = ["region=germany", "industry=germany", "population.every=400", "contacts.open_farms=0.3"]
RANGES = {
    "farm_types.dairy.share.1.share": (0.5, 0.7),
    "farm_types.dairy.settings.breeding.calvings.max": (5, 7),
    "farm_types.dairy.settings.breeding.rest.max": (150, 200),
    "farm_types.fattening.settings.lifetimes.calf_death.1.probability": (0.01, 0.1),
    "trade.bull_calves.share": (0.4, 0.6),
    "market.closed_farms": (0.1, 0.5),
    "contacts.beta": (0.001, 0.002),
}


def folder_with(name, text):
    file = Path("mine", name)
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_text(text)
    return Path("mine").resolve()


def test_industries_are_swept_and_a_users_own_builds_on_one():
    text = "defaults: [germany, _self_]\ntrade: {bull_calves: {share: 0.5}}"
    mine = folder_with("industry/hills.yaml", text)
    study = read_request(["industry=glob(*)", "scenario=1"], multirun=True, config_dir=mine).study
    settings = {job.labels["industry"]: job.settings for job in study.jobs}
    assert list(settings) == ["germany", "hills", "ireland", "none", "switzerland"]
    assert settings["hills"].farm_types == settings["germany"].farm_types
    assert settings["hills"].trade["bull_calves"].share == 0.5
    assert settings["none"] == read_request(["scenario=1"]).study.settings


@pytest.mark.parametrize("file", ["study.yaml", "region/valley.yaml"])
def test_a_users_file_chooses_an_industry_and_changes_it(file):
    mine = folder_with(file, "industry: ireland\nfarm_types: {dairy: {share: 0.3}}")
    chosen = ["region=valley"] if "region" in file else []
    dairy = read_request(chosen, config_dir=mine).study.settings.farm_types["dairy"]
    assert dairy.share == 0.3 and dairy.births_by_month


def test_an_industry_cannot_set_what_all_runs_share():
    with pytest.raises(InputError, match="an industry cannot set days"):
        read_request([], config_dir=folder_with("industry/long.yaml", "days: 100"))


def register(*types):
    rows = (f"F{i};{60 - i};{types[i % len(types)]}\n" for i in range(12))
    Path("farms.csv").write_text("farm;animals;type\n" + "".join(rows))
    return ["population.file=farms.csv", "scenario=1", "seed=[1]", "days=1000"]


def test_a_registers_types_go_with_recorded_moves_and_stay_in_the_store():
    Path("moves.csv").write_text("day,source,destination,n\n5,F0,F1,2\n200,F3,F1,3\n")
    asked = [*register("Dairy", "fattening", "suckler"), "industry=germany", "trade=null"]
    study = store_of("s", [*asked, "movements.file=moves.csv"])
    Path("farms.csv").unlink()
    births = bvd.replay(study, "r") / "births.parquet"
    mothers = set(pd.read_parquet(births).query("day > 600").farm) - {"F1"}  # it buys cows
    assert mothers == {f"F{i}" for i in range(12) if i % 3 != 1}
    assert study.farm_moves.sum() > 0


def test_without_farm_types_a_registers_types_change_nothing():
    (job,) = read_request(register("zoo")).study.jobs
    assert job.population.types is None


@pytest.mark.parametrize(
    ("types", "change", "message"),
    [
        (["dairy", "zoo"], "", "the type 'zoo', which farm_types lacks"),
        (["dairy", "suckler"], "", "none of the farms is of type fattening"),
        ([], "farm_types.dairy.share=0.9", "the shares must add up to 1"),
        ([], "trade.bull_calves.to=fatening", "did you mean fattening"),
        ([], "trade.bull_calves.share=0.9", "the shares add up to 1.18"),
        (
            [],
            "trade.heifer_calves.share=1 trade.weaned_heifers.share=1 " + NO_IMPORTS,
            "cannot keep their size",
        ),
    ],
)
def test_an_industry_that_cannot_be_is_refused_before_any_work(capsys, types, change, message):
    farms = register(*types)[0] if types else "population.every=400"
    changes = change.split()
    code, printed = command(capsys, "run", "region=germany", "industry=germany", farms, *changes)
    assert code == 2 and message in " ".join(printed.split()) and "draw" not in printed
    assert not Path("results").exists()


@pytest.mark.parametrize("key", RANGES)
def test_a_swept_key_gives_the_runs_of_a_draw_with_its_values(key):
    low, high = RANGES[key]
    study = read_request([*GERMANY, "posterior=null", f"{key}={low},{high}"], multirun=True).study
    one, other = study.jobs
    assert study.coords[key] == [low, high] and one.specs() != other.specs()
    assert one.specs(Draws([key], [[high]], "").settings(0, one.settings)) == other.specs()


def test_the_keys_can_be_factors_and_have_priors():
    ranges = [f"{key}=[{low},{high}]" for key, (low, high) in RANGES.items()]
    problem = read_problem([*GERMANY, *(f"priors.{one}" for one in ranges)])
    assert problem.priors.keys() > RANGES.keys()
    factors = [f"factors.{one}" for one in ranges]
    study = read_design_request([*GERMANY, *factors, "method=oat", "samples=2"]).study
    assert len({spec for _, spec in study.cases()}) >= 2 * len(RANGES)


def test_a_range_that_breaks_the_industry_is_refused():
    with pytest.raises(InputError, match=r"(?s)ranges allow .*share=0\.9.*add up"):
        read_problem([*GERMANY, "priors.trade.bull_calves.share=[0.5,0.9]"])


def test_names_of_types_stay_as_typed():
    types = "farm_types: {01: {share: 0.5}, 1_1: {share: null}}"
    flow = "trade: {to: {from: 01, to: [1_1], age: {min: 0, max: 50}, share: 0.1}}"
    strategy = "strategies: {07: {}, by_type: {by_farm: [{type: 01, strategy: 07}, {strategy: 1}]}}"
    mine = folder_with("study.yaml", "\n".join([types, flow, strategy]))
    asked = ["strategy=by_type", "trade.to.to=01,1_1", "farm_types.01.share=0.4"]
    study = read_request(asked, multirun=True, config_dir=mine).study
    assert study.coords["trade.to.to"] == ["01", "1_1"]
    assert study.settings.farm_types["01"].share == 0.4


def test_history_is_shared_and_a_branch_equals_a_lone_run():
    asked = [*GERMANY, "contacts.beta=0.004", "scenario=[keep_tags,stop]", "seed=[1]"]
    study = read_request(asked).study
    (_, first), (_, second) = study.cases()
    (root,) = share_history([((0,), first), ((1,), second)])
    (fork,) = root.forks
    assert fork.start == study.settings.milestones["decision"]
    trunk = Simulation(root.spec, 1)
    trunk.run_to(fork.start)
    branch, alone = (Simulation(fork.spec, start).finish() for start in (trunk.snapshot(), 1))
    assert np.array_equal(branch.tallies, alone.tallies)


def test_industries_are_listed(capsys):
    code, printed = command(capsys, "list", "industries")
    assert code == 0 and all(name in printed for name in ("none", "germany", "ireland"))


def test_a_stored_sweep_can_gain_another_industry():
    stored, asked = (
        read_request([f"industry={names}", "scenario=1"], multirun=True).study
        for names in ("none,germany", "none,ireland")
    )
    assert joined(stored, asked).coords["industry"] == ["none", "germany", "ireland"]
