"""Control measures, and the strategies that use them."""

from collections.abc import Iterable
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from bvd_core.world.counts import Tally

from .base import (
    Count,
    Days,
    Earlier,
    Name,
    Names,
    Period,
    PerYear,
    Positive,
    Probability,
    Section,
    Triangular,
    Uniform,
    choices,
    number,
)
from .dotted import nested
from .model import Imports, Table, rising_from_zero

Threshold = Annotated[float, number("a number", 0, 10**12)]
Multiple = Annotated[float, number("a factor", 0.001, 1000)]


def _share_or_legal(value: Any) -> Any:
    if value != "legal" and not (type(value) in (int, float) and 0 <= value <= 1):
        raise ValueError(f"must be a probability from 0 to 1, or legal, not {value!r}")
    return value


class Testing(Section):
    sensitivity: Probability
    """How often a virus test detects an infected animal."""
    specificity: Probability
    """How often it clears an uninfected one."""
    ear_tag_age: Triangular
    """A calf's age when its ear tag is tested."""
    ear_tag_removal_delay: Uniform
    retest_share: Probability
    retest_window: Days
    blood_removal_delay: Uniform
    retention: Annotated[Probability, Earlier(0, first_fits_have_it=True)]
    retained_days: Annotated[Uniform, Earlier({"min": 60, "max": 365}, first_fits_have_it=True)]
    herd_test_interval: Annotated[Days, Earlier(365, first_fits_have_it=True)]
    abortions_examined: Annotated[Probability, Earlier(0)]
    deaths_examined: Annotated[Probability, Earlier(0)]


class Quarantine(Section):
    days: Days
    pregnant_days: Annotated[Days, Earlier(290, first_fits_have_it=True)]


class SampleSize(Section):
    from_herd_size: Count
    """The number of animals from which the row holds."""
    animals: Count
    """The size of the sample."""


class Accuracy(Section):
    sensitivity: Probability
    """How often the test is positive when there are antibodies."""
    specificity: Probability
    """How often it is negative when there are none."""


class Screening(Section):
    age: Uniform
    """The ages of the animals that may be sampled."""
    sample_sizes: Table[SampleSize]
    """How many are sampled, by the size of the herd."""
    sensitivity: Probability
    """How often the antibody test detects an animal with antibodies."""
    specificity: Probability
    """How often it clears an animal without them."""
    staggered: Annotated[bool, Earlier(False)]
    reactors: Annotated[Positive, Earlier(1)]
    confirmation: Annotated[Accuracy | None, Earlier(None)]

    def problems(self) -> Iterable[str]:
        herds = [row.from_herd_size for row in self.sample_sizes]
        yield from rising_from_zero("sample_sizes.from_herd_size", herds)
        if self.reactors > max(1, *(row.animals for row in self.sample_sizes)):
            yield f"reactors ({self.reactors}) must not be above the largest of the sample_sizes"


class Milk(Accuracy):
    threshold: Probability


class Tracing(Section):
    reach: Probability
    interval: Days


class Vaccination(Section):
    efficacy: Probability
    protection: Days
    """How long a dose protects."""
    calf_age: Days
    """A calf's age at its first dose."""
    before_insemination: Days
    """How long before her insemination a female gets a dose."""
    booster_interval: Period
    """The time between doses."""
    visit_interval: Days


class Practice(Section):
    dam_test: bool
    herd_test: Probability
    hold_pregnant: bool
    follow_up_tags: Days
    first_sweep: Days
    testing_coverage: Probability
    vaccination_coverage: Probability


class Outside(Section):
    outside: PerYear


class InQuarantine(Section):
    in_quarantine: Probability


class Trade(Section):
    imports: Imports


class UsedBy:
    """Marks a section that cannot matter unless a strategy has one of these keys on."""

    def __init__(self, *keys: str) -> None:
        self.keys = keys


class Measures(Section):
    """How each measure works."""

    testing: Testing
    quarantine: Annotated[Quarantine, UsedBy("quarantine")]
    screening: Annotated[Screening, UsedBy("young_calf_window", "bulk_milk", "trace_days")]
    vaccination: Annotated[Vaccination, UsedBy("vaccination")]
    milk: Annotated[
        Milk,
        UsedBy("bulk_milk"),
        Earlier({"sensitivity": 0.95, "specificity": 0.98, "threshold": 0.1}),
    ]
    tracing: Annotated[Tracing, UsedBy("trace_days"), Earlier({"reach": 1, "interval": 365})]


class InForce(Measures):
    """The values that a strategy's `settings` can replace."""

    market: Trade
    infection: Outside
    contacts: InQuarantine


SHORT_FORMS = {
    "test_sensitivity": ("testing.sensitivity", "screening.sensitivity"),
    "retest_window": ("testing.retest_window",),
    "quarantine_days": ("quarantine.days",),
    "vaccine_efficacy": ("vaccination.efficacy",),
    "vaccine_protection": ("vaccination.protection",),
    "booster_interval": ("vaccination.booster_interval",),
    "dose_before_insemination": ("vaccination.before_insemination",),
}


