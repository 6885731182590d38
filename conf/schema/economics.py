"""Prices with what they pay for and their sources, and the period and rate for discounting."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Annotated, Literal, get_args

from .base import Earlier, Name, Section, number

Euros = Annotated[float, number("a price in euros", 0, 1_000_000)]
Year = Annotated[int, number("a year", 1, 9998, whole=True)]
Item = Literal["tests", "doses", "removals", "visits", "quarantine", "losses"]
ITEMS: tuple[Item, ...] = get_args(Item)
"""Of the bill. All but the losses are costs of control."""


@dataclass(frozen=True, eq=False)
class Paid:
    """A price is paid for each of these counts; for a stock, each day."""

    item: Item
    counts: list[str]
    source: str = "assumption"


_SUBSIDY = "subsidy rate, Schleswig-Holstein"
_BLOOD = "middle of the subsidy rates 2.10–4.00, Mecklenburg-Vorpommern"
_MILK = "middle of the subsidy rates 0.50–1.00, Mecklenburg-Vorpommern"
_SECOND = "assumption: twice the first test, on the same blood"
_TISSUE = "assumption: a tissue sample and its test, as for an ear tag; no necropsy"
_OFFICE = "assumption: as much office work as a vet's visit costs"
_VET = "a vet's visit, Stott et al. 2012, Ireland"
_CALF = (
    "assumption: the value of a calf, midway between 450 (male) and 396 (female) in Stott et al. "
    "2012, Ireland"
)


class Prices(Section):
    ear_tag: Annotated[Euros, Paid("tests", ["ear_tag_tests"], f"{_SUBSIDY}, 2020")]
    blood_sample: Annotated[Euros, Paid("tests", ["blood_tests", "antibody_tests"], _BLOOD)]
    virus_laboratory: Annotated[Euros, Paid("tests", ["ear_tag_tests", "blood_tests"])]
    antibody_laboratory: Annotated[Euros, Paid("tests", ["antibody_tests"])]
    confirmation_laboratory: Annotated[
        Euros, Paid("tests", ["confirmation_tests"], _SECOND), Earlier(8)
    ]
    milk_sample: Annotated[Euros, Paid("tests", ["milk_tests"], _MILK), Earlier(0.75)]
    milk_laboratory: Annotated[Euros, Paid("tests", ["milk_tests"]), Earlier(4)]
    post_mortem: Annotated[Euros, Paid("tests", ["post_mortem_tests"], _TISSUE), Earlier(5.24)]
    giving_a_dose: Annotated[Euros, Paid("doses", ["vaccine_doses"], _SUBSIDY)]
    vaccine: Annotated[Euros, Paid("doses", ["vaccine_doses"])]
    vaccination_visit: Annotated[Euros, Paid("visits", ["vaccination_visits"], _SUBSIDY)]
    testing_visit: Annotated[Euros, Paid("visits", ["testing_visits"], _VET)]
    tracing: Annotated[Euros, Paid("visits", ["farms_traced"], _OFFICE), Earlier(63)]
    removal: Annotated[Euros, Paid("removals", ["test_removals"], _CALF)]
    quarantine_day: Annotated[Euros, Paid("quarantine", ["farms_quarantined"])]
    lost_calf: Annotated[
        Euros, Paid("losses", ["bvd_abortions", "malformed_calves", "bvd_deaths"], _CALF)
    ]
    pi_birth: Annotated[Euros, Paid("losses", ["pi_births"])]
    infection: Annotated[Euros, Paid("losses", ["infections"])]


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
    reference: Annotated[Name | None, Earlier(None)]
    free_status: Annotated[bool | None, Earlier(None)]

    def problems(self) -> Iterable[str]:
        if self.first_year > self.last_year:
            yield f"first_year ({self.first_year}) must not be after last_year ({self.last_year})"
