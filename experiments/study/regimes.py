"""From a strategy to the controls that the core puts in force on the farms.

A field of the core's `Control` takes the value of the strategy's key, or the section, of its name.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np

from bvd_conf.schema.control import Measures, Strategy, UsedBy
from bvd_conf.schema.settings import Settings
from bvd_conf.schema.strategy_links import inherited, needed_by, problems_by_farm
from bvd_core.world.parameters import Control
from bvd_core.world.records import pack
from bvd_core.world.spec import Regime

from ..errors import InputError
from .farm_types import herd_sizes, types_of_farms
from .legal_survey import legal_share
from .population import Population

_DAYS_PER_YEAR = 365
_MOST_STRATEGIES = 256  # a farm has a byte for its own
_USERS = {
    section: mark.keys
    for section, field in Measures.model_fields.items()
    for mark in field.metadata
    if isinstance(mark, UsedBy)
}


def check_by_farm(settings: Settings, names: Iterable[str]) -> None:
    needed = needed_by(settings.strategies, names)
    strategies = {name: own for name, own in settings.strategies.items() if name in needed}
    for problem in problems_by_farm(strategies, settings.farm_types):
        raise InputError(problem)


def regime_of(
    settings: Settings, population: Population, name: str, has_tested: bool
) -> tuple[Regime, bool]:
    """With whether tests may take place: those already planned outlast their strategy."""
    check_by_farm(settings, [name])
    followers = _followers(settings, population, name, np.ones(len(population.labels), bool))
    if len(followers) > _MOST_STRATEGIES:
        raise InputError(f"strategies.{name}.by_farm leads to over {_MOST_STRATEGIES} strategies")
    strategies = _with_survey_shares(settings, population, followers)
    for (own, farms), strategy in zip(followers.items(), strategies, strict=True):
        if strategy.bulk_milk and not _are_milked(settings, population)[farms].any():
            raise InputError(
                f"strategies.{own}.bulk_milk: none of the farms that follow this strategy is "
                "milked. They need one of the farm_types with milked: true"
            )
    rules = [settings.in_force(own).model_dump() for own in followers]
    # Animals and tracings go from farm to farm, so what one strategy uses stands by in all.
    unused = {
        section
        for section, keys in _USERS.items()
        if not any(getattr(strategy, key) for strategy in strategies for key in keys)
    }
    tests = has_tested or "screening" not in unused or any(map(_tests, strategies, rules))
    controls = b"".join(
        pack(Control, _values(settings, strategy, values, tests) | dict.fromkeys(unused))
        for strategy, values in zip(strategies, rules, strict=True)
    )
    followed = np.argmax(list(followers.values()), axis=0).astype(np.uint8).tobytes()
    return Regime(controls, followed if len(followers) > 1 else None), tests


def _followers(settings: Settings, population: Population, name: str, farms: Any) -> dict[str, Any]:
    """The strategies that these farms come to follow, each with its farms."""
    entries = inherited(settings.strategies, name, "by_farm")
    if not entries:
        return {name: farms}
    kinds = types_of_farms(settings.farm_types, population)
    types = np.array(list(settings.farm_types) or [""])[kinds]
    sizes, left, found = herd_sizes(population.sizes), farms.copy(), dict[str, Any]()
    for entry in entries:
        fits = left & (sizes >= entry.size.min) & (sizes <= (entry.size.max or np.inf))
        if entry.type:
            fits &= np.isin(types, entry.type)
        if fits.any():
            for own, taken in _followers(settings, population, entry.strategy, fits).items():
                found[own] = found.get(own, False) | taken
        left &= ~fits
    if left.any():
        first = left.argmax()
        kind = f", of type {types[first]}" if settings.farm_types else ""
        raise InputError(
            f"strategies.{name}.by_farm leaves {left.sum():,} farms without a strategy, such as "
            f"farm {population.labels[first]} with {sizes[first]:,} animals{kind}. End the list "
            "with an entry that names only a strategy"
        )
    return found


def _with_survey_shares(
    settings: Settings, population: Population, followers: dict[str, Any]
) -> list[Strategy]:
    """All strategies with `survey: legal` make one survey together."""
    strategies = [settings.strategy(own) for own in followers]
    eligible = np.zeros(len(population.labels), bool)
    for strategy, farms in zip(strategies, followers.values(), strict=True):
        if strategy.survey == "legal" and strategy.young_calf_window:
            eligible |= farms
        elif strategy.survey == "legal" and strategy.bulk_milk:
            eligible |= farms & _are_milked(settings, population)
    legal = legal_share(population, eligible) if eligible.any() else 1
    shares = (
        own.survey_multiple * (legal if own.survey == "legal" else own.survey) for own in strategies
    )
    return [
        own.model_copy(update={"survey": min(share, 1)})
        for own, share in zip(strategies, shares, strict=True)
    ]


def _are_milked(settings: Settings, population: Population) -> Any:
    milked = [kind.milked for kind in settings.farm_types.values()] or [False]
    return np.array(milked)[types_of_farms(settings.farm_types, population)]


def _tests(strategy: Strategy, rules: dict[str, Any]) -> bool:
    examines = rules["testing"]["abortions_examined"] or rules["testing"]["deaths_examined"]
    return bool(strategy.ear_tag or strategy.test_before_trade or strategy.first_sweep or examines)


def _values(
    settings: Settings, strategy: Strategy, rules: dict[str, Any], tests: bool
) -> dict[str, Any]:
    testing, quarantine = rules["testing"], rules["quarantine"]
    follow_up = {
        "dam_test": strategy.dam_test,
        "herd_test": strategy.herd_test,
        "herd_test_interval": testing["herd_test_interval"] if strategy.herd_test else 0,
        "hold_pregnant_days": quarantine["pregnant_days"] if strategy.hold_pregnant else 0,
        "tag_days": strategy.follow_up_tags,
    }
    if not testing["retention"]:
        testing["retained_days"] = None
    quarantine["ban_buying"] = strategy.quarantine_bans_buying
    rules["vaccination"]["marker"] = strategy.marker_vaccine
    rules["screening"]["confirms"] = rules["screening"]["confirmation"] is not None
    before_trade = strategy.test_before_trade
    is_cut_off = strategy.quarantine and settings.contacts.beta
    derived = {
        "test_before_trade": strategy.ear_tag if before_trade is None else before_trade,
        "quarantines": strategy.quarantine,
        "testing_coverage": strategy.testing_coverage if tests else 0,
        "vaccination_coverage": strategy.vaccination_coverage if strategy.vaccination else 0,
        "outside_contacts": rules["infection"]["outside"] / _DAYS_PER_YEAR,
        "contacts_in_quarantine": rules["contacts"]["in_quarantine"] if is_cut_off else 1,
        "imports": rules["market"]["imports"],
        "testing": testing if tests else None,
        "follow_up": follow_up if tests else None,
    }
    return dict(strategy) | rules | derived