class Sizes(Section):
    min: Count = 0
    """The fewest animals."""
    max: Positive | None = None
    """The most animals. null: any number."""

    def problems(self) -> Iterable[str]:
        if self.max is not None and self.min > self.max:
            yield f"min ({self.min}) must not be above max ({self.max})"


class ForFarms(Section):
    type: Names | None = None
    """One or several of the `farm_types`. null: any."""
    size: Sizes = Field(default_factory=Sizes)
    """The herd's size at the start."""
    strategy: Name
    """The strategy that such a farm follows."""


class Switch(Section):
    when: Name
    """A count that an authority can see, as it is or with `_percent`."""
    above: Threshold | None = None
    """The switch fires as soon as the calendar year's figure so far exceeds this."""
    below: Threshold | None = None
    """The switch fires after `years` whole calendar years below this."""
    years: Positive = 1
    """The number of years in a row that `below` needs."""
    after: Days = 0
    """Days from firing until the strategy changes."""
    to: Name
    """The strategy that follows."""

    @property
    def tally(self) -> Tally:
        return Tally[self.when.removesuffix("_percent").upper()]

    def problems(self) -> Iterable[str]:
        names = {tally.variable + form: tally for tally in Tally for form in ("", "_percent")}
        visible = [name for name, tally in names.items() if tally.visible]
        if self.when not in visible:
            problem = "no authority can see" if self.when in names else "there is no count"
            yield f"when: {problem} {self.when!r}; {choices(self.when, visible)}"
        if (self.above is None) == (self.below is None):
            yield "give either above or below"
        if self.below is None and self.years != 1:
            yield "years goes with below; above fires at once"


class Strategy(Section):
    """What is not given comes from the strategy named by `like`, and otherwise is off."""

    description: str = ""
    """A few words for reports and for `bvd list`."""
    like: Name | None = None
    """The strategy that supplies all keys that are not given."""
    ear_tag: bool = False
    """Each newborn calf is tested for the virus."""
    test_before_trade: bool | None = None
    """An animal is tested before it moves. null: wherever the ear tag is."""
    retest_before_trade: bool = True
    """If false, an animal that has had a negative virus test is not tested before trade."""
    quarantine: bool = False
    """A positive virus test stops the farm's sales to other farms."""
    quarantine_bans_buying: bool = False
    """A farm in quarantine may not buy either."""
    vaccination: bool = False
    """Animals are vaccinated."""
    marker_vaccine: bool = False
    """The antibody test does not react to the vaccine."""
    young_calf_window: Period | None = None
    """The days between antibody tests of a sample of each farm's young stock."""

    bulk_milk: Period | None = None
    """Days between tests of a milked farm's tank. If it is positive, young stock is sampled."""
    survey: Annotated[float | Literal["legal"], BeforeValidator(_share_or_legal)] = 1.0
    """The share of farms drawn for a period's samples or milk tests. legal: as the EU asks."""
    survey_multiple: Multiple = 1.0
    """Multiplies that share, up to all farms. With `survey: legal`, 2 is twice the minimum."""
    survey_weight: Multiple = 1.0
    """How many times likelier the survey draws a farm that is open, or has bought within a year."""
    trace_days: Days = 0
    """After a detection, trace the farm's partners and all who traded with it in these days."""
    by_farm: list[ForFarms] | None = None
    """A farm follows the strategy of the first entry that fits it."""
    switch: list[Switch] | None = None
    """Rules by which the authority changes to another strategy."""

    # None: as in `practice`.
    dam_test: bool | None = None
    """Replaces `practice.dam_test`."""
    herd_test: Probability | None = None
    """Replaces `practice.herd_test`."""
    hold_pregnant: bool | None = None
    """Replaces `practice.hold_pregnant`."""
    follow_up_tags: Days | None = None
    """Replaces `practice.follow_up_tags`."""
    first_sweep: Days | None = None
    """Replaces `practice.first_sweep`."""
    testing_coverage: Probability | None = None
    """Replaces `practice.testing_coverage`."""
    vaccination_coverage: Probability | None = None
    """Replaces `practice.vaccination_coverage`."""

    # These replace general values while the strategy is in force: `InForce`, and short forms.
    settings: Annotated[dict[str, Any], AfterValidator(nested)] | None = None
    """Replaces general values while it is in force, as in {testing: {retention: 0.2}}."""
    test_sensitivity: Probability | None = None
    """Replaces `testing.sensitivity` and `screening.sensitivity`."""
    retest_window: Days | None = None
    """Replaces `testing.retest_window`."""
    quarantine_days: Days | None = None
    """Replaces `quarantine.days`."""
    vaccine_efficacy: Probability | None = None
    """Replaces `vaccination.efficacy`."""
    vaccine_protection: Days | None = None
    """Replaces `vaccination.protection`."""
    booster_interval: Period | None = None
    """Replaces `vaccination.booster_interval`."""
    dose_before_insemination: Days | None = None
    """Replaces `vaccination.before_insemination`."""


Timeline = dict[Name, Name]
"""Days, dates or milestones, and the strategies that begin then."""


class Trial(Section):
    lead_in: Timeline | Name
    """The timetable before `start`, or the name of a scenario that is followed until then."""
    start: Name
    """The day, date or milestone on which the strategy begins."""
