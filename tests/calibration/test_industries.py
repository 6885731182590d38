import pytest

from benchmarks import industry
from bvd_experiments.config.study_arguments import read_request
from tests.calibration.yearly import yearly


@pytest.mark.parametrize(("region", "every"), [("germany", 160), ("ireland", 120)])
def test_a_small_sample_meets_the_regions_figures(region, every):
    """The tolerances are the benchmark's targets; 5 % is where the command warns."""
    chosen = [f"region={region}", f"industry={region}", f"population.every={every}"]
    measured = industry.figures([*chosen, "replicates=1"])
    assert industry.missed(region, measured) == []
    assert len(industry.missed(region, 2 * measured + 2)) > 5
    assert (measured.filter(like="% of quota") > 90).all(axis=None)
    assert (measured.filter(regex="^Surplus|without a buyer") < 5).all(axis=None)


@pytest.mark.parametrize("region", industry.REAL)
def test_a_regions_draws_hold_on_all_its_types_of_farm_and_without_any(region):
    typed, plain = (
        read_request([f"region={region}", *more]).study for more in ([], ["industry=none"])
    )
    assert not (plain.settings.farm_types or plain.settings.trade) and typed.draws == plain.draws
    drawn = typed.draws.settings(1, typed.settings)
    assert (
        drawn.husbandry("dairy").lifetimes.pi == drawn.lifetimes.pi != typed.settings.lifetimes.pi
    )


def test_the_virus_returns_in_switzerland_unless_the_tags_stay():
    """Real detections rose ninefold from 2012 to 2017. Small runs are noisy: ask for three."""
    asked = ["region=switzerland", "population.every=20", "until=2018-12-31", "replicates=4"]
    serology, tags = (
        yearly(read_request([*asked, *more]).study).pi_births_percent.groupby("year").mean()
        for more in ([], ["strategy=keep_tags", "trial.start=2013-01-01"])
    )
    assert serology[2007] > 10 * serology[2012]
    assert serology.loc[2016:].mean() > 3 * tags.loc[2016:].mean()
