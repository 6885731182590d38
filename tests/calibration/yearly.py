"""What surveillance counts in each calendar year, from runs in this process."""

import pandas as pd

from bvd_core.simulation import Simulation
from bvd_core.world.counts import Tally
from bvd_experiments.study.study import Study


def yearly(study: Study) -> pd.DataFrame:
    """Percentages by seed and year, of the study's first case."""
    runs = {}
    for seed in study.seeds:
        _, spec = next(study.cases(seed))
        counts = pd.DataFrame(Simulation(spec, seed).finish().tallies, columns=list(Tally))
        years = [study.settings.calendar.date_of(day).year for day in spec.setup.logged_days]
        sums = counts.groupby(years).sum()
        runs[seed] = 100 * pd.DataFrame(
            {
                "pi_births_percent": sums[Tally.PI_BIRTHS] / sums[Tally.BIRTHS],
                "pi_found_percent": sums[Tally.PI_FOUND] / sums[Tally.BIRTHS],
                "farms_found_percent": sums[Tally.FARMS_FOUND] / spec.setup.farms,
            }
        )
    return pd.concat(runs, names=["seed", "year"])
