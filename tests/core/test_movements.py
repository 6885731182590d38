import numpy as np
import pandas as pd
import pytest

from bvd_core.machinery import invariants
from bvd_core.simulation import Simulation
from bvd_core.world.codes import Event, Exit, Sex
from bvd_core.world.spec import ANY_AGE
from bvd_core.world.state import OUTSIDE
from bvd_experiments.study.movements import Movements
from bvd_experiments.study.population import Population
from bvd_experiments.study.specs import run_specs
from tests.helpers import FIELD, as_frame, defaults, settings_of


def random_moves(count=1500, farms=20):
    random = np.random.default_rng(3)
    source = random.integers(farms, size=count)
    ages = np.array([(0, ANY_AGE), (0, 120), (365, ANY_AGE), (4000, ANY_AGE)])
    columns = [
        np.sort(random.integers(1, 366, count)),
        source,
        (source + random.integers(1, farms, count)) % farms,
        random.integers(1, 4, count),
        *ages[random.integers(4, size=count)].T,
        random.integers(3, size=count),
    ]
    return np.column_stack(columns).astype(np.int32)


def spec_with(table, changes=None, **options):
    farms, movements = Population(((60, 20),), None, ""), Movements.of(table, None, "")
    return run_specs(settings_of(changes, **options), farms, movements)["test"]


def recorded(table, changes=None, **options):
    simulation, batches = Simulation(spec_with(table, changes, **options), 1, table), []
    simulation.record(batches.append)
    run = as_frame(simulation.finish().tallies)
    invariants.check(simulation.world)
    return run, pd.DataFrame(np.concatenate(batches))


@pytest.mark.parametrize("strategy", ["1", "3"])
def test_every_recorded_move_is_made_blocked_or_missed(strategy):
    table = random_moves()
    run, events = recorded(
        table,
        FIELD | {"start.seeded_farms": 1, "practice.first_sweep": 0},
        days=1095,
        timeline={0: strategy},
    )
    total = run.sum()
    assert total.farm_moves + total.moves_blocked + total.moves_missed == 3 * table[:, 3].sum()
    assert total.moves_missed > 0 and (total.moves_blocked > 0) == (strategy == "3")
    moves = events[events.event == Event.MOVE]
    made = zip((moves.day - 1) % 365 + 1, moves.farm, moves.other_farm, strict=True)
    assert set(made) <= set(map(tuple, table[:, :3].tolist()))
    assert abs(run.iloc[-1, :6].sum() - 20 * 60) < 60  # the market's leftovers keep the sizes


def test_the_animals_have_the_recorded_age_and_sex():
    table = np.array(
        [[50, 0, 1, 4, 365, 730, Sex.FEMALE], [60, 2, 3, 2, 0, 900, Sex.MALE]], np.int32
    )
    moves = recorded(table, days=800)[1].query(f"event == {Event.MOVE}")
    heifers, males = moves[moves.farm == 0], moves[moves.farm == 2]
    assert len(heifers) > 4 and heifers.female.all() and heifers.age.between(365, 730).all()
    assert len(males) > 2 and not males.female.any()


def test_other_holdings_give_imports_and_take_exits():
    table = np.array(
        [[10, OUTSIDE, 1, 90, 0, 120, Sex.MALE], [11, 2, OUTSIDE, 70, 0, ANY_AGE, 0]], np.int32
    )
    run, events = recorded(table, days=15)
    imports = events[(events.event == Event.IMPORT) & (events.day == 10)]
    exits = events[(events.event == Event.EXIT) & (events.detail == Exit.RECORDED_EXIT)]
    assert len(imports) == 90 and (imports.age < 120).all() and not imports.female.any()
    assert 50 < len(exits) == 70 - run.outside_moves_missed.sum() and run.farm_moves.sum() == 0


def test_a_run_with_moves_goes_on_from_a_snapshot_unchanged():
    table = random_moves()
    spec = spec_with(table, FIELD | {"start.seeded_farms": 1}, timeline={0: "1", 400: "3"})
    stopped = Simulation(spec, 1, table)
    stopped.run_to(table[700, 0] + 365)
    resumed = Simulation(spec, stopped.snapshot(), table).finish().tallies
    assert np.array_equal(resumed, Simulation(spec, 1, table).finish().tallies)


def test_dated_records_repeat_in_their_season_and_fall_on_their_own_dates():
    calendar = defaults().calendar
    movements = Movements.of(np.array([[500, 0, 1, 1, 0, 9, 0]], np.int32), "2005-08-02", "")
    cycles = np.array(movements.schedule(calendar, 20_000).cycles)
    starts = [calendar.date_of(day) for day in cycles[cycles >= 0]]
    assert cycles[0] <= 0 and calendar.day_of("2005-08-02") in cycles
    assert {(date.month, date.day, date.year % 2) for date in starts} == {(8, 2, 1)}
