"""Prices with what they pay for, and how they are summed."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Annotated, Any, Literal, get_args

from pydantic import BeforeValidator

from .base import Earlier, Name, Section, number

_DEAREST = 1_000_000


def _as_price(given: Any) -> Any:
    parts = given if isinstance(given, list) and len(given) in (2, 3) else [given]
    is_plain = all(isinstance(part, int | float) and not isinstance(part, bool) for part in parts)
    if not (is_plain and all(0 <= part <= _DEAREST for part in parts) and sorted(parts) == parts):
        raise ValueError(
            f"must be a price from 0 to {_DEAREST:,}, or a rising [min, max] or [min, mode, max], "
            f"not {given!r}"
        )
    return given


def _as_currency(given: Any) -> Any:
    if not (isinstance(given, str) and re.fullmatch("[A-Z]{3}", given)):
        raise ValueError(f"must be a code of three capitals, such as CHF, not {given!r}")
    return given


Money = Annotated[float | list[float], BeforeValidator(_as_price)]
Year = Annotated[int, number("a year", 1, 9998, whole=True)]
Item = Literal["tests", "doses", "removals", "visits", "quarantine", "losses"]
ITEMS: tuple[Item, ...] = get_args(Item)
"""Of the bill. All but the losses are costs of control."""


@dataclass(frozen=True, eq=False)
class Paid:
    """A price is paid for each of these counts; for a stock, each day."""

    item: Item
    counts: list[str]


class Prices(Section):
    ear_tag: Annotated[Money, Paid("tests", ["ear_tag_tests"])]
    blood_sample: Annotated[Money, Paid("tests", ["blood_tests", "antibody_tests"])]
    virus_laboratory: Annotated[Money, Paid("tests", ["ear_tag_tests", "blood_tests"])]
    antibody_laboratory: Annotated[Money, Paid("tests", ["antibody_tests"])]
    confirmation_laboratory: Annotated[Money, Paid("tests", ["confirmation_tests"]), Earlier(8)]
    milk_sample: Annotated[Money, Paid("tests", ["milk_tests"]), Earlier(0.75)]
    milk_laboratory: Annotated[Money, Paid("tests", ["milk_tests"]), Earlier(4)]
    post_mortem: Annotated[Money, Paid("tests", ["post_mortem_tests"]), Earlier(5.24)]
    giving_a_dose: Annotated[Money, Paid("doses", ["vaccine_doses"])]
    vaccine: Annotated[Money, Paid("doses", ["vaccine_doses"])]
    vaccination_visit: Annotated[Money, Paid("visits", ["vaccination_visits"])]
    testing_visit: Annotated[Money, Paid("visits", ["testing_visits"])]
    tracing: Annotated[Money, Paid("visits", ["farms_traced"]), Earlier(63)]
    removal: Annotated[Money, Paid("removals", ["test_removals"])]
    quarantine_day: Annotated[Money, Paid("quarantine", ["farms_quarantined"])]
    lost_calf: Annotated[Money, Paid("losses", ["bvd_abortions", "malformed_calves", "bvd_deaths"])]
    pi_birth: Annotated[Money, Paid("losses", ["pi_births"])]
    infection: Annotated[Money, Paid("losses", ["infections"])]

    def corners(self, name: str) -> list[float]:
        """Of the price's distribution: one, two or three."""
        given = getattr(self, name)
        return given if isinstance(given, list) else [given]

    def mean(self, name: str) -> float:
        return sum(corners := self.corners(name)) / len(corners)


PAID = {
    price: next(mark for mark in field.metadata if isinstance(mark, Paid))
    for price, field in Prices.model_fields.items()
}
NONE_IF_UNCOUNTED = ("confirmation_tests", "milk_tests", "post_mortem_tests", "farms_traced")
"""Each came with its measure, so a run that lacks the count had nothing to count."""


class Economics(Section):
    first_year: Year
    last_year: Year
    discount_rate: Annotated[float, number("a rate per year", 0, 1)]
    currency: Annotated[str, BeforeValidator(_as_currency), Earlier("EUR")]
    reference: Annotated[Name | None, Earlier(None)]
    free_status: Annotated[bool | None, Earlier(None)]
    years_after: Annotated[int, number("a whole number of years", 0, 200, whole=True), Earlier(30)]

    def problems(self) -> Iterable[str]:
        if self.first_year > self.last_year:
            yield f"first_year ({self.first_year}) must not be after last_year ({self.last_year})"
