"""Every public function, on the one tiny fit, study and design that their own examples make."""

import contextlib
import datetime
import doctest
import inspect
import pickle
import re
import shutil
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from matplotlib.figure import Figure

import bvd_experiments as bvd
from bvd_experiments.calibration.result import write
from bvd_experiments.files.posterior import checksum
from bvd_experiments.storage import folder_at

FUNCTIONS = {name: getattr(bvd, name) for name in bvd.__all__ if name != "plot"}
FUNCTIONS = {name: one for name, one in FUNCTIONS.items() if inspect.isfunction(one)}
PLOTS = {name: getattr(bvd.plot, name) for name in bvd.plot.__all__}
PUBLIC = FUNCTIONS | {f"plot.{name}": one for name, one in PLOTS.items()}
MAKERS = "calibrate", "run", "sensitivity"
HISTORY = bvd.SummaryOptions(reference="history")


def run_example(function, names):
    """Return its names, and what the example has added to them."""
    example = doctest.DocTestParser().get_doctest(function.__doc__, names, "example", None, 0)
    assert example.examples
    assert doctest.DocTestRunner().run(example, clear_globs=False).failed == 0
    return example.globs


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    folder, names = tmp_path_factory.mktemp("examples"), {"bvd": bvd}
    shutil.copytree(Path(__file__).parents[2] / "examples", folder / "examples")
    with contextlib.chdir(folder):
        for name in MAKERS:
            names = run_example(FUNCTIONS[name], names)
    return names | {"folder": folder}


@pytest.mark.parametrize("name", sorted(PUBLIC.keys() | {"SummaryOptions"}))
def test_a_docstring_has_the_parameters_the_result_and_an_example_that_runs(name, made):
    function = PUBLIC.get(name, bvd.SummaryOptions)
    listed = re.findall(
        r"^    (\w[\w, ]*):", inspect.getdoc(function).split("Returns:")[0], re.MULTILINE
    )
    assert set(inspect.signature(function).parameters) == set(", ".join(listed).split(", "))
    assert "Returns:" in function.__doc__ or name not in PUBLIC
    if name not in MAKERS:
        with contextlib.chdir(made["folder"]):
            run_example(function, made)


def test_every_variable_of_every_result_has_its_own_name_and_units(made):
    study, fit = made["study"], made["fit"]
    runs = bvd.outcomes(study)
    results = {
        "calibrate": {f"{group}/{n}": v for group in fit for n, v in fit[group].data_vars.items()},
        "cost_benefit": bvd.cost_benefit(study, reference="history"),
        "costs": bvd.costs(study),
        "decision": bvd.decision(study),
        "differences": bvd.differences(runs, reference="history"),
        "ensemble": bvd.ensemble(runs),
        "eradication": bvd.eradication(study),
        "introductions": bvd.introductions(study),
        "net_values": bvd.net_values(study, reference="history"),
        "official_freedom": bvd.official_freedom(study),
        "outcomes": runs,
        "prevalence": bvd.prevalence(study),
        "run": study,
        "seeds_needed": bvd.seeds_needed(runs),
        "sensitivity": made["design"],
        "sensitivity_indices": bvd.sensitivity_indices(made["design"], "infections"),
        "strategies_in_force": {"name": bvd.strategies_in_force(study)},
        "summary": bvd.summary(study, HISTORY),
        "surveillance": bvd.surveillance(study, ["pi_found", "pi_found_percent", "farms_with_pi"]),
    }
    others = {
        "open_study",
        "search",
        "merge",
        "report",
        "replay",
        "trace",
        "contact_chains",
        "movement_network",
    }
    assert results.keys() == FUNCTIONS.keys() - others  # studies again, files, tables and a graph
    units_by_name = {  # the first that matches
        r"seeds": "seeds",
        r"_bound$|probability|^(decision_)?(best|benefit_cost_ratio)|freedom_(low|high)$": "1",
        r"^(no_pi|spreads|found)_": "1",
        r"percent_difference": "percentage points",
        r"percent": "%",
        r"freedom|days_to": "day",
        r"cost|losses|benefit|net_value": "EUR",
        r"^(index|mu|sigma|outcome_mean)": "infections",
        r"^farms_": "farms",
    }
    stored = {values.long_name for values in study.values()}
    for function, result in results.items():
        long_names = [values.attrs["long_name"] for values in result.values()]
        assert len(set(long_names)) == len(long_names), function
        for name, values in result.items():
            units = next((u for p, u in units_by_name.items() if re.search(p, name)), values.units)
            assert values.units == units != "unknown", (function, name)
            is_stored = function in ("run", "sensitivity")
            assert is_stored or not values.long_name.startswith(tuple(f"{s}:" for s in stored))
            assert (values.long_name in stored) == is_stored, (function, name)


