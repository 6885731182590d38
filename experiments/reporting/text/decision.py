"""The choice among a study's options, as tables."""

from collections.abc import Callable

import numpy as np
import xarray as xr

from ...analysis.caveats import population_of
from ...analysis.decision import Case
from ...analysis.summary import Analysis
from ...study.study import name_run
from .formats import NO_VALUE, Table, in_millions, millions, number, percent, whole
from .rows import Columns, Row, groups_of, table_of

RATE = "infection.outside"
_PARTS, _FEWEST_DRAWS_A_PART = 3, 3


def case_of(row: Row, analysis: Analysis) -> Case | None:
    case: Case | None = None if analysis.cases is None else row.pick(analysis.cases).item()
    return case


def cases_among(rows: list[Row], analysis: Analysis) -> list[tuple[Case, list[Row]]]:
    """Each swept setting that has a choice, with the rows of its options in their order."""
    found = []
    for group in groups_of(rows).values():
        if (case := case_of(group[0], analysis)) and len(case.names) > 1:
            by_name = {row.name: row for row in group}
            found.append((case, [by_name[name] for name in case.names]))
    return found


def titled(title: str, rows: list[Row]) -> str:
    return ": ".join(filter(None, [title, name_run(rows[0].swept)]))


def opening_table(rows: list[Row], summary: xr.Dataset, study: xr.Dataset) -> Table:
    columns = {
        "PI calves, %": lambda row: number(row["pi_calves_percent_mean"]),
        "no PI": lambda row: percent(row["no_pi_probability"]),
    }
    caption = (
        "PI calves: their mean share of the births at the end. No PI: the share of seeds that end "
        f"with no PI animal on {population_of(study)}."
    )
    if "decision_date" in summary.attrs:
        title = f"net value, {in_millions(summary.attrs)}"
        columns[title] = lambda row: row.interval(millions, "decision_net_value")
        columns["best"] = lambda row: percent(row["decision_best_probability"])
        caption += (
            f" Net value: {_period(summary)}, against {_reference(rows, summary)}, with its 95 % "
            "uncertainty interval. Best: the probability that it is the highest."
        )
    return table_of("In short", rows, columns, caption, described=True)


def options_table(rows: list[Row], analysis: Analysis) -> Table:
    summary = analysis.summary

    def if_it_competes(form: Callable[[float], str], name: str) -> Callable[[Row], str]:
        def cell(row: Row) -> str:
            case = case_of(row, analysis)
            competes = case and row.name in np.array(case.names)[case.choice.competes]
            return form(row[name]) if competes else NO_VALUE

        return cell

    is_free = any(case.evidence.is_free for case, _ in cases_among(rows, analysis))
    status = "keeps status" if is_free else "gains status"
    columns: Columns = {
        "net value (95 %)": lambda row: row.interval(millions, "decision_net_value"),
        "± runs": lambda row: millions(row["decision_net_value_error"]),
        "worst 5 %": lambda row: millions(row["decision_worst_mean"]),
        "best": if_it_competes(percent, "decision_best_probability"),
        "regret": if_it_competes(millions, "decision_regret_mean"),
        status: lambda row: percent(row["decision_keeps_status"]),
        "PI calves, %": lambda row: number(row["pi_calves_percent_mean"]),
    }
    caption = (
        f"Net value: {_period(summary)}, discounted at {100 * summary.attrs['discount_rate']:g} %. "
        "The interval is its uncertainty, and ± runs is the Monte Carlo error of its mean. Worst "
        "5 %: the mean of the worst runs and prices, with stochastic variation. Best: the "
        "probability of the highest net value. Regret: the expected shortfall from it."
        f"{f' Options with {NO_VALUE} are ruled out by the law.' if is_free else ''} Status: the "
        f"probability that the EU's free status is {'kept' if is_free else 'gained and kept'}. "
        "PI calves: their share of the births at the end."
    )
    title = f"The options, in {in_millions(summary.attrs)} against {_reference(rows, summary)}"
    return table_of(title, rows, columns, caption)


