import numpy as np
import pytest

import bvd_experiments as bvd
from bvd_experiments.analysis.valuing import decision_day
from tests.helpers import command, made_up, store_of

DAYS = np.arange(0, 20_001, 5)


def between(first, last, value=1):
    return value * ((first <= DAYS) & (last >= DAYS))


def test_introductions_are_followed_to_their_first_find():
    def result_of(labels, spec):
        """Three contacts fade; the fourth gives a PI calf, found after 300 days on two farms."""
        return made_up(
            spec,
            outside_infections=np.isin(DAYS, [100, 500, 900, 2000]),
            pi_pregnancies=between(2000, 2245),
            pi_births=between(2250, 2250, 2),
            persistently_infected=between(2250, 2400, 2),
            farms_with_pi=between(2250, 2400, 2),
            pi_found=between(2300, 2300) * (labels["seed"] == 1),
        )

    study = store_of("s", ["scenario=3", "seed=[1,2]"], result_of)
    found = bvd.introductions(study).squeeze()
    assert (found.introductions, found.spreads_probability, found.found_probability) == (
        8,
        0.25,
        0.5,
    )
    assert (found.days_to_find_mean, found.farms_at_find_mean) == (300, 2)
    assert found.spreads_low < 0.25 < found.spreads_high
    assert bvd.introductions(study, from_day=600).introductions == 4


def test_options_are_valued_from_the_day_on_which_they_part(capsys, monkeypatch):
    def result_of(labels, spec):
        cases = {"3": 10, "5": 4 if labels["seed"] < 4 else 11}[labels["scenario"]]
        return made_up(
            spec,
            susceptible=9,
            infections=between(13_000, 13_000, 1000 * cases) + between(0, 12_000, cases),
        )

    study = store_of("s", ["scenario=[3,5]", "seed=[1,2,3,4]"], result_of)
    found = bvd.decision(study, settings={"prices.infection": 30})
    assert found.attrs == {"day": 12_373, "reference": "3"}
    assert found.net_value_mean.values == pytest.approx([0, 30_000 * (3 * 6 - 1) / 4 / 1.03])
    assert found.recommended.values.tolist() == [False, True]
    bvd.report(study, "r.html")
    with open("r.html") as report:
        assert "From 2017-07-01, scenario 5 (ear tag + vaccination) pays best" in report.read()


def test_in_80_columns_no_number_is_folded(study_path, capsys, monkeypatch):
    wide = command(capsys, "summary", study_path, "--all")[1]
    monkeypatch.setenv("COLUMNS", "80")
    narrow = command(capsys, "summary", study_path, "--all")[1]
    cells = {c for line in wide.splitlines() for c in line.split("  ")[1:] if c.endswith(")")}
    numbers = [cell.strip() for cell in cells if cell.strip()[0] in "-0123456789"]
    assert len(numbers) > 30 and [number for number in numbers if number not in narrow] == []
    assert narrow.split("\n")[1] == "In short" and max(map(len, narrow.splitlines())) <= 80


def test_surveillance_is_of_whole_years_and_scales_a_samples_counts():
    arguments = ["scenario=3", "seed=[1]", "log_interval=1", "days=1000"]
    study = store_of(
        "s",
        arguments,
        lambda _, spec: made_up(spec, births=50, pi_found=1, susceptible=3, recovered=1),
    )
    found = bvd.surveillance(study, ["pi_found_percent", "pi_found", "recovered_percent"]).squeeze()
    assert found.year.values.tolist() == [1984, 1985]
    np.testing.assert_allclose(found.to_dataarray(), [[2, 2], [3660, 3650], [25, 25]])


@pytest.mark.parametrize("later", ["trace_days:300", "switch:[{when:pi_found,above:1,to:1}]"])
def test_what_only_prepares_for_an_option_does_not_move_the_decision(later):
    own = [
        f"+strategies.own={{like:3,{later}}}",
        "+scenarios.a={0:3}",
        "+scenarios.b={0:3,900:own}",
    ]
    study = store_of(
        "s", [*own, "scenario=[a,b]", "seed=[1]", "days=2000"], lambda _, s: made_up(s)
    )
    assert decision_day(study) == 900
