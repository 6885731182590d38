"""The whole configuration, in three parts: the model's, the study's and the invocation's."""

import datetime
import math
from collections.abc import Iterable
from typing import Annotated, Any

from pydantic import BeforeValidator

from .base import Days, Name, Names, Positive, Section, as_list, choices, number
from .cluster import Cluster
from .control import Quarantine, Screening, Strategy, Testing, Timeline, Trial, Vaccination
from .economics import Economics, Prices
from .model import Breeding, Infection, Lifetimes, Market, Start
from .population import IntroducedAnimal, PopulationSettings

WholeDays = Annotated[int, number("a whole number of days", 1, 1_000_000, whole=True)]
Seed = Annotated[int, number("a whole number", 0, 2**62, whole=True)]


class Calendar(Section):
    day: Annotated[int, number("a whole number of days", 0, 1_000_000, whole=True)]
    date: datetime.date


class Record(Section):
    farms: bool


class Settings(Section):
    """All that shapes a run and its valuation, but for the choice of scenario and seed."""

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
    testing: Testing
    quarantine: Quarantine
    screening: Screening
    vaccination: Vaccination
    milestones: dict[Name, Days]
    strategies: dict[Name, Strategy]
    scenarios: dict[Name, Timeline]
    economics: Economics
    prices: Prices

    def problems(self) -> Iterable[str]:
        if self.days % self.log_interval:
            yield f"days ({self.days}) must be a multiple of log_interval ({self.log_interval})"
        for name in self.strategies:
            self.ancestry(name)
        for name in self.scenarios:
            self.phases(name)
        for position, animal in enumerate(self.introduce):
            if animal.day > self.days:
                yield f"introduce.{position}.day ({animal.day:g}) must be within days ({self.days})"

    def plain(self) -> dict[str, Any]:
        """As plain values, which can be changed and checked again."""
        given = {name: own.model_dump(exclude_unset=True) for name, own in self.strategies.items()}
        return self.model_dump(mode="json") | {"strategies": given}

    def strategy(self, name: str) -> Strategy:
        """A strategy with all that it inherits."""
        values: dict[str, Any] = {}
        for ancestor in reversed(self.ancestry(name)):
            values |= self.strategies[ancestor].model_dump(exclude_unset=True)
        return Strategy(**values | {"description": self.strategies[name].description, "like": None})

    def ancestry(self, name: str) -> list[str]:
        """A strategy, the one that it is `like`, and so on."""
        line = [name]
        while (parent := self.strategies[line[-1]].like) is not None:
            if parent not in self.strategies:
                unknown = f"unknown strategy {parent!r}; {choices(parent, self.strategies)}"
                raise ValueError(f"strategies.{line[-1]}.like: {unknown}")
            if parent in line:
                raise ValueError(f"strategies.{name}.like must not lead back to {parent!r}")
            line.append(parent)
        return line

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
            raise ValueError(f"scenarios.{scenario} must name a strategy for day 0")
        if len({day for day, _ in phases}) < len(phases):
            raise ValueError(f"scenarios.{scenario} must not begin two strategies on one day")
        return phases

    def _day(self, scenario: str, start: str) -> float:
        try:
            day = self.milestones[start] if start in self.milestones else float(start)
        except ValueError:
            day = math.nan
        if not 0 <= day < math.inf:
            raise ValueError(
                f"scenarios.{scenario}: {start!r} must be a day from 0, or one of the "
                f"milestones {', '.join(self.milestones)}"
            )
        return day


class Selection(Section):
    """Which scenarios and seeds to run."""

    scenario: Names
    strategy: Names | None
    trial: Trial
    seed: Annotated[list[Seed], BeforeValidator(as_list)]
    replicates: Positive | None
    default_replicates: Positive


class Invocation(Section):
    """How to run. None of it changes a result."""

    out: Name | None
    overwrite: bool
    dry_run: bool
    cluster: Cluster