def arguments_for(plot, made):
    special = {"fit": ["fit"], "posterior": ["fit"], "sensitivity": ["design", "infections"]}
    given = [made.get(name, name) for name in special.get(plot, ["study"])]
    return [*given, HISTORY] if plot == "costs" else given


@pytest.mark.parametrize("name", PLOTS)
def test_a_plot_draws_into_the_given_axis_and_makes_no_other_figure(name, made, monkeypatch):
    figure = Figure()
    other, axis = figure.subplots(1, 2)
    monkeypatch.setattr(Figure, "__init__", None)
    assert PLOTS[name](*arguments_for(name, made), ax=axis) is figure
    assert axis.has_data() and not other.has_data() and not figure.legends


def test_scenarios_share_one_axis_or_take_one_each(made):
    study, axes = made["study"], Figure().subplots(1, 3)
    bvd.plot.prevalence(study, ax=axes[0])
    bvd.plot.prevalence(study, ax=axes[1:])
    curves = [[c.get_ydata() for c in axis.lines if len(c.get_ydata()) > 2] for axis in axes]
    assert len(axes[0].figure.axes) == 3 and axes[2].get_title(loc="left").startswith("stop")
    np.testing.assert_array_equal(curves[0], curves[1] + curves[2])
    step = np.diff(axes[0].lines[-1].get_xdata())[0] * 365.2425
    expected = bvd.prevalence(study, step=round(step)).pi_percent.mean("seed")
    np.testing.assert_allclose(curves[0], expected)


def test_a_study_and_a_date_stand_for_its_outcomes_and_a_day(made):
    study, day = made["study"], 5843
    assert str(study.date.sel(time=day - 3).values)[:10] == "2020-12-28"
    for date in "2020-12-31", np.datetime64("2020-12-31"), datetime.date(2020, 12, 31):
        found = bvd.eradication(study, by_day=date)
        xr.testing.assert_identical(found, bvd.eradication(bvd.outcomes(study), by_day=day))
    xr.testing.assert_identical(*(bvd.costs(study, from_day=at) for at in ("2020-12-31", day)))
    xr.testing.assert_identical(
        *(bvd.cost_benefit(given, reference="stop") for given in (study, bvd.costs(study)))
    )


def test_an_array_of_the_users_keeps_its_units(made):
    born = made["study"].pi_births.sum("time", keep_attrs=True)
    found = bvd.ensemble(born).pi_births_mean
    np.testing.assert_allclose(found, born.mean("seed"))
    assert found.attrs == {
        "long_name": "Live births of PI calves: mean over the seeds",
        "units": "animals",
    }
    assert bvd.ensemble(xr.DataArray([1, 3], dims="seed")).value_mean == 2


def test_the_warnings_of_ones_own_fit_reach_the_study(made):
    fit, study = made["fit"].copy(), made["study"].drop_encoding()
    coarse = fit.attrs["definition"].replace('"log_interval": 5', '"log_interval": 365')
    fit.attrs |= {"warnings": '["The fit is poor."]', "definition": coarse}
    fit.attrs["checksum"] = checksum(fit)
    write(fit, folder_at("fit.zarr"))
    notes = " ".join(bvd.summary(study).attrs["notes"])
    assert "from the fit: The fit is poor." in notes and "smeared by log_interval=365" in notes


