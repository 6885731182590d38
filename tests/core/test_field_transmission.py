import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bvd_core.machinery.places import neighbour_lists
from bvd_core.simulation import Simulation
from bvd_core.world.codes import Event, Foetus, Health, Herd, Route
from bvd_experiments.study.places import Places
from bvd_experiments.study.population import Population
from bvd_experiments.study.specs import run_specs
from tests.helpers import (
    CLEAN,
    CLOSED,
    FIELD,
    as_frame,
    assert_share,
    fixed,
    journal,
    one_pi_each,
    settings_of,
    spec_of,
    tallies,
)

BULLS = CLOSED | {"infection.beta_ti": 0, "start.age": fixed(1000)}


@pytest.mark.parametrize("power", [0, 0.5, 1])
def test_a_pi_calf_reaches_the_young_stock_by_the_papers_equation(power):
    calves = one_pi_each(300) + [calf | {"state": "R"} for calf in one_pi_each(300)] * 3
    herds = {"split_farms": 1, "beta_between": 0.4, "source_size_power": power}
    run = tallies(BULLS | {"herds": herds, "introduce": calves}, farms=[(20, 300)], days=70)
    assert_share(run.susceptible.iloc[-1], 20 * 300, np.exp(-0.4 / (20 * 4**power) * 70))


def test_a_calf_changes_herd_at_the_end_of_the_week_in_which_it_outgrows_its_group():
    herds = {"split_farms": 1, "beta_between": 0, "source_size_power": 1}
    changes = BULLS | {"herds": herds, "introduce": one_pi_each(300)}
    events = journal(changes, farms=[(20, 300)], days=125)
    infections = events[events.event == Event.INFECTION]
    assert 84 < infections.day.min() < 85 and (infections.herd == Herd.YOUNG_STOCK).all()
    assert_share(len(infections), 20 * 300, 1 - np.exp(-0.5 / 21 * (125 - 84)))


def test_a_larger_share_only_adds_farms():
    def split(share):
        spec = spec_of({"herds.split_farms": share}, farms=[(11, 2000)])
        return Simulation(spec, 1).world.farms["split"]

    assert_share(split(0.3).sum(), 2000, 0.3)
    assert split(0.6)[split(0.3)].all()


def test_neighbours_infect_by_their_shares_as_each_week_found_them():
    """Rows of three farms, 2 km apart. The first has a PI from day 3; the third is out of reach."""
    rows = 300
    east, north = np.tile([0.0, 2000, 4000], rows), np.repeat(np.arange(rows) * 1e4, 3)
    farms = Population(((19, 3 * rows),), None, "", Places(tuple(east), tuple(north), False))
    animals = [pi | {"day": 3} for pi in one_pi_each(3 * rows)[::3]]
    settings = settings_of(BULLS | {"neighbours.beta": 0.4, "introduce": animals}, days=40)
    simulation = Simulation(run_specs(settings, farms)["test"], 1)
    run, left = as_frame(simulation.finish().tallies), simulation.farm_states()[:, Health.S]
    assert_share(left[1::3].sum(), 19 * rows, np.exp(-0.4 / 20 * (40 - 7)))
    assert (left[2::3] == 19).all() and run.neighbour_infections.sum() == (19 - left[1::3]).sum()


def test_random_places_give_the_densitys_number_of_neighbours():
    world = Simulation(spec_of({"neighbours.beta": 0.1}, farms=[(11, 3000)]), 1).world
    assert_share(len(world.neighbours) / 2, 3000 * 2999 / 2, 0.44 * np.pi * 2.5**2 / 3000)


@given(st.integers(0, 999), st.integers(1, 60), st.floats(0.01, 12), st.sampled_from([None, 10.0]))
def test_the_grid_finds_the_pairs_that_a_full_search_does(seed, count, radius, side):
    points = 10 * np.random.default_rng(seed).random((count, 2 if side else 3))
    gaps = np.abs(points[:, None] - points)
    gaps = np.minimum(gaps, side - gaps) if side else gaps
    near = ((gaps**2).sum(axis=2) <= radius**2) & ~np.eye(count, dtype=bool)
    others, first = neighbour_lists(points, radius, side)
    assert np.array_equal(others, near.nonzero()[1])
    assert np.array_equal(np.diff(first), near.sum(axis=1))


def test_an_outside_contact_meets_one_animal_at_random():
    run = tallies(BULLS | {"infection.outside": 10}, farms=[(20, 300)], days=730)
    assert_share(run.susceptible.iloc[-1], 20 * 300, np.exp(-10 * 2 / 20))
    assert run.outside_infections.equals(run.infections)


def test_the_counts_of_routes_and_trojan_births_are_those_of_the_events():
    changes = FIELD | CLEAN | {"start.seeded_farms": 0.5, "market.replacement_rate": 2}
    options = {"farms": [(60, 80)], "days": 3000}
    events, run = journal(changes, **options), tallies(changes, **options).sum()
    infections = events[events.event == Event.INFECTION]
    routes = infections.route.value_counts()
    assert routes[Route.OTHER_HERD] > 0 and routes[Route.OUTSIDE] == run.outside_infections
    assert routes[Route.NEIGHBOUR] == run.neighbour_infections
    fence = infections[infections.route == Route.NEIGHBOUR]
    assert (fence.farm != fence.other_farm).all() and (fence.other_animal > 0).all()
    # A dam that is still TI when she conceives infects the foetus unrecorded, within 8 days.
    dams = infections[infections.foetus == Foetus.UNINFECTED].set_index("animal").farm
    births = events[(events.event == Event.BIRTH) & (events.health == Health.PI)]
    known = births[births.other_animal.isin(dams.index)]
    sure = (known.farm != known.other_animal.map(dams)).sum()
    unsure = births.other_animal.isin(infections.animal).sum() - len(known)
    assert 10 < sure <= run.trojan_births <= sure + unsure
