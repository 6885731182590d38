import numpy as np
import pytest

from bvd_core.world.codes import Event, Health
from tests.helpers import CLEAN, NO_TRADE, assert_share, fixed, journal

# Inseminations at ages 540, 900, 1260 and 1620.
CLOCKWORK = (
    CLEAN
    | NO_TRADE
    | {
        "breeding.first_insemination_age": fixed(540),
        "breeding.conception": [{"heifers": 1, "cows": 1}],
        "breeding.abortion": [],
        "breeding.stillbirth": 0,
        "breeding.gestation": {"min": 280, "max": 280},
        "breeding.rest": fixed(80),
        "breeding.calvings": fixed(4),
        "lifetimes.calf_death": [],
        "lifetimes.male": [{"probability": 1} | fixed(1000)],
        "growth_limit": 100,
    }
)


def doses_of_first_calf(changes, female):
    events = journal(CLOCKWORK | changes, farms=[(30, 1)], days=2300, timeline={0: "8"})
    calf = events[(events.event == Event.BIRTH) & (events.female == female)].animal.iloc[0]
    return events[(events.event == Event.DOSE) & (events.animal == calf)].age.round(2).tolist()


def test_a_male_gets_the_calf_dose_and_yearly_boosters():
    assert doses_of_first_calf({}, female=False) == [186, 551, 916]


def test_a_booster_close_to_an_insemination_is_brought_forward():
    assert doses_of_first_calf({}, female=True) == [186, 498, 858, 1218, 1578]


def test_other_boosters_come_yearly():
    assert doses_of_first_calf({"breeding.rest": fixed(200)}, female=True)[:4] == [
        186,
        498,
        863,
        1228,
    ]


def test_a_cow_is_reached_before_her_next_insemination():
    events = journal(CLOCKWORK, days=900, timeline={0: "1", 400: "8"})
    first_doses = (
        events[(events.event == Event.DOSE) & (events.day - events.age < 399)]
        .groupby("animal")
        .day.min()
    )
    calvings = (
        events[(events.event == Event.BIRTH) & (events.day > 400)].groupby("other_animal").day.min()
    )
    waits = (first_doses - calvings).dropna()
    assert len(waits) > 50 and np.allclose(waits, 80 - 42)


def test_a_dose_works_on_s_and_v_only_and_none_follows_the_programme():
    events = journal({"start.seeded_farms": 0.3}, farms=[(200, 40)], timeline={0: "8", 1500: "1"})
    doses = events[events.event == Event.DOSE]
    responsive = doses.health.isin([Health.S, Health.V])
    assert_share(doses.outcome[responsive].sum(), responsive.sum(), 0.985)
    assert (~responsive).sum() > 100 and not doses.outcome[~responsive].any()
    assert 1499 < doses.day.max() < 1500


@pytest.mark.parametrize(("protection", "state"), [(365, Health.V), (364, Health.S)])
def test_a_booster_renews_protection_without_a_gap(protection, state):
    events = journal(CLOCKWORK | {"vaccination.protection": protection}, timeline={0: "8"})
    doses = events[(events.event == Event.DOSE) & ~events.female]
    assert set(doses.health[doses.groupby("animal").outcome.shift(fill_value=False)]) == {state}