def test_a_dry_run_returns_its_plan(made):
    valley = {"config_dir": made["folder"] / "examples/valley", "dry_run": True}
    plan = bvd.run({"posterior": made["fit"]}, scenario=["history", "stop"], replicates=7, **valley)
    assert "14 runs" in plan and repr(plan).count("\n") > 3
    assert "waves of" in bvd.calibrate(**valley)
    assert "sample (" in bvd.sensitivity(scenario=3, dry_run=True)
    assert not list(Path().iterdir())


@pytest.mark.parametrize("name", PUBLIC)
def test_any_argument_of_the_wrong_kind_is_named(name, made):
    function, study = PUBLIC[name], made["study"]
    parameters = inspect.signature(function).parameters.values()
    fitting = {"study": study, "runs": study, "run_costs": study, "result": made["fit"]}
    fitting["stores"] = ["a"]
    named = [one for one in parameters if not one.kind.name.startswith("VAR_")]
    needed = {p.name: fitting.get(p.name, "x") for p in named if p.default is p.empty}
    for wrong in [*(p.name for p in named if p.name != "ax"), "mistyped"]:
        with pytest.raises(bvd.InputError, match=wrong):
            function(**needed | {wrong: object()})
    assert pickle.loads(pickle.dumps(function)) is function and not list(Path().iterdir())


@pytest.mark.parametrize(
    ("call", "named"),
    [
        ("bvd.run(replicats=3)", "replicats"),
        ("bvd.run(replicates='many')", "replicates"),
        ("bvd.run(fit)", "posterior="),
        ("bvd.run(posterior=study)", "posterior"),
        ("bvd.run(posterior=fit.isel(draw=[0]))", "posterior"),
        ("bvd.outcomes('study.zarr')", "study must be a study, as run and open_study"),
        ("bvd.outcomes(bvd.outcomes(study))", "study must be"),
        ("bvd.outcomes(study, final_days=float('nan'))", "final_days"),
        ("bvd.eradication(study, by_day='soon')", "by_day"),
        ("bvd.eradication(study, by_day='2099-01-01')", "by_day"),
        ("bvd.introductions(study, from_day='1990-01-01')", "from_day"),
        ("bvd.eradication(bvd.costs(study))", "runs"),
        ("bvd.cost_benefit(bvd.outcomes(study))", "run_costs"),
        ("bvd.ensemble(study.births.sum('seed'))", "runs"),
        ("bvd.costs(study, settings={'prices.vaccine': 'dear'})", "settings"),
        ("bvd.surveillance(study, [])", "quantities"),
        ("bvd.SummaryOptions(referance='1')", "referance"),
        ("bvd.summary(study, bvd.SummaryOptions(by='soon'))", "by: "),
        ("bvd.summary(study, outcomes='joy')", "outcomes"),
        ("bvd.summary(study, outcomes={'own': lambda run: run.births})", "own"),
        ("bvd.summary(study, outcomes={'own': lambda run: run.birth})", "own"),
        ("bvd.summary(study, outcomes={'losses': lambda run: 1})", "losses"),
        ("bvd.summary(study, outcomes={'pi_percent': lambda run: 1})", "pi_percent"),
        ("bvd.plot.prevalence(study, ax='left')", "ax must"),
        ("bvd.plot.prevalence(design)", "a study of scenarios"),
        ("bvd.plot.farms(design)", "record.farms"),
        ("bvd.plot.costs(study)", "reference"),
    ],
)
def test_a_wrong_value_is_named(made, call, named):
    with pytest.raises(bvd.InputError, match=named):
        eval(call, dict(made))


def test_the_version_is_the_one_that_stores_record(made):
    assert bvd.__version__ == made["study"].attrs["bvd_version"]
