import numpy as np
import pytest
from scipy import optimize

from bvd_core.world.codes import Event, Exit, Foetus, Health, Loss
from tests.helpers import (
    CLEAN,
    CLOSED,
    NO_TRADE,
    assert_share,
    fixed,
    journal,
    one_pi_each,
    tallies,
)


def test_a_pi_infects_a_closed_herd_at_a_constant_rate():
    changes = CLOSED | {"infection.beta_ti": 0, "introduce": one_pi_each(200)}
    run = tallies(changes, farms=[(49, 200)], days=200)
    for day in 20, 100, 200:
        assert_share(run.susceptible[day // 5], 49 * 200, np.exp(-0.5 / 50 * day))


def test_the_rate_follows_the_death_of_the_pi():
    changes = CLOSED | {"infection.beta_ti": 0, "introduce": one_pi_each(200)}
    changes["lifetimes.pi"] = [{"probability": 1, "min": 142.5, "max": 142.5}]
    run = tallies(changes, farms=[(49, 200)], days=500)
    assert_share(run.susceptible.iloc[-1], 49 * 200, np.exp(-0.5 / 50 * 42.5))


def test_the_rate_follows_the_size_of_the_herd():
    """All others leave on day 50, so the one susceptible that came later then meets N = 2."""
    males = [{"probability": 1} | fixed(50)]
    pi = [animal | {"day": 49} for animal in one_pi_each(2000)]
    changes = CLOSED | {
        "infection.beta_ti": 0,
        "lifetimes.male": males,
        "start.unseeded.r": 1,
        "log_interval": 1,
    }
    run = tallies(
        changes | {"introduce": pi + [a | {"state": "S"} for a in pi]}, farms=[(18, 2000)], days=54
    )
    assert_share(run.susceptible.iloc[-1], 2000, np.exp(-0.5 * (1 / 20 + 4 / 2)))


def test_an_epidemic_of_ti_animals_has_the_final_size_of_kermack_and_mckendrick():
    changes = CLOSED | {"infection.beta_ti": 0.3, "start.unseeded.ti": 0.01}
    run = tallies(changes, farms=[(20_000, 5)], days=500)
    reproduction = 0.3 * (4 + 7 + 8) / 3
    spared = optimize.brentq(lambda s: s - 0.99 * np.exp(-reproduction * (1 - s)), 0, 0.9)
    # The standard error for 100,000 animals is about 0.003.
    assert run.susceptible.iloc[-1] / 100_000 == pytest.approx(spared, abs=0.012)


@pytest.mark.parametrize(
    ("day", "pi", "aborted", "malformed"),
    [(30, 0.9, 0.1, 0), (100, 0.45, 0.15, 0.15), (150, 0, 0.2, 0.25), (250, 0, 0.05, 0.15)],
)
def test_the_day_of_gestation_decides_the_foetus(day, pi, aborted, malformed):
    dams = {
        "start.unseeded.ti": 1,
        "start.female_share": 1,
        "start.age": fixed(900),
        "start.days_pregnant": {"min": day, "max": day},
        "breeding.stillbirth": 0,
        "breeding.rest": fixed(1000),
    }
    events = journal(CLEAN | NO_TRADE | dams, farms=[(100, 40)], days=300)
    births, losses = events[events.event == Event.BIRTH], events[events.event == Event.LOSS]
    assert_share((births.health == Health.PI).sum(), 4000, pi)
    assert_share((births.health == Health.R).sum(), 4000, round(1 - pi - aborted - malformed, 9))
    assert_share((losses.detail == Loss.MALFORMATION).sum(), 4000, malformed)
    abortions = losses[losses.detail == Loss.BVD_ABORTION]
    assert_share(len(abortions), 4000, aborted)
    assert abortions.day.max() <= 2


def test_ti_calves_die_or_recover_in_time():
    changes = CLOSED | {
        "start.unseeded.ti": 1,
        "start.age": fixed(100),
        "infection.calf_mortality": 0.02,
        "log_interval": 1,
    }
    run = tallies(changes, farms=[(20_000, 1)], days=9)
    assert_share(run.bvd_deaths.sum(), 20_000, 0.02)
    assert (run.recovered[4], run.transiently_infected[8], run.bvd_deaths[8:].sum()) == (0, 0, 0)
    assert_share(run.recovered[7], 20_000, 0.98 * 0.75)
    assert tallies(changes | {"start.age": fixed(180)}, days=9).deaths.sum() == 0


@pytest.mark.parametrize(
    ("dam", "calf"), [({}, Health.S), ({"r": 1}, Health.M), ({"pi": 1}, Health.PI)]
)
def test_a_calf_is_born_according_to_its_dam(dam, calf):
    changes = CLEAN | NO_TRADE | {"start.unseeded": {"ti": 0, "r": 0, "pi": 0} | dam}
    events = journal(changes, days=450)
    assert set(events[events.event == Event.BIRTH].health) == {calf}
    assert (Exit.PI_DEATH in set(events[events.event == Event.EXIT].detail)) == (calf == Health.PI)


def test_conception_while_ti_counts_as_day_0():
    heifers = {
        "start.unseeded.ti": 1,
        "start.female_share": 1,
        "start.age": fixed(479),
        "start.breeding_delay": {"min": 0, "max": 0},
        "breeding.first_insemination_age": fixed(480),
        "breeding.abortion": [],
    }
    run = tallies(CLEAN | NO_TRADE | heifers, farms=[(5000, 1)], days=10)
    assert_share(run.pi_pregnancies.iloc[-1], 5000, 0.9048 * 0.9)


def test_an_introduced_foetus_is_born_as_given():
    dam = {"day": 10, "farm": 1, "age": 800, "state": "R", "foetus": "PI", "days_pregnant": 200}
    events = journal(CLEAN | NO_TRADE | {"introduce": [dam], "breeding.stillbirth": 0}, days=200)
    (calf,) = events[(events.event == Event.BIRTH) & (events.health == Health.PI)].itertuples()
    (arrival,) = events[events.event == Event.INTRODUCTION].itertuples()
    assert (calf.other_animal, arrival.foetus) == (arrival.animal, Foetus.PI)
    assert 90 <= calf.day <= 102
