"""The whole configuration, in three parts: the model's, the study's and the invocation's."""

import copy
import math
from collections.abc import Iterable
from typing import Annotated, Any, TypeVar

from pydantic import BeforeValidator, ValidationError, model_validator

from .base import Days, Earlier, Name, Names, Positive, Section, as_list, choices, number
from .calendar import Calendar, is_date
from .cluster import Cluster
from .control import (
    SHORT_FORMS,
    InForce,
    Measures,
    Practice,
    Strategy,
    Timeline,
    Trial,
)
from .dotted import dotted, put
from .economics import Economics, Prices
from .farms import IntroducedAnimal, PopulationSettings
from .industry import FarmTypes, Flows, Husbandry, problems_of_trade
from .model import Breeding, Contacts, Herds, Infection, Lifetimes, Market, Neighbours, Start
from .movements import MovementSettings
from .strategy_links import ancestry, check_links

Part = TypeVar("Part", bound=Section)
WholeDays = Annotated[int, number("a whole number of days", 1, 1_000_000, whole=True)]
Seed = Annotated[int, number("a whole number", 0, 2**62, whole=True)]

_ONE_HERD = {"split_farms": 0, "beta_between": 0.1, "source_size_power": 1}
_NO_CONTACTS = {"open_farms": 0, "partners": 20, "beta": 0, "in_quarantine": 1}
_NO_MOVEMENTS = {"age_classes": [120, 365], "transit_days": 2, "columns": {}} | dict.fromkeys(
    ("file", "departures_file", "date_order", "sheet", "separator", "encoding")
)
_NO_PRACTICE = (
    {"dam_test": False, "hold_pregnant": False}
    | dict.fromkeys(("herd_test", "follow_up_tags", "first_sweep"), 0)
    | dict.fromkeys(("testing_coverage", "vaccination_coverage"), 1)
)


class Record(Section):
    farms: bool


class Cattle(Section):
    """The run, the farms and the virus, as they are without control."""

    days: WholeDays
    log_interval: WholeDays
    calendar: Calendar
    growth_limit: Annotated[float, number("a multiple of the quota", 1, 1000)]
    record: Record
    population: PopulationSettings
    introduce: list[IntroducedAnimal]
    start: Start
    breeding: Breeding
    lifetimes: Lifetimes
    infection: Infection
    market: Market
    herds: Annotated[Herds, Earlier(_ONE_HERD, first_fits_have_it=True)]
    neighbours: Annotated[
        Neighbours, Earlier({"beta": 0, "radius": 2.5, "density": 0.44}, first_fits_have_it=True)
    ]
    contacts: Annotated[Contacts, Earlier(_NO_CONTACTS)]
    farm_types: Annotated[FarmTypes, Earlier({})]
    trade: Annotated[Flows, Earlier({})]
    movements: Annotated[MovementSettings, Earlier(_NO_MOVEMENTS)]