def decision_details(rows: list[Row], analysis: Analysis) -> list[Table]:
    if analysis.cases is None:
        return []
    attrs = analysis.summary.attrs
    columns: Columns = {
        "extra cost": lambda row: row.interval(millions, "decision_extra_cost"),
        "losses avoided": lambda row: row.interval(millions, "decision_benefit"),
        f"net value after {attrs['end']}": lambda row: millions(row["decision_end_value_mean"]),
    }
    title = f"The parts of the net values, {in_millions(attrs)}"
    tables = [table_of(title, rows, columns, "With 95 % uncertainty intervals.", described=True)]
    for case, own in cases_among(rows, analysis):
        tables += [
            *_information(case, own, in_millions(attrs)),
            *_by_rate(case, own, in_millions(attrs)),
        ]
    return tables


def introductions_tables(rows: list[Row], summary: xr.Dataset) -> list[Table]:
    if "introductions" not in summary or not (summary.introductions > 0).any():
        return []
    columns: Columns = {
        "number": lambda row: whole(row["introductions"]),
        "spreads, %": lambda row: row.interval(
            lambda share: number(100 * share), "spreads", "probability"
        ),
        "then detected": lambda row: row.interval(percent, "found", "probability"),
        "days to detection": lambda row: row.interval(whole, "days_to_find"),
        "farms with a PI by then": lambda row: row.interval(number, "farms_at_find"),
    }
    caption = "An introduction spreads if a PI calf is born before the region is free again."
    title = "After an introduction to a free region, with 95 % intervals"
    return [table_of(title, rows, columns, caption)]


def _period(summary: xr.Dataset) -> str:
    attrs = summary.attrs
    after = f" and {attrs['years_after']} more years like the last" if attrs["years_after"] else ""
    return f"{attrs['decision_date']} to {attrs['end']}{after}"


def _reference(rows: list[Row], summary: xr.Dataset) -> str:
    return f"{next(iter(rows[0].labels))} {summary.attrs['decision_reference']}"


def _information(case: Case, rows: list[Row], money: str) -> list[Table]:
    inputs, floor, _ = case.information
    cells = [
        [
            one.key,
            NO_VALUE if one.rival is None else case.names[one.rival],
            ("" if one.rival is None else "above " if one.is_above else "below ")
            + number(one.break_even),
            number(one.centre),
            " to ".join(dict.fromkeys(map(number, one.span))),
            millions(one.evppi),
        ]
        for one in inputs
    ]
    caption = (
        "The expected value of perfect information on each input (EVPPI). On all at once (EVPI), "
        f"it is {millions(case.choice.evpi)}. A break-even holds with all else at its mean."
    )
    if floor > 0:
        caption += f" A parameter shows 0 unless it stands out from the noise, {millions(floor)}."
    header = ["input", "would lead", "if it is", "central value", "range", "worth"]
    title = titled(f"What it is worth to know each input, {money}", rows)
    return [Table(title, header, cells, 2, caption)] if cells else []


def _by_rate(case: Case, rows: list[Row], money: str) -> list[Table]:
    evidence, rates = case.evidence, case.parameters.get(RATE, [])
    if len(drawn := np.unique(rates)) < _PARTS * _FEWEST_DRAWS_A_PART:
        return []
    values, header, columns = evidence.saved @ evidence.mean_prices, [], []
    for part in np.array_split(drawn, _PARTS):
        runs = np.isin(rates, part)
        header.append(f"{part[0]:.2g} to {part[-1]:.2g}")
        means = zip(
            values[runs].mean(axis=0), evidence.keeps_status[runs].mean(axis=0), strict=True
        )
        columns.append([f"{millions(value)}; {percent(keeps)}" for value, keeps in means])
    caption = (
        f"Each column is a third of the draws. Each cell has the net value in {money}, and then "
        "the probability of the free status."
    )
    title = titled("The decision by the rate of outside contacts per farm and year", rows)
    cells = [list(line) for line in zip(case.names, *columns, strict=True)]
    return [Table(title, [next(iter(rows[0].labels)), *header], cells, 1, caption)]
