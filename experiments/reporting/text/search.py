"""What a search has found, as sentences and tables."""

from typing import NamedTuple

import xarray as xr

from ...analysis.decision import Case
from ...analysis.options import SummaryOptions
from ...analysis.periods import last_date
from ...analysis.prices import currency_of
from ...config.shell import quoted
from ...optimisation.racing import ranking
from ...optimisation.record import Record, record_of
from ...optimisation.scoring import score_of, weighed
from ...store.settings import study_of
from ...words import counted
from .formats import Table, in_millions, listing, millions, percent, with_range
from .strategy_words import strategy_sentences

LIMITS = (
    "A search finds a good option, and cannot prove it the best. It can miss rare outbreaks, and "
    "exploits whatever the model gets wrong. Its levers suit the prices and the horizon that it "
    "was made with."
)


class Finding(NamedTuple):
    record: Record
    case: Case
    unit: str  # of money
    best: str  # of the finalists
    verdict: list[str]
    measures: list[str]
    keys: str


def finding(study: xr.Dataset, options: SummaryOptions) -> Finding | None:
    """None unless the study is a search's, and has runs of a finalist to compare."""
    if (record := record_of(study)) is None or study.sizes.get("scenario", 1) < 2:
        return None
    named, definition = record.named(record.finalists), record.definition
    case = weighed(study, options, record.start_day)
    if case is None or not (finalists := [name for name in named if name in case.names]):
        return None
    best = finalists[ranking([score_of(case, name) for name in finalists])[0]]
    of = {key: values[case.names.index(best)] for key, values in case.choice.by_option.items()}
    value = with_range(millions, *(of[f"net_value_{end}"] for end in ("mean", "low", "high")))
    unit = in_millions({"currency": currency_of(study, options.settings)})
    verdict = [
        f"The search tried {counted(len(record.options), 'option')} of the strategy "
        f"{definition['strategy']} in {counted(len(record.rounds), 'round')}.",
        f"On {counted(case.choice.runs, 'fresh seed')} the best finalist is {best}, with a net "
        f"value of {value} {unit} against {case.names[case.evidence.reference]}. It keeps the "
        f"free status in {percent(of['keeps_status'])} of the seeds.",
    ]
    if (leader := case.names[case.choice.leader]) != best:
        verdict.append(f"It does not beat {leader}.")
    elif not case.choice.is_recommended:
        verdict.append("That is too seldom for it to be recommended.")
    if ends := _at_their_limits(record, named[best]):
        verdict.append(f"At an end of the range, beyond which better values may lie: {ends}.")
    words = [f"strategy={definition['strategy']}", f"trial.start={definition['start']}"]
    words.append(f"until={last_date(study)}")
    words += [f"{key}={number:.12g}" for key, number in named[best].items()]
    measures = strategy_sentences(study_of(study).settings, best)
    return Finding(record, case, unit, best, verdict, measures, " ".join(map(quoted, words)))


def _at_their_limits(record: Record, values: dict[str, float]) -> str:
    ranges = record.definition["levers"]
    at_ends = (key for key, one in ranges.items() if values[key] in (one["min"], one["max"]))
    return listing([key.removeprefix("strategies.") for key in at_ends])


def finding_text(found: Finding) -> str:
    lines = ["", " ".join(found.verdict), "", f"What {found.best} does:"]
    lines += [f"  {sentence}" for sentence in found.measures]
    lines += ["", "To run it, give `bvd run` your region and these keys:", f"  {found.keys}"]
    return "\n".join([*lines, "", LIMITS])


def levers_table(record: Record) -> Table:
    named = record.named(record.finalists)
    rows = [
        [key, f"{one['min']:,g} to {one['max']:,g}", *(f"{v[key]:,g}" for v in named.values())]
        for key, one in record.definition["levers"].items()
    ]
    return Table("The finalists' levers", ["lever", "range", *named], rows)
