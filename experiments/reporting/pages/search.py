"""What the report of a search has before that of its finalists' study."""

from dataclasses import replace

import xarray as xr

from ...analysis.options import SummaryOptions
from ..figures.search import cost_against_risk, levers_by_round
from ..text.search import LIMITS, finding, levers_table
from .page import Page, Section


def with_search(page: Page, study: xr.Dataset, options: SummaryOptions) -> Page:
    if (found := finding(study, options)) is None:
        return page
    # The rounds were scored against the stored reference, at the stored prices.
    is_revalued = options.reference or options.settings
    record, as_searched = found.record, (is_revalued and finding(study, SummaryOptions())) or found
    sections = [
        Section(
            "The search: cost against risk",
            "search",
            cost_against_risk(record, as_searched.case, as_searched.best, as_searched.unit),
            f"Means against {record.definition['reference']}, at the prices of the search. Lower "
            "left is better, and the star is the best finalist. Named options ran on the fresh "
            "seeds, and have 95 % intervals. Grey options ran on fewer and other seeds, so they "
            "scatter more and may look better than they are.",
        ),
        Section(
            "The levers, round by round",
            "levers",
            levers_by_round(record, record.named(record.finalists)[found.best]),
            "Values also gather because options descend from the same parents, so that alone "
            "does not show that a lever matters.",
            [levers_table(record)],
        ),
    ]
    findings = {
        "The search": found.verdict,
        f"What {found.best} does": [*found.measures, f"As keys of bvd run: {found.keys}"],
    }
    return replace(
        page,
        findings=findings | page.findings,
        notes=[LIMITS, *page.notes],
        sections=[*sections, *page.sections],
    )
