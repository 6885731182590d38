"""`bvd search`, on problems whose optimum is known."""

import shlex
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import bvd_experiments as bvd
from bvd_experiments.config.study_arguments import read_request
from bvd_experiments.engine.history import share_history
from bvd_experiments.optimisation import racing, searching
from bvd_experiments.optimisation.problem import read_search
from bvd_experiments.optimisation.record import Record, Round, record_of
from bvd_experiments.study.legal_survey import legal_size
from tests.helpers import command

# Without any virus, the best survey is the smallest that the law allows.
FREE_OF_THE_VIRUS = """
population: {classes: [{min: 20, max: 20, farms: 1300, animals: 26000}]}
start: {seeded_farms: 0, unseeded: {ti: 0, r: 0, pi: 0}}
market: {imports: {pi: 0, ti: 0}}
calendar: {day: 0, date: 2020-01-01}
until: 2026-12-31
scenarios: {history: {0: tags}}
trial: {lead_in: history, start: 2024-01-01}
economics: {free_status: true}
strategies:
  tags: {ear_tag: true}
  own: {young_calf_window: 365}
strategy: own
levers: {survey: [0.05, 1]}
search: {options: [10, 8, 8], seeds: [1, 1, 2], finalists: 2, final_seeds: 3}
cluster: {workers: 1}
"""
REGION = ["region=germany", "industry=germany", "population.every=400", "posterior=null"]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("search")
    (folder / "study.yaml").write_text(FREE_OF_THE_VIRUS)
    return folder


@pytest.fixture(scope="module")
def found(folder):
    """With an interruption in the second round, and the number of rounds that were scored."""
    scores, calls = searching.scores, []

    def interrupted(*arguments):
        calls.append(arguments)
        if len(calls) == 2:
            raise KeyboardInterrupt
        return scores(*arguments)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(searching, "scores", interrupted)
        with pytest.raises(KeyboardInterrupt):
            bvd.search(config_dir=folder, out=folder / "s.zarr", quiet=True)
        return bvd.search(config_dir=folder, out=folder / "s.zarr", quiet=True), len(calls)


@pytest.fixture(scope="module")
def regional():
    return read_search(REGION)


def test_it_finds_the_smallest_survey_that_keeps_the_status(found):
    """A tenth above it allows for rounding, and for only 22 options in all."""
    decided, record = bvd.decision(found[0]), record_of(found[0])
    (winner,) = decided.scenario.values[decided.recommended.values.astype(bool)]
    share = record.named(record.finalists)[winner]["strategies.own.survey"]
    assert 0.98 <= share / (legal_size(1300) / 1300) <= 1.1
    assert any(not score.is_allowed for one in record.rounds for score in one.scores)


def test_it_resumes_repeats_nothing_and_ends_on_fresh_seeds(found, folder, capsys):
    study, scored = found
    assert scored == 3 + 1 and not (folder / "s.zarr.rounds").exists()
    problem = read_search([], config_dir=folder)
    seeds = [seed for number in range(3) for seed in problem.round(number, {}).seeds]
    assert len({*seeds, *study.seed.values}) == 1 + 1 + 2 + 3
    search = ["search", "--config-dir", folder, f"out={folder / 's.zarr'}"]
    bvd.search(config_dir=folder, out=folder / "s.zarr")
    printed = capsys.readouterr().err
    assert "Round 1" not in printed and "9 are already stored" in printed
    code, printed = command(capsys, *search, "dry_run=true")
    assert code == 0 and printed.count("(done)") == 3
    code, printed = command(capsys, *search, "levers.survey=[0.1,1]")
    assert code == 2 and "survey.min: stored 0.05, asked 0.1" in printed


def test_the_printed_keys_give_the_winners_runs(found, folder, capsys):
    printed = command(capsys, "summary", folder / "s.zarr")[1]
    (keys,) = (line for line in printed.splitlines() if line.strip().startswith("strategy=own"))
    ((_, spec),) = read_request(shlex.split(keys), config_dir=folder).study.cases()
    record = record_of(found[0])
    finalists = read_search([], config_dir=folder).final(record.named(record.finalists))
    (winner,) = (labels["scenario"] for labels, own in finalists.cases() if own == spec)
    assert bvd.decision(found[0]).recommended.sel(scenario=winner)
    assert "a sample of young stock every 365 days on" in printed


