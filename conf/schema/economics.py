"""Prices with their sources, and the period and rate for discounting."""

from collections.abc import Iterable
from typing import Annotated

from pydantic import Field

from .base import Section, number

Euros = Annotated[float, number("a price in euros", 0, 1_000_000)]
Year = Annotated[int, number("a year", 1, 9998, whole=True)]

_ASSUMED = Field(description="assumption")
_SCHLESWIG_HOLSTEIN = Field(description="subsidy rate, Schleswig-Holstein")
_CALF = Field(
    description="assumption: the value of a calf, midway between 450 (male) and 396 (female) "
    "in Stott et al. 2012, Ireland"
)


class Prices(Section):
    ear_tag: Annotated[Euros, Field(description="subsidy rate, Schleswig-Holstein, 2020")]
    blood_sample: Annotated[
        Euros, Field(description="middle of the subsidy rates 2.10–4.00, Mecklenburg-Vorpommern")
    ]
    virus_laboratory: Annotated[Euros, _ASSUMED]
    antibody_laboratory: Annotated[Euros, _ASSUMED]
    giving_a_dose: Annotated[Euros, _SCHLESWIG_HOLSTEIN]
    vaccine: Annotated[Euros, _ASSUMED]
    vaccination_visit: Annotated[Euros, _SCHLESWIG_HOLSTEIN]
    testing_visit: Annotated[Euros, Field(description="a vet's visit, Stott et al. 2012, Ireland")]
    removal: Annotated[Euros, _CALF]
    quarantine_day: Annotated[Euros, _ASSUMED]
    lost_calf: Annotated[Euros, _CALF]
    pi_birth: Annotated[Euros, _ASSUMED]
    infection: Annotated[Euros, _ASSUMED]


class Economics(Section):
    first_year: Year
    last_year: Year
    discount_rate: Annotated[float, number("a rate per year", 0, 1)]

    def problems(self) -> Iterable[str]:
        if self.first_year > self.last_year:
            yield f"first_year ({self.first_year}) must not be after last_year ({self.last_year})"
