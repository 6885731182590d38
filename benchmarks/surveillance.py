"""Bulk milk beside published times to detection, and ear tags against serology by herd size."""

from typing import Any

import numpy as np
import pandas as pd

from benchmarks.measure import print_table
from bvd_conf.schema.economics import PAID
from bvd_conf.schema.settings import Settings
from bvd_core.simulation import Simulation
from bvd_core.world.codes import Check, Event
from bvd_core.world.state import NO_KEY
from bvd_experiments.config.compose import compose
from bvd_experiments.store.variables import TALLIES
from bvd_experiments.study.keys import part, with_values
from bvd_experiments.study.population import Population
from bvd_experiments.study.specs import run_specs

# Germany's field model before its fit, on dairy farms that the virus does not reach by itself.
CLEAN = {
    "start.seeded_farms": 0,
    "start.unseeded": {"ti": 0, "r": 0, "pi": 0},
    "market.imports.pi": 0,
    "market.imports.ti": 0,
    "infection.outside": 0,
    "neighbours.beta": 0,
    "contacts.open_farms": 0,
    "farm_types": {"dairy": {"milked": True}},
}
SETTLED = 2200  # days until the herds have forgotten their start
PUBLISHED = {0.5: "12.1", 0.0078: "43.7"}  # % by day 90, by the kit's threshold
DAIRIES: dict[str, tuple[int, dict[str, Any]]] = {  # animals, and settings
    "Three herds": (265, {}),
    "Three herds, `beta_between` 0.03": (265, {"herds.beta_between": 0.03}),
    "One herd": (265, {"herds.split_farms": 0}),
    "One small herd": (60, {"herds.split_farms": 0}),
}
FARMS = 300  # for each figure
HERD_SIZES = (10, 25, 50, 75, 100, 150, 200, 300)
COSTED_YEARS = 4
SEROLOGIES: dict[str, dict[str, Any]] = {
    "Yearly": {},
    "Yearly, five animals": {"screening.sample_sizes": [{"from_herd_size": 0, "animals": 5}]},
    "Yearly, no second test": {"strategies.tags_only.settings.screening.confirmation": None},
    "Three times a year": {"strategies.serology.young_calf_window": 365 / 3},
}


def simulation(base: Settings, changes: dict[str, Any], size: int) -> Simulation:
    population = Population(((size, FARMS),), None, "")
    return Simulation(run_specs(with_values(base, changes), population)["own"], 1)


def first_positive_tanks(
    base: Settings, changes: dict[str, Any], threshold: float, size: int
) -> Any:
    """Days from a PI calf's arrival to the first tank over the threshold; and a farm's cows."""
    calf = {"day": SETTLED, "age": 1, "state": "PI", "female": True}
    changes = changes | {
        "days": SETTLED + 730,
        "introduce": [calf | {"farm": farm + 1} for farm in range(FARMS)],
        "milk": {"threshold": threshold, "sensitivity": 1, "specificity": 1},
        "market.selling_threshold": 10**9,
        "market.buying_threshold": 10**9,
        "strategies.stop": {"bulk_milk": 5},
        "scenarios": {"own": {0: "1", SETTLED: "stop"}},
    }
    run, batches = simulation(base, changes, size), list[Any]()
    run.run_to(SETTLED)
    cows = run.world.animals["has_calved"][run.world.health_keys != NO_KEY].sum() / FARMS
    run.record(batches.append)
    run.finish()
    events = pd.DataFrame(np.concatenate(batches))
    tanks = events[(events.event == Event.CHECK) & (events.detail == Check.BULK_MILK)]
    first = tanks[tanks.outcome].groupby("farm").day.min() - SETTLED
    return first.reindex(range(FARMS), fill_value=np.inf).to_numpy(), cows


def bulk_milk(base: Settings) -> None:
    rows = []
    for threshold, published in PUBLISHED.items():
        for name, (size, changes) in DAIRIES.items():
            days, cows = first_positive_tanks(base, changes, threshold, size)
            shares = [f"{100 * (days <= day).mean():.0f}" for day in (90, 365)]
            median = f"{np.median(days):.0f}".replace("inf", "over 730")
            rows.append([f"{100 * threshold:g}", published, name, f"{cows:.0f}", *shares, median])
    header = ["Threshold, %", "Published, %", "Farm", "Cows", "By day 90, %", "By day 365, %"]
    print_table([*header, "Median day"], rows)


def a_farms_year(base: Settings, changes: dict[str, Any], strategy: str, size: int) -> Any:
    """Its births, and its euros for tests and visits."""
    changes = changes | {
        "days": SETTLED + 365 * COSTED_YEARS,
        "screening.staggered": True,
        "scenarios": {"own": {0: "1", SETTLED - 365: strategy}},
    }
    tallies = simulation(base, changes, size).finish().tallies
    counts = pd.DataFrame(tallies, columns=TALLIES)[SETTLED // base.log_interval + 1 :].sum()
    euros = sum(
        base.prices.mean(price) * counts[paid.counts].sum()
        for price, paid in PAID.items()
        if paid.item in ("tests", "visits")
    )
    return np.array([counts.births, euros]) / FARMS / COSTED_YEARS


def break_even(births: Any, saving: Any) -> str:
    """The births from which serology stays cheaper."""
    last = np.flatnonzero(saving <= 0)[-1]
    if last == len(births) - 1:
        return f"over {births[-1]:.0f}"
    return f"{np.interp(0, saving[last : last + 2], births[last : last + 2]):.0f}"


def tags_against_serology(base: Settings) -> None:
    births, tags = np.transpose([a_farms_year(base, {}, "keep_tags", n) for n in HERD_SIZES])
    rows = [["Births a year", *(f"{n:.0f}" for n in births), ""]]
    rows.append(["Ear tags, €", *(f"{euros:.0f}" for euros in tags), ""])
    for name, changes in SEROLOGIES.items():
        cost = np.array([a_farms_year(base, changes, "serology", n)[1] for n in HERD_SIZES])
        rows.append([f"{name}, €", *(f"{e:.0f}" for e in cost), break_even(births, tags - cost)])
    print_table(["Animals", *map(str, HERD_SIZES), "Break-even, births"], rows)


def main() -> None:
    base = with_values(
        part(Settings, compose(["region=germany", "industry=none"])[0].config), CLEAN
    )
    bulk_milk(base)
    tags_against_serology(base)


if __name__ == "__main__":
    main()