class Settings(Measures, Cattle):
    """All that shapes a run and its valuation, but for the choice of scenario and seed."""

    practice: Annotated[Practice, Earlier(_NO_PRACTICE, first_fits_have_it=True)]
    milestones: dict[Name, Days]
    strategies: dict[Name, Strategy]
    scenarios: dict[Name, Timeline]
    economics: Economics
    prices: Prices

    @model_validator(mode="before")
    @classmethod
    def _dates_as_days(cls, given: Any) -> Any:
        try:
            calendar = Calendar.model_validate(given["calendar"])
            milestones, animals = dict(given["milestones"]), [dict(a) for a in given["introduce"]]
        except (KeyError, TypeError, ValueError):
            return given  # the fields say what is wrong
        places = [(f"milestones.{name}", milestones, name) for name in milestones]
        places += [(f"introduce.{i}.day", animal, "day") for i, animal in enumerate(animals)]
        for key, holder, name in places:
            try:
                if is_date(holder.get(name)):
                    holder[name] = calendar.day_of(holder[name])
            except ValueError as error:
                raise ValueError(f"{key}: {error}") from None
        return given | {"milestones": milestones, "introduce": animals}

    def problems(self) -> Iterable[str]:
        if self.days % self.log_interval:
            yield f"days ({self.days}) must be a multiple of log_interval ({self.log_interval})"
        check_links(self.strategies)
        for name, strategy in self.strategies.items():
            if strategy.settings:
                self.in_force(name)
        yield from problems_of_trade(self.farm_types, self.trade, self.market.period)
        if self.trade and self.movements.file:
            yield "recorded movements are the only trade between farms; with them, set trade=null"
        for name in self.farm_types:
            self.husbandry(name)
        for name in self.scenarios:
            self.phases(name)
        for position, animal in enumerate(self.introduce):
            if animal.day > self.days:
                day, last = map(self.calendar.describe, (animal.day, self.days))
                yield f"introduce.{position}.day, {day}, must be within the run, up to {last}"

    def plain(self) -> dict[str, Any]:
        """As plain values, which can be changed and checked again."""
        given = {name: own.model_dump(exclude_unset=True) for name, own in self.strategies.items()}
        return self.model_dump(mode="json") | {"strategies": given}

    def strategy(self, name: str) -> Strategy:
        """A strategy with all that it inherits."""
        values: dict[str, Any] = {}
        for ancestor in reversed(ancestry(self.strategies, name)):
            values |= self.strategies[ancestor].model_dump(exclude_unset=True)
        values |= {key: usual for key, usual in self.practice if values.get(key) is None}
        return Strategy(**values | {"description": self.strategies[name].description, "like": None})

    def replacements(self, name: str) -> dict[str, Any]:
        """The general values that a strategy replaces, by dotted key."""
        replaced: dict[str, Any] = {}
        for ancestor in reversed(ancestry(self.strategies, name)):
            own = self.strategies[ancestor]
            for short in SHORT_FORMS.keys() & own.model_fields_set:
                replaced |= dict.fromkeys(SHORT_FORMS[short], getattr(own, short))
            replaced |= dict(dotted(own.settings or {}))
        return {key: value for key, value in replaced.items() if value is not None}

    def in_force(self, name: str) -> InForce:
        """The general values, with those that a strategy replaces."""
        values = {section: getattr(self, section) for section in Measures.model_fields}
        values["market"] = {"imports": self.market.imports.model_dump()}
        values["infection"] = {"outside": self.infection.outside}
        values["contacts"] = {"in_quarantine": self.contacts.in_quarantine}
        return _replaced(InForce, values, self.replacements(name), f"strategies.{name}")

    def husbandry(self, farm_type: str) -> Husbandry:
        """The general values, with those that a type of farm replaces."""
        own = self.farm_types[farm_type].settings if farm_type else None
        general = {"breeding": self.breeding, "lifetimes": self.lifetimes}
        return _replaced(Husbandry, general, dict(dotted(own or {})), f"farm_types.{farm_type}")

    def phases(self, scenario: str) -> list[tuple[float, str]]:
        """A scenario's strategies with their first days, in order."""
        phases = sorted(
            (self._day(scenario, start), name) for start, name in self.scenarios[scenario].items()
        )
        for _, name in phases:
            if name not in self.strategies:
                unknown = f"unknown strategy {name!r}; {choices(name, self.strategies)}"
                raise ValueError(f"scenarios.{scenario}: {unknown}")
        if not phases or phases[0][0] != 0:
            raise ValueError(
                f"scenarios.{scenario} must name a strategy for day 0, {self.calendar.date_of(0)}"
            )
        if len({day for day, _ in phases}) < len(phases):
            raise ValueError(f"scenarios.{scenario} must not begin two strategies on one day")
        return phases

    def trial(self, trial: Trial, strategy: str) -> Timeline:
        """The lead-in, and then the strategy."""
        lead_in = trial.lead_in
        if isinstance(lead_in, str):
            if lead_in not in self.scenarios:
                unknown = f"unknown scenario {lead_in!r}; {choices(lead_in, self.scenarios)}"
                raise ValueError(f"trial.lead_in: {unknown}")
            end, whole = self._day(strategy, trial.start), self.scenarios[lead_in]
            lead_in = {at: name for at, name in whole.items() if self._day(strategy, at) < end}
        return lead_in | {trial.start: strategy}

    def _day(self, scenario: str, start: str) -> float:
        if is_date(start):
            try:
                return self.calendar.day_of(start)
            except ValueError as error:
                raise ValueError(f"scenarios.{scenario}: {error}") from None
        try:
            day = self.milestones[start] if start in self.milestones else float(start)
        except ValueError:
            day = math.nan
        if not 0 <= day < math.inf:
            raise ValueError(
                f"scenarios.{scenario}: {start!r} must be a day from 0, a date, or one of the "
                f"milestones {', '.join(self.milestones)}"
            )
        return day


def _replaced(
    schema: type[Part], general: dict[str, Any], replacements: dict[str, Any], owner: str
) -> Part:
    try:
        for key, value in replacements.items():
            if isinstance(general.get(section := key.split(".")[0]), Section):
                general[section] = general[section].model_dump()
            put(general, key, copy.deepcopy(value))
        return schema.model_validate(general)
    except ValidationError as error:
        first = error.errors()[0]
        key = ".".join([owner, "settings", *map(str, first["loc"])])
        raise ValueError(f"{key}: {first['msg'].removeprefix('Value error, ')}") from None
    except ValueError as error:
        raise ValueError(f"{owner}.settings: {error}") from None


class Selection(Section):
    """Which scenarios and seeds to run."""

    scenario: Names
    strategy: Names | None
    trial: Trial
    seed: Annotated[list[Seed], BeforeValidator(as_list)]
    replicates: Positive | None
    default_replicates: Positive
    region: Name | None
    """The region's name."""
    posterior: Name | None
    runs_per_draw: Positive
    data: Name | None


class Invocation(Section):
    """How to run. None of it is stored."""

    out: Name | None
    overwrite: bool
    edition: Positive | None
    dry_run: bool
    cluster: Cluster
