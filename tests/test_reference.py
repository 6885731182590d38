"""The tenth of Thuringia against the original program."""

import pytest

import bvd_experiments as bvd
from benchmarks import reference

SEEDS = 6


@pytest.fixture(scope="module")
def tenth(data, tmp_path_factory):
    farms, out = data / "thuringia_tenth.csv", tmp_path_factory.mktemp("tenth") / "s.zarr"
    return bvd.run(
        f"population.file={farms}", "market=original", f"replicates={SEEDS}", f"out={out}"
    ).load()


def test_all_scenarios_show_the_originals_pattern(tenth):
    assert [check for check in reference.pattern_checks(tenth) if not check.holds] == []


def test_scenario_3_has_the_originals_figures(tenth):
    """The tolerances are those for all of Thuringia. The tenth is too noisy for them where the
    disease has become rare, so only its turnover and testing are held to them there."""
    steady = "Deaths and slaughter", "Ear-tag tests", "Imports"
    checks = [
        check
        for check in reference.figure_checks(tenth)
        if check.name in steady
        or (check.window in reference.WINDOWS[:2] and check.name != "Animals")
    ]
    assert len(checks) == 29 and [check for check in checks if not check.holds] == []
