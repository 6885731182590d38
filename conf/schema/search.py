"""The search for the best option."""

from collections.abc import Iterable
from typing import Annotated, Any

from pydantic import BeforeValidator, model_validator

from .base import Name, Section, as_list, number
from .sensitivity import Factor, with_default_ranges

Options = Annotated[int, number("a number of options", 2, 1000, whole=True)]
Seeds = Annotated[int, number("a number of seeds", 1, 100_000, whole=True)]


def _any_number_of(value: Any) -> Any:
    return value if isinstance(value, list) else [] if value is None else [value]


class Rounds(Section):
    default_strategy: Name | None
    start: Name | None
    until: Name | None
    options: Annotated[list[Options], BeforeValidator(as_list)]
    seeds: Annotated[list[Seeds], BeforeValidator(as_list)]
    finalists: Annotated[int, number("a number of options", 1, 15, whole=True)]
    final_seeds: Seeds
    beside: Annotated[list[Name], BeforeValidator(_any_number_of)]

    def problems(self) -> Iterable[str]:
        if len(self.options) != len(self.seeds):
            yield (
                f"options and seeds need one number for each round, but have {len(self.options)} "
                f"and {len(self.seeds)}"
            )
        if self.finalists > self.options[-1]:
            yield f"finalists must be at most the last round's {self.options[-1]} options"


class Search(Section):
    levers: dict[str, Factor]
    search: Rounds

    @model_validator(mode="before")
    @classmethod
    def _choose_levers(cls, given: Any) -> Any:
        return with_default_ranges(given, "levers")
