"""Control measures, and the strategies that use them."""

from collections.abc import Iterable

from .base import Count, Days, Name, Period, Probability, Section, Triangular, Uniform
from .model import Table, rising_from_zero


class Testing(Section):
    sensitivity: Probability
    specificity: Probability
    ear_tag_age: Triangular
    ear_tag_removal_delay: Uniform
    retest_share: Probability
    retest_window: Days
    blood_removal_delay: Uniform


class Quarantine(Section):
    days: Days


class SampleSize(Section):
    from_herd_size: Count
    animals: Count


class Screening(Section):
    age: Uniform
    sample_sizes: Table[SampleSize]
    sensitivity: Probability
    specificity: Probability

    def problems(self) -> Iterable[str]:
        herds = [row.from_herd_size for row in self.sample_sizes]
        return rising_from_zero("sample_sizes.from_herd_size", herds)


class Vaccination(Section):
    efficacy: Probability
    protection: Days
    calf_age: Days
    before_insemination: Days
    booster_interval: Period
    visit_interval: Days


class Strategy(Section):
    """What is not given comes from the strategy named by `like`, and otherwise is off."""

    description: str = ""
    like: Name | None = None
    ear_tag: bool = False
    test_before_trade: bool | None = None  # None: wherever the ear tag is
    quarantine: bool = False
    quarantine_bans_buying: bool = False
    vaccination: bool = False
    marker_vaccine: bool = False
    young_calf_window: Period | None = None

    # These replace the general value while the strategy is in force.
    test_sensitivity: Probability | None = None
    retest_window: Days | None = None
    quarantine_days: Days | None = None
    vaccine_efficacy: Probability | None = None
    vaccine_protection: Days | None = None
    booster_interval: Period | None = None
    dose_before_insemination: Days | None = None


Timeline = dict[Name, Name]
"""Days or milestones, and the strategies that begin then."""


class Trial(Section):
    lead_in: Timeline
    start: Name
