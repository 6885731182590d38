from pathlib import Path

import pytest

from bvd_conf.schema.settings import Settings
from bvd_experiments import InputError
from bvd_experiments.config.study_arguments import read_request
from bvd_experiments.study.keys import checked, flatten, locate
from tests.helpers import command, defaults

OWN = """# Änderung
market: original
infection: {beta_pi: 0.4}
strategies:
  prüfung: {like: 3, retest_window: 10}
scenarios:
  früh: {0: 1, 5000: prüfung}
"""


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("infection.beta_p=1", ["infection", "beta_p", "did you mean beta_pi"]),
        ("replicate=3", ["replicate", "replicates"]),
        ("scenario=14", ["scenario", "'14'", "1, 2, 3"]),
        ("strategy=5c", ["strategy", "5a"]),
        ("scenario=3 strategy=4", ["not both"]),
        ("scenario=[]", ["scenario", "empty"]),
        ("scenario=1,2", ["-m"]),
        ("testing.sensitivity=1.2", ["testing.sensitivity", "from 0 to 1"]),
        ("breeding.gestation.min=300", ["breeding.gestation", "min (300)", "max (292)"]),
        ("breeding.abortion.0.probability=1", ["breeding", "at most 1"]),
        ("breeding.abortion.9.probability=1", ["breeding.abortion"]),
        ("breeding.rest={min:0,mode:0,max:0}", ["rest.max", "at least 1"]),
        ("infection.beta_pi=nan", ["infection.beta_pi"]),
        ("infection.beta_pi.x=1", ["infection.beta_pi"]),
        ("infection=3", ["infection", "beta_pi"]),
        ("days=0", ["days"]),
        ("days=12", ["multiple of log_interval"]),
        ("seed=-1", ["seed"]),
        ("replicates=0", ["replicates"]),
        ("market=free", ["market", "original, paper"]),
        ("market.offering=oldest", ["market.offering", "old_cows_first"]),
        ("population=farms.csv", ["population.file"]),
        ("population.file=none.csv", ["population.file", "none.csv"]),
        ("population.file=empty.csv", ["population.file", "empty"]),
        ("population.size_above=9000", ["population.size_above"]),
        ("strategies.5c.ear_tag=true", ["5c", "5a"]),
        ("strategies.3.like=4", ["like"]),
        ("+scenarios.x={5:1}", ["scenarios.x", "day 0"]),
        ("+scenarios.x={0:nothing}", ["scenarios.x", "nothing"]),
        ("introduce=[{day:1,farm:999,age:1,state:PI}]", ["introduce", "999"]),
        ("cluster.workers=0", ["cluster.workers"]),
        ("cluster=external", ["cluster.address"]),
        ("cluster=slurm cluster.walltime=soon", ["walltime"]),
        ("-m days=10,20", ["days", "swept"]),
        ("-m infection.beta_pi=0.1,-1", ["infection.beta_pi"]),
        ("method=sobol", ["bvd sensitivity"]),
        ("scenario=ä", ["quotes"]),
        ("days", ["key=value"]),
        ("days=${nothing}", ["nothing"]),
        ("out=other://place/x", ["other://", "give a path"]),
        ("--config-dir nowhere", ["nowhere"]),
    ],
)
def test_bad_input_is_refused_before_any_work(capsys, arguments, words):
    Path("empty.csv").touch()
    code, printed = command(capsys, "run", *arguments.split())
    assert code == 2
    assert [word for word in words if word not in printed] == [], printed
    assert [path.name for path in Path().iterdir()] == ["empty.csv"]


@pytest.mark.parametrize("bad", [-1, float("inf"), float("nan"), "many", True, [1]])
def test_every_number_has_limits(bad):
    plain = defaults().plain()
    for key, value in list(flatten(plain)):
        if type(value) in (int, float):
            holder, index = locate(plain, key)
            holder[index] = bad
            named = key.rstrip(".012") if key.startswith("prices.") else key  # a whole range
            with pytest.raises(InputError, match=named):
                checked(Settings, plain)
            holder[index] = value


