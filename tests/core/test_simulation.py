import os
import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, reject, settings
from hypothesis import strategies as st

from bvd_core import HerdTooLargeError
from bvd_core.machinery import invariants
from bvd_core.simulation import Simulation
from bvd_experiments import InputError
from bvd_experiments.study.keys import flatten, value_at
from tests.helpers import (
    CLEAN,
    FIELD,
    INDUSTRY,
    NO_TRADE,
    TYPES,
    as_frame,
    defaults,
    fixed,
    spec_of,
    tallies,
)

SECTIONS = (
    "start",
    "breeding",
    "lifetimes",
    "infection",
    "market",
    "testing",
    "quarantine",
    "screening",
    "vaccination",
    "herds",
    "neighbours",
    "contacts",
    "milk",
    "tracing",
    "practice",
)
STRATEGIES = st.sampled_from(["1", "2", "3", "4", "5a", "6b", "7", "8", "9", "own"])
GROWING = NO_TRADE | {"breeding.female_share": 1, "lifetimes.calf_death": []}


@st.composite
def odd_change(draw):
    """One setting, or one whole distribution, at or near its limits."""
    values = defaults().plain()
    keys = [key for key, _ in flatten({section: values[section] for section in SECTIONS})]
    key = draw(st.sampled_from(keys))
    value, (holder, _, leaf) = value_at(values, key), key.rpartition(".")
    if leaf in ("min", "mode", "max"):
        low, mode, high = sorted(
            draw(st.lists(st.sampled_from([0, 0, 1e-9, 1, 7, 300, 1e6]), min_size=3, max_size=3))
        )
        shape = {"min": low, "mode": mode, "max": high}
        return {
            f"{holder}.{name}": shape[name] for name in shape if name in value_at(values, holder)
        }
    if isinstance(value, str):
        return {key: {"offering": "old_cows_first", "leftovers": "demand"}[leaf]}
    return {
        key: not value
        if isinstance(value, bool)
        else draw(st.sampled_from([0, 1, 1, 0.5, 3, 10**6]))
    }


@st.composite
def odd_spec(draw):
    options = {
        "farms": draw(
            st.lists(
                st.tuples(st.sampled_from([1, 2, 11, 64, 130]), st.integers(1, 3)),
                min_size=1,
                max_size=3,
            )
        ),
        "market": draw(st.sampled_from(["paper", "original"])),
        "days": 1500,
        "timeline": {0: draw(STRATEGIES), draw(st.sampled_from([7, 186, 500.5])): draw(STRATEGIES)},
        "strategy": {
            "like": "6a",
            "young_calf_window": 7,
            "marker_vaccine": True,
            "quarantine_bans_buying": True,
        },
    }
    animal = {
        "day": draw(st.sampled_from([0, 35, 1500])),
        "farm": 1,
        "age": 4000,
        "state": "TI",
        "foetus": "dying",
    }
    changes = {"start.seeded_farms": 0.5, "introduce": [animal] * draw(st.sampled_from([0, 1, 20]))}
    changes |= draw(st.sampled_from([{}, FIELD, FIELD | {"farm_types": TYPES}, FIELD | INDUSTRY]))
    if "trade" in changes:
        options["farms"].append((30, 5))  # so that every type has a farm
    if draw(st.booleans()):
        changes |= {"testing.abortions_examined": 0.5, "testing.deaths_examined": 0.5}
        changes |= {"screening.staggered": draw(st.booleans())}
        changes |= {"screening.confirmation": {"sensitivity": 0.9, "specificity": 0.5}}
        options["timeline"][1000] = "own"
        options["strategy"] |= {"trace_days": 300, "survey": 0.7, "survey_weight": 3}
        options["strategy"] |= {"bulk_milk": 20 if "trade" in changes else None}
        options["strategy"]["switch"] = [{"when": "pi_found", "above": 0, "after": 99, "to": "4"}]
    for change in draw(st.lists(odd_change(), max_size=25)):
        try:
            spec_of(changes | change, **options)
            changes |= change
        except InputError:
            continue
    return spec_of(changes, **options)


@settings(max_examples=150)
@given(odd_spec(), st.lists(st.floats(0, 1500), max_size=4))
def test_any_accepted_settings_keep_the_invariants_and_stop_without_effect(spec, stops):
    try:
        whole = Simulation(spec, 1).finish().tallies
    except HerdTooLargeError:
        reject()
    simulation = Simulation(spec, 1)
    for day in sorted(stops):
        simulation.run_to(day)
        invariants.check(simulation.world)
        simulation = Simulation(spec, pickle.loads(pickle.dumps(simulation.snapshot())))
    simulation.record(lambda events: None)
    assert np.array_equal(simulation.finish().tallies, whole)
    invariants.check(simulation.world)
    run = as_frame(whole)
    change = run.iloc[:, :6].sum(axis=1).diff()
    assert (change == run.births + run.imports - run.deaths - run.slaughtered)[1:].all()
    assert whole.min() >= 0 and run.farms_quarantined.max() <= spec.setup.farms


