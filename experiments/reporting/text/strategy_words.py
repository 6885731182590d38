"""What a strategy does, in words."""

from collections.abc import Iterator

from bvd_conf.schema.control import ForFarms, Strategy, Switch
from bvd_conf.schema.settings import Settings
from bvd_conf.schema.strategy_links import switched_to

from ...analysis.strategies import followed
from ...words import counted
from .formats import listing


def strategy_sentences(settings: Settings, name: str) -> list[str]:
    """Its routine measures by kind of farm, its follow-up, and its switches."""
    strategy = settings.strategy(name)
    sentences = [
        f"{_farms(entry, is_first=not position)}: {_measures(settings, entry.strategy)}."
        for position, entry in enumerate(strategy.by_farm or ())
    ] or [f"All farms: {_measures(settings, name)}."]
    follow_ups = {listing(list(_follow_up(own))) for own in followed(settings, name)}
    if follow_ups != {""}:
        some = ", depending on the farm" if len(follow_ups) > 1 else ""
        options = "; or ".join(sorted(words or "nothing" for words in follow_ups))
        sentences.append(f"After a detection{some}: {options}.")
    for source in name, *switched_to(settings.strategies, [name]):
        for rule in settings.strategy(source).switch or ():
            to = "back to the start" if rule.to == name else _measures(settings, rule.to)
            sentences.append(f"{'If' if source == name else 'If then'} {_condition(rule)}: {to}.")
    return sentences


def _farms(entry: ForFarms, is_first: bool) -> str:
    least, most = entry.size.min, entry.size.max
    size = f"{least:,} or more animals" if least else ""
    if most:
        size = f"{f'{least:,}' if least else 'up'} to {counted(most, 'animal')}"
    kinds = listing(entry.type) if entry.type else "all" if is_first else "other"
    words = f"{kinds} farms of {size}" if size else f"{kinds} farms"
    return words[0].upper() + words[1:]


def _measures(settings: Settings, name: str) -> str:
    strategy = settings.strategy(name)
    if strategy.by_farm:
        return f"as under the strategy {name}"
    return listing(list(_routine(strategy))) or "no routine tests"


def _routine(strategy: Strategy) -> Iterator[str]:
    if strategy.survey == "legal":
        times = f"{strategy.survey_multiple:g} times " if strategy.survey_multiple != 1 else ""
        drawn = f" on {times}as many farms as the law asks for"
    else:
        share = strategy.survey * strategy.survey_multiple
        drawn = f" on {100 * share:.3g} % of the farms" if share < 1 else ""
    if strategy.ear_tag:
        yield "ear tags"
    if strategy.bulk_milk:
        yield f"bulk milk every {strategy.bulk_milk:.0f} days{drawn}"
    if strategy.young_calf_window:
        yield f"a sample of young stock every {strategy.young_calf_window:.0f} days{drawn}"
    if strategy.ear_tag if strategy.test_before_trade is None else strategy.test_before_trade:
        yield "a test before trade"
    if strategy.vaccination:
        yield "vaccination"


def _follow_up(strategy: Strategy) -> Iterator[str]:
    if strategy.quarantine:
        yield "quarantine"
    if strategy.follow_up_tags:
        yield f"ear tags for {strategy.follow_up_tags:.0f} days"
    if strategy.trace_days:
        yield f"tracing of the last {strategy.trace_days:.0f} days' contacts"


def _condition(rule: Switch) -> str:
    count = f"the count {rule.when.removesuffix('_percent')}"
    unit = f" % of the {rule.tally.percent_of}" if rule.when.endswith("_percent") else ""
    if rule.above is not None:
        condition = f"{count} passes {rule.above:g}{unit} within a year"
    else:
        years = "a year" if rule.years == 1 else f"{rule.years} years"
        condition = f"{count} stays below {rule.below:g}{unit} for {years}"
    return condition + (f", {rule.after:.0f} days later" if rule.after else "")