def test_the_papers_scenarios():
    lead = [(0, "1"), (10_000, "2"), (12_006, "3")]
    expected = {"1": lead[:1], "2": lead[:2], "3": lead, "4": [*lead, (12_738, "1")]}
    expected |= {
        str(n): [*lead, (12_373, s)]
        for n, s in enumerate(["4", "5a", "5b", "6a", "6b", "7", "8"], 5)
    }
    expected |= {n: [*lead, (12_373, "4"), (12_738, s)] for n, s in (("12", "8"), ("13", "9"))}
    assert {name: defaults().phases(name) for name in defaults().scenarios} == expected


def test_a_strategy_is_its_scenario():
    def specs(argument):
        return [spec for _, spec in read_request([argument]).study.cases()]

    assert specs("strategy=[3,4,5a,8]") == specs("scenario=[3,5,6,11]")


def test_swept_keys_become_dimensions():
    sweep = [
        "scenario=range(1,3)",
        "seed=1,2,3",
        "market=paper,original",
        "strategies.2.retest_window=10,20",
    ]
    assert read_request(sweep, multirun=True).study.coords == {
        "scenario": ["1", "2"],
        "market": ["paper", "original"],
        "strategies.2.retest_window": [10, 20],
        "seed": read_request(["seed=1", "replicates=3"]).study.seeds,
    }


@pytest.mark.parametrize(
    ("name", "farms", "animals"), [("thuringia", 1658, 333_350), ("germany", 115_385, 12_467_633)]
)
def test_generated_populations_have_the_registers_totals(name, farms, animals):
    study = read_request([f"population={name}"]).study
    setup = next(study.cases())[1].setup
    assert (setup.farms, setup.animals) == (farms, animals)
    assert "approximation" in study.jobs[0].population.description


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_a_users_folder_in_any_encoding(tmp_path, encoding, line_end):
    Path("own.yaml").write_bytes(OWN.replace("\n", line_end).encode(encoding))
    settings = read_request(
        ["scenario='früh'", "infection.beta_ti=0.1"], config_dir=tmp_path
    ).study.settings
    assert settings.phases("früh") == [(0, "1"), (5000, "prüfung")]
    assert settings.strategy("prüfung").quarantine and settings.market.offer_by_group
    assert (settings.infection.beta_pi, settings.infection.beta_ti) == (0.4, 0.1)


def test_a_users_folder_with_a_file_for_each(tmp_path):
    files = {
        "scenarios/late": "{0: 1, 15000: tags}",
        "strategies/tags": "ear_tag: true",
        "market/monthly": "defaults: [paper, _self_]\nperiod: 30",
    }
    for name, text in files.items():
        Path(name).parent.mkdir()
        Path(f"{name}.yml").write_text(text)
    settings = read_request(["scenario=late", "market=monthly"], config_dir=tmp_path).study.settings
    assert (settings.market.period, settings.phases("late")[1]) == (30, (15_000, "tags"))


@pytest.mark.parametrize(
    "text",
    [
        "a: [",
        "- 1",
        "5",
        "days: 1\ndays: 2",
        "strategies: 3",
        "scenarios: {x: 3}",
        "dayz: 5",
        "market: [1]",
    ],
)
def test_a_faulty_yaml_file_is_refused(tmp_path, text):
    Path("own.yaml").write_text(text)
    with pytest.raises(InputError):
        read_request([], config_dir=tmp_path)


def test_awkward_paths_need_no_quotes():
    Path("Höfe, a=b (1).csv").write_text("animals;farms\n20;3\n")
    request = read_request(["population.file=Höfe, a=b (1).csv", "out=ä,=.zarr"], multirun=True)
    assert (request.study.jobs[0].population.sizes, request.invocation.out) == (
        ((20, 3),),
        "ä,=.zarr",
    )
