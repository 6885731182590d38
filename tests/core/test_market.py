import pytest

from bvd_core.simulation import Simulation
from bvd_core.world.codes import Event, Exit, Foetus, Health
from tests.helpers import CLEAN, assert_share, fixed, journal, spec_of, tallies

# Nothing happens in the first week but the market.
STILL = CLEAN | {
    "lifetimes.male": [{"probability": 1} | fixed(5000)],
    "start.days_pregnant": {"min": 0, "max": 100},
    "start.breeding_delay": {"min": 100, "max": 100},
}
DYING_MALES = CLEAN | {"start.female_share": 0, "lifetimes.male": [{"probability": 1} | fixed(1)]}
CAPACITY = {
    "market.leftovers": "demand",
    "market.slaughterhouse_capacity": 2,
    "market.well_capacity": 3,
}


def sizes_after_a_market(changes, quotas, market="paper"):
    simulation = Simulation(
        spec_of(changes, farms=[(quota, 1) for quota in quotas], market=market), 1
    )
    simulation.run_to(7, inclusive=True)
    return simulation.farm_states().sum(axis=1).tolist()


def test_targets_and_their_rounding():
    """The targets are 10, 92.502, 93.497 and 994.6."""
    quotas, one_group = (
        (10, 93, 94, 1000),
        STILL | {"start.female_share": 0, "start.age": fixed(50)},
    )
    assert sizes_after_a_market(STILL, quotas) == [10, 93, 93, 995]
    assert sizes_after_a_market(DYING_MALES, quotas) == [10, 93, 93, 995]
    assert sizes_after_a_market(one_group, quotas, "original") == [10, 92, 93, 994]
    assert sizes_after_a_market(DYING_MALES, quotas, "original") == [10, 93, 94, 995]


def test_offering_by_group_rounds_each_share_down():
    two_groups = STILL | {"start.age": fixed(50)}
    assert sizes_after_a_market(two_groups, [100, 500], "original") == [
        100,
        498,
    ]  # surpluses 1 and 3


def test_thresholds_and_capacities():
    assert sizes_after_a_market(STILL | {"market.selling_threshold": 5}, [1000, 2000]) == [
        1000,
        1989,
    ]
    assert sizes_after_a_market(DYING_MALES | {"market.buying_threshold": 20}, [20, 21]) == [0, 21]
    assert sizes_after_a_market(STILL | CAPACITY, [1000, 2000]) == [998, 1998]
    assert sizes_after_a_market(DYING_MALES | CAPACITY | {"market.wells": 2}, [20, 50]) == [6, 6]


@pytest.mark.parametrize(("offering", "males"), [("evenly", 0.5), ("old_cows_first", 1)])
def test_who_is_offered(offering, males):
    events = journal(STILL | {"market.offering": offering}, farms=[(5000, 40)], days=10)
    sold = events[(events.event == Event.EXIT) & (events.detail == Exit.SURPLUS)]
    assert_share((~sold.female).sum(), len(sold), males)


def test_by_rank_the_pregnant_go_last():
    changes = STILL | {
        "market.offering": "old_cows_first",
        "market.replacement_rate": 0.65 * 365 / 7,
    }
    sold = journal(changes, farms=[(5000, 1)], days=10)
    assert sold.female.sum() > 500 and (sold.foetus[sold.female] != Foetus.NONE).mean() < 0.5
    assert (sold.foetus != Foetus.NONE).is_monotonic_increasing


@pytest.mark.parametrize("market", ["paper", "original"])
def test_whom_buyers_take(market):
    moves = journal(market=market).query("event == @Event.MOVE")
    assert len(moves) > 20 and (moves.farm != moves.other_farm).all()
    assert (moves.foetus != Foetus.NONE).all() == (market == "paper")


def test_listed_order_serves_the_first_farms_first_and_shuffling_does_not():
    def sellers(shuffle):
        events = journal(
            {"market.shuffle": shuffle}, farms=[(100, 100)], days=4000, market="original"
        )
        return events.query("event == @Event.MOVE and day > 2000").farm

    assert sellers(False).mean() < 35
    assert sellers(True).mean() == pytest.approx(49.5, abs=5)  # five standard errors or more


def test_imports_are_pregnant_heifers_with_the_given_shares():
    shares = {"market.imports.pi": 0.02, "market.imports.ti": 0.05}
    imports = journal(DYING_MALES | shares, farms=[(1000, 10)], days=10).query(
        "event == @Event.IMPORT"
    )
    assert imports.age.between(480, 880).all() and (imports.foetus != Foetus.NONE).all()
    assert_share((imports.health == Health.PI).sum(), len(imports), 0.02)
    assert_share((imports.health == Health.TI).sum(), len(imports), 0.05)


def test_imports_can_follow_the_region():
    changes = DYING_MALES | {"market.imports.pi": 0.5, "market.imports.follow_region": True}
    run = tallies(changes, days=100)
    assert run.imports.sum() > 1000 and run.persistently_infected.max() == 0


@pytest.mark.parametrize("market", ["paper", "original"])
def test_a_farm_can_replace_its_whole_herd(market):
    everything = {"market.period": 5, "market.replacement_rate": 73}
    assert sizes_after_a_market(STILL | everything, [10, 50, 3000], market) == [10, 0, 0]
