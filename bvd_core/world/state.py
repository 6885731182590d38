"""What a run consists of. Times are days since the start; a timer that is not set is `NEVER`.

Indices are unsigned where they can be, which spares Numba's handling of negative ones.
"""

import math
from typing import Annotated, Any, NamedTuple, TypeAlias

from .codes import Group, Health
from .parameters import Control, Model
from .records import Byte, Float32, Int32, UInt32, UInt64

NEVER = math.inf
NOBODY = 0
"""The number that no animal has."""

WEEK = 7.0
"""The stretch of time whose due animals are found in one scan. It changes no result."""
NO_TAG = 255
TAG_BLOCK = 64
AGENDA_BUCKETS = 1024

Array: TypeAlias = Any


class Stream:
    """The state of an SFC64 random number generator."""

    a: UInt64
    b: UInt64
    c: UInt64
    counter: UInt64


class Animal:
    """One cache line. Overwriting a timer cancels its event, and timers travel with a sale."""

    born: float
    breeding_due: float
    exit_due: float
    health_due: float
    test_due: float
    dose_due: float
    number: UInt32
    age_at_conception: Float32
    health: Byte
    stage: Byte
    foetus: Byte
    calvings_left: Byte
    exit_cause: Byte
    next_test: Byte
    breeding_dose: Byte
    has_calved: bool


class Papers:
    """What is seldom read of an animal."""

    dam: UInt32
    age_when_cleared: Float32
    positive: bool
    marked: bool
    marker_vaccinated: bool


class Farm:
    """A herd. Its animals lie, with gaps, in the slots from `first_slot` to `end_slot`."""

    stream: Stream
    next_infection: float
    infection_rate: float
    first_slot: Int32
    end_slot: Int32
    first_vacancy: UInt32  # `end_slot` if there is none
    size: Int32
    by_health: Annotated[list[Int32], len(Health)]
    by_group: Annotated[list[Int32], len(Group)]
    rate_since: float
    hazard_left: float
    next_victim: float  # its place among the susceptibles, as a fraction
    closed_until: float
    vaccination_visit_until: float
    index: Int32
    quota: Int32
    offers: Int32
    demand: Int32


class Region:
    stream: Stream
    now: float
    markets_held: int
    next_screening: float
    log_interval: float
    log_row: UInt32
    slots_used: int
    last_number: UInt32
    positive_dams: int
    crowded_farm: int
    events: int
    recording: bool
    journal_length: int


class PositiveDam:
    number: UInt32
    day: float


class Entry:
    """A line of the journal, with the animal's state as the event found it."""

    day: float
    farm: Int32
    other_farm: Int32
    animal: UInt32
    other_animal: UInt32
    age: Float32
    event: Byte
    detail: Byte
    health: Byte
    foetus: Byte
    female: bool
    outcome: bool


class Agenda:
    week_start: float
    filled_words: UInt64
    filled_buckets: Annotated[list[UInt64], AGENDA_BUCKETS // 64]
    first_in_bucket: Annotated[list[Int32], AGENDA_BUCKETS]


class Appointment:
    day: float
    following: Int32


class World(NamedTuple):
    """All that compiled code works on."""

    model: Model
    control: Control
    region: Region
    farms: Array
    farms_by_slot: Array
    log: Array  # the change of each `Tally` up to each logged time
    positive_dams: Array
    # One element a slot. A tag repeats one fact in a byte, for scanning 64 animals at a time.
    animals: Array
    papers: Array
    health_tags: Array
    group_tags: Array
    due_tags: Array
    ageing_tags: Array
    # Scratch space, which holds nothing between two calls.
    agenda: Agenda
    appointments: Array
    picked: Array
    market_order: Array
    journal: Array