def test_no_odd_setting_reaches_outside_an_array():
    """The same properties, on a kernel that is compiled with bounds checks."""
    name = test_any_accepted_settings_keep_the_invariants_and_stop_without_effect.__name__
    done = subprocess.run(
        [
            sys.executable,
            "-m",
            "pytest",
            "-q",
            "-n0",
            "-p",
            "no:cacheprovider",
            f"{__file__}::{name}",
        ],
        env=os.environ | {"NUMBA_BOUNDSCHECK": "1"},
        cwd=Path(__file__).parents[2],
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout[-3000:]


@pytest.mark.parametrize(
    "damage",
    [
        lambda world: world.farms["size"].__setitem__(0, 3),
        lambda world: world.animals["exit_due"].fill(1),
        lambda world: world.animals["born"].fill(-5000),
        lambda world: world.farms["infection_rate"].fill(9),
        lambda world: world.farms["sweep_due"].fill(10**6),
        lambda world: world.farms["force_from_farms"].fill(0.1),
        lambda world: world.farms["herd_test_owed"].fill(True),
        lambda world: world.farms["split"].fill(True),
        lambda world: world.farms["round_due"].fill(200),
        lambda world: world.farms["to_trace_from"].fill(50),
        lambda world: world.farms["cases"].fill(1),
        lambda world: world.farms["is_not_free"].fill(True),
        lambda world: world.types["breeds"].fill(False),
        lambda world: world.sale_keys[:50].fill(1),
        lambda world: world.log["changes"][3].fill(1),
    ],
)
def test_the_checker_notices_damage(damage):
    simulation = Simulation(spec_of(), 1)
    simulation.run_to(100)
    damage(simulation.world)
    with pytest.raises(invariants.BrokenInvariantError):
        invariants.check(simulation.world)


def test_a_snapshot_is_not_changed_by_those_who_continue_from_it():
    spec = spec_of()
    simulation = Simulation(spec, 1)
    simulation.run_to(700)
    snapshot = simulation.snapshot()
    results = [
        run.finish().tallies
        for run in (simulation, Simulation(spec, snapshot), Simulation(spec, snapshot))
    ]
    assert np.array_equal(results[0], results[1]) and np.array_equal(results[0], results[2])
    assert not np.array_equal(results[0], Simulation(spec, 2).finish().tallies)


def test_herds_grow_up_to_their_limit():
    simulation = Simulation(spec_of(GROWING, days=1500), 1)
    assert simulation.finish().tallies[-1, :6].sum() > 2 * 1300
    invariants.check(simulation.world)
    with pytest.raises(HerdTooLargeError, match="growth_limit"):
        tallies(GROWING, days=20_000)


def test_herds_die_out():
    run = tallies(NO_TRADE | {"breeding.female_share": 0}, days=6000, timeline={0: "6a"})
    assert run.iloc[-1].sum() == 0


def test_one_farm_without_infection_stays_free():
    run = tallies(CLEAN, farms=[(100, 1)])
    assert run.births.sum() > 100 and run.infections.sum() == run.farm_moves.sum() == 0


def test_farm_records_add_up_and_change_nothing():
    result = Simulation(spec_of({"record.farms": True}), 1).finish()
    assert np.array_equal(result.farms.sum(axis=1), result.tallies[:, :6])
    assert np.array_equal(result.tallies, tallies())


def pi_days(changes=None, **options):
    return (
        tallies(
            {"start.seeded_farms": 0.5} | (changes or {}), farms=[(150, 150)], days=5000, **options
        )
        .persistently_infected[400:]
        .sum()
    )


@pytest.mark.parametrize(
    ("better", "worse"),
    [
        ({"timeline": {0: "2"}}, {}),
        ({"timeline": {0: "7"}}, {}),
        ({"timeline": {0: "8"}}, {}),
        ({"timeline": {0: "4"}}, {"timeline": {0: "3"}}),
        ({"timeline": {0: "5a"}}, {"timeline": {0: "3"}}),
        ({"timeline": {0: "2"}}, {"strategy": {"like": "2", "test_before_trade": False}}),
        ({"strategy": {"like": "3", "quarantine_days": 400}}, {"timeline": {0: "2"}}),
        ({"timeline": {0: "3"}}, {"strategy": {"like": "3", "test_sensitivity": 0.7}}),
        ({"timeline": {0: "8"}}, {"strategy": {"like": "8", "vaccine_efficacy": 0.4}}),
        ({"changes": {"infection.beta_pi": 0.02}}, {}),
        ({"changes": {"lifetimes.pi": [{"probability": 1, "min": 0, "max": 10}]}}, {}),
        ({"changes": {"infection.maternal_protection": fixed(2000)}}, {}),
    ],
)
def test_each_measure_lowers_the_prevalence(better, worse):
    """By a tenth at least, in each of two seeds; seeds differ by about a twentieth."""
    for seed in 1, 2:
        assert pi_days(seed=seed, **better) < 0.9 * pi_days(seed=seed, **worse)


def test_a_count_too_large_for_the_store_is_an_error():
    simulation = Simulation(spec_of(), 1)
    simulation.world.log["changes"][1, -1] = 2**31
    with pytest.raises(OverflowError, match="log_interval"):
        simulation.finish()
