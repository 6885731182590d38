"""The report of a study of scenarios."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import xarray as xr

from ...analysis.decision import Case
from ...analysis.options import SummaryOptions
from ...analysis.periods import interval_of, is_coarse
from ...analysis.registry import Further
from ...analysis.summary import Analysis, analyse
from ...store.settings import study_of
from ...study.study import TIME, name_run
from ..figures import decision
from ..figures import study as figures
from ..figures.maps import farm_risk, has_a_map
from ..figures.observed import surveillance_figure
from ..figures.study import MOST_PANELS
from ..text.advice import decisive_inputs, recommendation, what_would_change_it
from ..text.decision import cases_among, decision_details, opening_table, options_table, titled
from ..text.findings import findings
from ..text.formats import in_millions
from ..text.rows import Row, compares_settings, groups_of, month_of, rows_of
from ..text.tables import is_a_decision, summary_tables
from .page import Page, Section

_MOST_GROUPS = 8
_TITLE = "Control of Bovine Viral Diarrhea"


def study_page(study: xr.Dataset, options: SummaryOptions, further: Further, lead: str) -> Page:
    analysis = analyse(study, options, further, figures.curve_step(study))
    summary = analysis.summary
    rows, notes = rows_of(summary, study), list(summary.attrs["notes"])
    groups, cases = groups_of(rows), cases_among(rows, analysis)
    if len(groups) > _MOST_GROUPS or max(map(len, groups.values())) > MOST_PANELS:
        notes.append(
            f"The figures show the first {_MOST_GROUPS} swept settings and {MOST_PANELS} panels; "
            "the tables have all."
        )
    found = {
        titled("The decision", own): [recommendation(case, own, summary.attrs, study)]
        for case, own in cases
    }
    tables, sections = summary_tables(rows, analysis, study, options), _observed(study, rows)
    for number, (heading, group) in enumerate(list(groups.items())[:_MOST_GROUPS], 1):
        sections += _of_a_setting(_figures(study, group[:MOST_PANELS], analysis), heading, number)
    if has_a_map(study):
        caption = "Each dot is a farm. Up to four scenarios are shown."
        sections.append(Section("Where the PI animals are", "map", farm_risk(study, rows), caption))
    sections.append(Section("Tables", tables=[*decision_details(rows, analysis), *tables]))
    if not is_a_decision(study, rows, analysis):
        for heading, group in groups.items():
            title = heading or ("Further findings" if found else "")
            found[title] = findings(group, summary, _namer(group), month_of(study))
        opening = Section("The options", tables=[opening_table(rows, summary, study)])
        return Page(_TITLE, lead, found, notes, [opening, *sections])
    answer = [Section("The options", tables=[options_table(rows, analysis)])]
    for number, (case, own) in enumerate(cases[:_MOST_GROUPS], 1):
        answer += _of_a_setting(
            _decision(study, case, summary.attrs), name_run(own[0].swept), number
        )
    sections[-1] = replace(sections[-1], sentences=[n for n in notes if n in analysis.asides])
    notes = [note for note in notes if note not in analysis.asides]
    return Page(_TITLE, lead, found, notes, [*answer, *sections], notes_after=2)


def _of_a_setting(sections: Iterator[Section], heading: str, number: int) -> Iterator[Section]:
    for one in sections:
        named = replace(one, heading=f"{one.heading}: {heading}", name=f"{one.name}-{number}")
        yield named if heading else one


def _decision(study: xr.Dataset, case: Case, attrs: dict[Any, Any]) -> Iterator[Section]:
    yield Section(
        "What would change it",
        "break-even",
        decision.break_evens(case, attrs) if decisive_inputs(case) else None,
        "Each panel has the option that leads beyond the break-even. All else is at its mean.",
        sentences=what_would_change_it(case, attrs, study),
    )
    yield Section(
        "Net value against the horizon",
        "horizon",
        decision.against_horizon(study, case, attrs),
        "Means, discounted to the day of the decision. After the runs, the costs and losses of "
        "their last years go on unchanged.",
    )
    yield Section(
        "Cost against risk",
        "risk",
        decision.cost_against_risk(case, attrs),
        "Discounted, over the same years as the net values. Lower and further left is better.",
    )


def _observed(study: xr.Dataset, rows: list[Row]) -> list[Section]:
    if not study_of(study).observations or is_coarse(interval_of(study)):
        return []
    caption = (
        "The median and the middle 90 % of the seeds, of up to four scenarios. Where nobody tests, "
        "nothing is detected. Years that the parameters were fitted to are not predictions."
    )
    figure = surveillance_figure(study, rows)
    return [Section("Against surveillance", "surveillance", figure, caption)]


def _namer(rows: list[Row]) -> Callable[[Row], str]:
    if compares_settings(rows):
        return lambda row: f"the setting {name_run(row.swept)}"
    return lambda row: f"{next(iter(row.labels))} {row.name}"


def _figures(study: xr.Dataset, rows: list[Row], analysis: Analysis) -> Iterator[Section]:
    attrs, runs = analysis.summary.attrs, analysis.runs
    for name, values in (analysis.curves or xr.Dataset()).items():
        is_prevalence = name == "pi_percent"
        yield Section(
            f"{'Prevalence' if is_prevalence else values.long_name} over time",
            "prevalence" if is_prevalence else str(name),
            figures.over_time(study, rows, values, attrs["reference"]),
            "A logarithmic axis turns linear next to 0.",
        )
    if (shares := analysis.in_force) is not None:
        changing = [row for row in rows if (row.pick(shares) > 0).any(TIME).sum() > 1]
        yield Section(
            "The strategy in force",
            "strategies",
            figures.in_force(study, changing or rows, shares),
            "From the first day on which a switch can fire. Each seed switches by its own figures. "
            "The tables also have the options that stay under one strategy.",
        )
    yield Section(
        "Eradication",
        "eradication",
        figures.eradication(study, rows, runs),
        "Free means no persistently infected (PI) or transiently infected animal, and no PI "
        "foetus. Lasting freedom holds to the end of the run.",
    )
    yield Section(
        "Side by side",
        "comparison",
        figures.side_by_side(rows, attrs),
        "The notes say what the intervals cover.",
    )
    if dotted := [name for name, one in analysis.outcomes.items() if one.figure == "dots"]:
        yield Section(
            "Further outcomes",
            "outcomes",
            figures.dots(rows, runs[dotted], attrs["by"]),
            "Means with the middle 95 % of the seeds; probabilities with their 95 % intervals.",
        )
    if reference := figures.costed_reference(rows, analysis.summary):
        yield Section(
            "Costs against benefits",
            "costs",
            figures.costs_against_benefits(rows, in_millions(attrs)),
            f"Discounted, {attrs['period']}, against {_namer(rows)(reference)}.",
        )
