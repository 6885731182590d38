"""The options that the regions share, the legal survey, and rules that would do nothing."""

import numpy as np
import pytest

from bvd_core.simulation import Simulation
from bvd_core.world.counts import Tally
from bvd_core.world.parameters import Control
from bvd_core.world.records import dtype_of
from bvd_experiments import InputError
from bvd_experiments.config.study_arguments import read_request
from bvd_experiments.study.legal_survey import CONFIDENCE, legal_size, survey_confidence
from bvd_experiments.study.population import Population
from bvd_experiments.study.specs import run_specs
from tests.helpers import CLEAN, INDUSTRY, TYPES, settings_of, spec_of

REGION = """defaults: [/field@_global_, _self_]
posterior: null
data: null
farm_types: null
trade: null
population: {every: 40}
strategies:
  keep_tags: {ear_tag: true, vaccination: true}
scenarios:
  history: {0: keep_tags}
"""
LEGAL = {"young_calf_window": 365, "survey": "legal"}


@pytest.fixture
def request_of(tmp_path):
    (tmp_path / "region").mkdir()
    (tmp_path / "region/own.yaml").write_text(REGION)
    return lambda *words: read_request(["region=own", *words], config_dir=tmp_path)


def shares(spec):
    return np.frombuffer(spec.changes[0].control.controls, dtype_of(Control))["survey"].tolist()


def test_the_legal_size_is_the_least_that_gives_the_confidence():
    assert legal_size(4054) == 1266 and 1480 < legal_size(160_000) < 1500
    for farms in 1, 300, 4054, 83_000:
        size = legal_size(farms)
        assert survey_confidence(size - 1, farms) < CONFIDENCE <= survey_confidence(size, farms)


@pytest.mark.parametrize("every", [20, 100])
def test_a_legal_survey_samples_enough_farms_in_every_year_and_not_many_more(every):
    """Half of the herds are so small that they often have no young stock."""
    population = Population(((3, 150), (15, 150)), None, "", every=every)
    changes = CLEAN | INDUSTRY | {"screening.staggered": True, "calendar.day": 0}
    spec = run_specs(settings_of(changes, strategy=LEGAL, days=7300), population)["test"]
    surveyed = Simulation(spec, 1).finish().tallies[1:, Tally.FARMS_SURVEYED]
    yearly = every * surveyed.reshape(20, -1).sum(axis=1)
    assert survey_confidence(yearly, 300 * every).min() >= CONFIDENCE
    assert yearly.mean() < 1.7 * legal_size(300 * every)


def test_strategies_by_farm_share_one_legal_survey_and_a_multiple_ends_at_all_farms():
    farms = ((30, 2000), (40, 2000))
    (whole,) = shares(spec_of(strategy=LEGAL, farms=farms))
    parts = {"strategies.7": LEGAL, "strategies.8": LEGAL | {"survey_multiple": 2}}
    by_size = {"by_farm": [{"size": {"max": 30}, "strategy": 7}, {"strategy": 8}]}
    assert shares(spec_of(parts, strategy=by_size, farms=farms)) == [whole, 2 * whole]
    assert shares(spec_of(strategy=LEGAL | {"survey_multiple": 9}, farms=farms)) == [1]
    tanks = {"bulk_milk": 365, "survey": "legal"}
    (milked,) = shares(spec_of({"farm_types": TYPES}, strategy=tanks, farms=farms))
    assert milked == pytest.approx(whole / TYPES["dairy"]["share"], rel=0.01)


def test_a_region_without_farm_types_has_every_option_but_mixed(request_of):
    study = request_of("strategy=[serology,survey,watchful,stop]").study
    assert len({spec for _, spec in study.cases()}) == 4
    options = set(study.settings.strategies) - {"keep_tags"}
    assert not any(study.settings.strategy(name).vaccination for name in options)
    with pytest.raises(InputError, match=r"mixed\.by_farm\.0\.type: 'fattening' is none of"):
        request_of("strategy=mixed")


def test_serology_may_get_a_switch_although_mixed_names_it(request_of):
    switch = "strategies.serology.switch=[{when:pi_found,above:3,to:keep_tags}]"
    assert list(request_of("strategy=serology", switch).study.cases())


@pytest.mark.parametrize(
    ("words", "warning"),
    [
        (["strategies.tags_until_quiet.switch.0.below=0"], "tags_until_quiet.switch.0 never fires"),
        (["strategies.watchful.young_calf_window=null"], "watchful.survey does nothing"),
        (["strategies.keep_tags.survey_weight=3"], "keep_tags.survey_weight does nothing"),
        (["strategies.follow_up_only.survey_weight=3"], None),  # its heirs take samples
    ],
)
def test_a_rule_that_does_nothing_is_warned_of(request_of, words, warning):
    notes = [n for n in request_of("strategy=watchful", *words).notes if n.startswith("Warning")]
    assert any(warning in note for note in notes) if warning else not notes