@pytest.mark.thorough
def test_the_report_has_the_figures_of_the_search(found):
    bvd.report(found[0], "report.html")
    assert all(f'id="{name}-' in Path("report.html").read_text() for name in ("search", "levers"))


def test_eight_levers_come_close_to_a_known_optimum_despite_noise(regional):
    """The first lever's best value is forbidden. Options at random fall short by 4 on average."""
    weights, best = np.array([8, 4, 4, 2, 1, 0.5, 0.2, 0]), np.array([0.2, 0.8, 0, 1, *[0.5] * 4])
    random, record, method = (
        np.random.default_rng(1),
        Record(definition={}, start_day=0),
        regional.method,
    )

    def scores(options, seeds=np.inf):
        points = regional.levers.points([record.options[at] for at in options])
        values = random.normal(-((points - best) ** 2) @ weights, 0.5 / seeds**0.5)
        return [racing.Score(v, 0, k, k) for v, k in zip(values, points[:, 0] >= 0.35, strict=True)]

    for seeds in method.seeds:
        options = searching.entrants(regional, record)
        record.rounds.append(Round(options=options, scores=scores(options, seeds)))
    assert [len(set(one.options)) for one in record.rounds] == method.options
    last = record.rounds[-1]
    (winner,) = scores([last.options[racing.finalists(last.scores, 1)[0]]])
    assert winner.is_allowed and winner.net_value > -8 * (0.35 - 0.2) ** 2 - 0.6


@given(st.lists(st.tuples(st.floats(-9, 9), st.floats(0, 1)), min_size=2), st.integers(2, 5))
def test_the_finalists_have_the_best_allowed_option_and_the_safest(options, places):
    scores = [racing.Score(value, 0, keeps, keeps >= 0.5) for value, keeps in options]
    chosen = [scores[at] for at in racing.finalists(scores, places)]
    assert len(chosen) == min(places, len(scores))
    assert max(s.keeps_status for s in chosen) == max(s.keeps_status for s in scores)
    assert all(chosen[0].is_allowed and chosen[0] >= s[:1] for s in scores if s.is_allowed)


def test_a_regions_options_share_their_history_and_equal_their_keys(regional):
    levers = regional.levers
    corners = dict(zip(["option_0", "option_1"], levers.values([[0] * 8, [1] * 8]), strict=True))
    specs = [spec for _, spec in regional.round(0, corners).cases()]
    (root,) = share_history(((at,), spec) for at, spec in enumerate(specs))
    assert len(set(specs)) == 3
    assert min(fork.start for fork in root.forks) >= regional.start_day - 365  # for tracing
    keys = [f"{key}={value}" for key, value in corners["option_1"].items()]
    days = f"days={specs[0].setup.days}"
    study = read_request([*REGION, "strategy=tuned", "trial.start=decision", days, *keys]).study
    assert next(study.cases())[1] == specs[-1]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("levers=null", "needs one strategy and its levers"),
        ("strategy=onw", "did you mean own"),
        ("levers.infection.beta_pi=[0.1,1]", "is no key of a strategy"),
        ("levers.strategies.7.survey=[0.1,1]", "no key of the strategy own"),
        ("strategy=tags", "would also change the history"),
        ("levers.survey=[0.5,2]", "must be a probability"),
        ("search.seeds=[1]", "one number for each round"),
        ("search.start=2030-01-01", "before the options begin"),
        ("search.start=0", "must begin after the lead-in"),
        ("replicates=3", "search.final_seeds"),
        ("out=.", "is not a study"),
    ],
)
def test_bad_input_is_refused_before_any_work(folder, capsys, words, message):
    Path("mine.txt").touch()
    code, printed = command(capsys, "search", "--config-dir", folder, words)
    assert code == 2 and message in " ".join(printed.split())
    assert [path.name for path in Path().iterdir()] == ["mine.txt"]
