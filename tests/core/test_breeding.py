import pytest

from bvd_core.simulation import Simulation
from bvd_core.world.codes import Event, Exit, Health, Loss
from tests.helpers import CLEAN, NO_TRADE, assert_share, fixed, journal, spec_of

# A cohort of heifers whose calves are all male, so that it stays by itself.
COHORT = (
    CLEAN
    | NO_TRADE
    | {
        "start.female_share": 1,
        "start.age": fixed(0),
        "start.breeding_delay": {"min": 0, "max": 0},
        "breeding.female_share": 0,
    }
)
HEIFERS = 10_000


def pregnancy_ends(changes):
    events = journal(COHORT | changes, farms=[(HEIFERS // 10, 10)], days=5000)
    ends = events[events.event.isin([Event.BIRTH, Event.LOSS])]
    return events, ends.assign(dam=ends.other_animal.where(ends.event == Event.BIRTH, ends.animal))


def test_abortions_stillbirths_and_calvings_in_a_life():
    events, ends = pregnancy_ends({})
    aborted = (ends.event == Event.LOSS) & (ends.detail == Loss.ABORTION)
    assert_share(aborted.sum(), len(ends), 0.12)
    assert_share((ends[~aborted].event == Event.LOSS).sum(), (~aborted).sum(), 0.02)
    spent = events[(events.event == Event.EXIT) & (events.detail == Exit.LAST_CALVING)].set_index(
        "animal"
    )
    lives = ends[~aborted].groupby("dam").day.agg(["size", "max"]).loc[spent.index]
    for calvings, share in (3, 1 / 8), (4, 3 / 4), (5, 1 / 8):
        assert_share((lives["size"] == calvings).sum(), len(lives), share)
    assert (spent.day - lives["max"]).between(0, 1).all()


def test_the_attempts_of_heifers_and_cows():
    timing = {
        "breeding.first_insemination_age": fixed(500),
        "breeding.between_attempts": fixed(20),
        "breeding.gestation": {"min": 280, "max": 280},
        "breeding.rest": fixed(90),
        "breeding.abortion": [],
    }
    events, ends = pregnancy_ends(timing)
    first, gaps = ends.groupby("dam").day.min(), ends.groupby("dam").day.diff().dropna()
    infertile = ((events.event == Event.EXIT) & (events.detail == Exit.INFERTILITY)).sum()
    for attempt, (heifers, cows) in enumerate(
        [(0.9048, 0.6703), (0.9953, 0.9384), (0.9998, 0.992)]
    ):
        assert_share((first <= 780 + 20 * attempt).sum(), HEIFERS, heifers)
        assert_share((gaps <= 370 + 20 * attempt).sum(), len(gaps) + infertile, cows)
    assert_share(infertile, len(gaps) + infertile, 0.0008)


@pytest.mark.parametrize(("day", "counts"), [(239, False), (241, True)])
def test_only_a_late_abortion_counts_as_a_calving(day, counts):
    events, _ = pregnancy_ends({"breeding.abortion": [{"probability": 1, "min": day, "max": day}]})
    assert (Exit.LAST_CALVING in set(events[events.event == Event.EXIT].detail)) == counts


def test_the_starting_herds():
    seeded = Simulation(spec_of({"start.seeded_farms": 1}, farms=[(11, 300)]), 1).farm_states()
    assert seeded[:, Health.PI].min() == 1
    states = Simulation(spec_of(farms=[(20, 10_000)]), 1).farm_states()
    clean = states[states[:, Health.PI] == 0]
    assert_share(10_000 - len(clean), 10_000, 0.02)
    for health, share in (Health.S, 0.79), (Health.TI, 0.005), (Health.R, 0.205):
        assert_share(clean[:, health].sum(), clean.sum(), share)


def test_an_old_starting_cow_keeps_one_calving():
    cows = {"start.age": fixed(3000), "breeding.stillbirth": 0}
    events = journal(COHORT | cows, farms=[(200, 1)], days=295)
    assert (events.event == Event.BIRTH).sum() == 200
    assert ((events.event == Event.EXIT) & (events.detail == Exit.LAST_CALVING)).sum() == 200
