"""Keys of a strategy that are valid, but do nothing."""

from collections.abc import Iterator

from bvd_conf.schema.settings import Settings

_OF_A_SURVEY = ("survey", "survey_multiple", "survey_weight")


def idle_rules(settings: Settings) -> Iterator[str]:
    """Warnings about the strategies that can come into force; a mere parent's keys may be idle."""
    names = [name for scenario in settings.scenarios for _, name in settings.phases(scenario)]
    for name in (names := list(dict.fromkeys(names))):
        strategy = settings.strategy(name)
        reached = [entry.strategy for entry in strategy.by_farm or ()]
        reached += [rule.to for rule in strategy.switch or ()]
        names += [other for other in dict.fromkeys(reached) if other not in names]
        for position, rule in enumerate(strategy.switch or ()):
            if rule.below == 0:
                yield (
                    f"Warning: strategies.{name}.switch.{position} never fires, since no figure is "
                    "below 0. For years without any case, use a count with below: 1."
                )
        if not (strategy.young_calf_window or strategy.bulk_milk or strategy.by_farm):
            yield from (
                f"Warning: strategies.{name}.{key} does nothing without young_calf_window or "
                "bulk_milk. For ear tags on some farms only, use testing_coverage."
                for key in _OF_A_SURVEY
                if getattr(strategy, key) != 1
            )
