"""Post-mortem tests, tests before trade, tracing, and a farm's free status."""

import numpy as np
import pandas as pd
import pytest

from bvd_core.simulation import Simulation
from bvd_core.world.codes import Assay, Check, Event, Foetus, Health
from tests.helpers import (
    CLEAN,
    CLOSED,
    FIELD,
    FLOWS,
    INDUSTRY,
    assert_share,
    fixed,
    journal,
    one_pi_each,
    spec_of,
    tallies,
)

ENDEMIC = {"start.seeded_farms": 0.5}
FARMS = {"farms": [(80, 60)], "days": 1500}


def assayed(events, *assays):
    return events[(events.event == Event.TEST) & events.detail.isin(assays)]


def traced(events):
    return events[(events.event == Event.CHECK) & (events.detail == Check.TRACING)]


def test_abortions_and_deaths_are_examined_even_without_control():
    changes = ENDEMIC | {"testing.abortions_examined": 0.3, "testing.deaths_examined": 0.6}
    changes |= {"testing.sensitivity": 1}
    events, run = journal(changes, **FARMS), tallies(changes, **FARMS).sum()
    foetuses, dead = assayed(events, Assay.ABORTED_FOETUS), assayed(events, Assay.POST_MORTEM)
    assert_share(len(foetuses), run.abortions, 0.3)
    assert_share(len(dead), run.deaths, 0.6)
    assert run.post_mortem_tests == len(foetuses) + len(dead)
    assert foetuses.outcome.equals(foetuses.foetus.isin([Foetus.PI, Foetus.DYING]))
    assert run.pi_found == (dead.health == Health.PI).sum() > 10


def test_a_positive_foetus_sets_off_the_follow_up():
    changes = ENDEMIC | {"testing.abortions_examined": 1, "practice.herd_test": 1}
    events = journal(changes, **FARMS)
    first = assayed(events, Assay.ABORTED_FOETUS).query("outcome").groupby("farm").day.min()
    assert len(first) > 10 and first.equals(assayed(events, Assay.BLOOD).groupby("farm").day.min())


@pytest.mark.parametrize("retest", [True, False])
def test_a_negative_test_can_stand_in_for_the_test_before_trade(retest):
    strategy = {"ear_tag": True, "retest_before_trade": retest}
    events = journal(CLEAN | INDUSTRY, strategy=strategy, **FARMS)
    tests = assayed(events, Assay.EAR_TAG, Assay.BLOOD)
    moves = events[events.event == Event.MOVE]
    first = moves.animal.map(tests.groupby("animal").day.min())
    is_tested = pd.MultiIndex.from_frame(moves[["animal", "day"]]).isin(
        pd.MultiIndex.from_frame(tests[["animal", "day"]])
    )
    assert (first < moves.day).sum() > 100 and (first == moves.day).sum() > 100
    assert np.array_equal(is_tested, (first == moves.day) | retest)


def test_a_find_has_the_partners_and_the_recent_trade_contacts_sampled_and_tagged():
    """Tracing begins after the trade that it must reach back to."""
    changes = ENDEMIC | INDUSTRY | {"contacts.open_farms": 0.3, "contacts.partners": 2}
    changes |= {"tracing.interval": 0, "market.imports.pi": 0, "market.imports.ti": 0}
    changes["trade"] = {name: flow for name, flow in FLOWS.items() if name != "abroad"}
    strategy = {"ear_tag": True, "trace_days": 40}
    options = FARMS | {"strategy": strategy, "timeline": {0: 1, 700: "own"}, "days": 1050}
    events = journal(changes, **options)
    world = Simulation(spec_of(changes, **options), 1).world
    partners = np.split(world.partners, world.first_partner[1:-1])
    moves, expected = events[events.event == Event.MOVE], set()
    finds = assayed(events, Assay.EAR_TAG, Assay.BLOOD).query("outcome and day < 1050")
    for find in finds.itertuples():
        day = (find.day // 7 + 1) * 7
        recent = moves[(moves.day >= find.day - 40) & (moves.day < day)]
        contacts = [*recent[recent.farm == find.farm].other_farm, *partners[find.farm]]
        contacts += list(recent[recent.other_farm == find.farm].farm)
        expected |= {(day, farm) for farm in contacts}
    found = traced(events)
    assert set(zip(found.day, found.farm, strict=True)) == expected and len(expected) > 30
    assert len(found) == tallies(changes, **options).farms_traced.sum()


def test_tracing_reaches_its_share_of_the_contacts_once_in_its_interval():
    """One farm of 500 keeps a PI, which is found every week. All are its partners."""
    changes = CLOSED | {"introduce": one_pi_each(1), "start.age": fixed(200), "tracing.reach": 0.3}
    changes |= {"contacts.open_farms": 1, "contacts.partners": 500, "screening.age.max": 10**5}
    changes |= {"testing.retention": 1, "testing.retained_days": {"min": 9000, "max": 9000}}
    strategy = {"young_calf_window": 7, "trace_days": 1}
    found = traced(journal(changes, farms=[(9, 500)], days=1000, strategy=strategy))
    assert found.day.nunique() == 3 and np.diff(found.day.unique()).min() >= 364
    assert_share(len(found), 3 * 499, 0.3)


def test_a_traced_farm_tags_its_calves():
    changes = CLEAN | {
        "introduce": one_pi_each(1),
        "contacts.open_farms": 1,
        "contacts.partners": 2,
    }
    strategy = {"first_sweep": 5, "trace_days": 1, "follow_up_tags": 100}
    events = journal(changes, farms=[(200, 20)], days=100, strategy=strategy)
    tagged = set(assayed(events, Assay.EAR_TAG).farm)
    assert tagged == {0, *traced(events).farm} and len(tagged) > 1


def test_a_farm_is_not_free_from_a_find_until_290_days_after_its_last_found_pi_has_left():
    changes = FIELD | ENDEMIC | {"market.imports.pi": 0, "record.farms": True}
    options = FARMS | {"strategy": {"like": "3"}, "days": 2500}
    events = journal(changes, **options)
    tests = assayed(events, Assay.EAR_TAG, Assay.BLOOD).query(
        f"outcome and health == {Health.PI:d}"
    )
    cases = tests.drop_duplicates("animal")
    left = cases.animal.map(events[events.event == Event.EXIT].set_index("animal").day).fillna(1e9)
    days = np.arange(0, 2501, 5)
    not_free = np.zeros((len(days), 60), bool)
    for farm, found, gone in zip(cases.farm, cases.day, left, strict=True):
        not_free[(days >= found) & (days <= gone + 290), farm] = True
    result = Simulation(spec_of(changes, **options), 1).finish()
    run = tallies(changes, **options)
    assert np.array_equal(run.farms_not_free, not_free.sum(axis=1)) and run.farms_not_free.max() > 9
    assert np.array_equal(run.animals_not_free, (result.farms.sum(axis=2) * not_free).sum(axis=1))
    assert run.farms_not_free.iloc[-1] < run.farms_not_free.max()
    free_from = (left + 290).groupby(cases.farm).cummax().groupby(cases.farm).shift().fillna(-1)
    assert 9 < run.farms_newly_found.sum() == (cases.day > free_from).sum() < run.farms_found.sum()
