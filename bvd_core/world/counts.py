"""The one table of what a run counts. The store, the statistics and the fits all follow it."""

from collections.abc import Mapping
from enum import Enum, IntEnum
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from .codes import Assay, Exit, Health


class Kind(Enum):
    STOCK = "stock"  # how many there are at a logged time; rules count its changes
    FLOW = "flow"  # how many there were since the previous logged time


class Count(NamedTuple):
    kind: Kind
    description: str
    units: str
    visible: bool  # to an authority, which sees test results and registers but not the virus
    percent_of: str  # another count, "animals" or "farms"


def stock(description: str, units: str, *, visible: bool = False, of: str = "animals") -> Count:
    return Count(Kind.STOCK, description, units, visible, of)


def flow(description: str, units: str, *, visible: bool = False, of: str = "animals") -> Count:
    return Count(Kind.FLOW, description, units, visible, of)


class _Table(IntEnum):
    """Each entry is a column of the log, and has the fields of `Count`."""

    kind: Kind
    description: str
    units: str
    visible: bool
    percent_of: str

    def __new__(cls, *fields: object) -> Self:
        entry = int.__new__(cls, len(cls.__members__))
        entry._value_ = int(entry)
        vars(entry).update(zip(Count._fields, fields, strict=True))
        return entry

    @property
    def variable(self) -> str:
        """Its name in a store."""
        return self.name.lower()


class Tally(_Table):
    SUSCEPTIBLE = stock("Susceptible animals (S)", "animals")
    TRANSIENTLY_INFECTED = stock("Transiently infected animals (TI)", "animals")
    PERSISTENTLY_INFECTED = stock("Persistently infected animals (PI)", "animals")
    RECOVERED = stock("Animals that are immune for life (R)", "animals")
    MATERNALLY_PROTECTED = stock("Calves protected by maternal antibodies (M)", "animals")
    VACCINATED = stock("Animals protected by vaccine (V)", "animals")
    PI_PREGNANCIES = stock("Dams that carry a PI foetus", "animals")
    FARMS_WITH_PI = stock("Farms with at least one PI animal", "farms", of="farms")
    FARMS_QUARANTINED = stock("Farms under quarantine", "farms", visible=True, of="farms")
    FARMS_NOT_FREE = stock(
        "Farms from the detection of a PI until 290 days after the last detected one has left",
        "farms",
        visible=True,
        of="farms",
    )
    ANIMALS_NOT_FREE = stock("Animals on farms that are not free", "animals", visible=True)
    STRATEGY_IN_FORCE = stock(
        "0 under the scenario's dated strategy, n under the n-th that its switches lead to", "1"
    )

    BIRTHS = flow("Live births", "animals", visible=True)
    PI_BIRTHS = flow("Live births of PI calves", "animals", of="births")
    INFECTIONS = flow("Infections by any route", "infections")
    ABORTIONS = flow("Abortions for any reason", "abortions", of="births")
    DEATHS = flow("Deaths for any reason", "animals", visible=True)
    SLAUGHTERED = flow("Animals slaughtered for any reason", "animals", visible=True)
    FARM_MOVES = flow("Moves from one farm to another", "animals", visible=True)
    IMPORTS = flow("Imported and introduced animals", "animals", visible=True)
    EAR_TAG_TESTS = flow("Ear-tag tests for the virus", "tests", visible=True)
    BLOOD_TESTS = flow("Blood tests for the virus", "tests", visible=True)
    POST_MORTEM_TESTS = flow("Virus tests of dead animals and foetuses", "tests", visible=True)
    ANTIBODY_TESTS = flow("Antibody tests of young stock", "tests", visible=True)
    CONFIRMATION_TESTS = flow("Second antibody tests of reactors", "tests", visible=True)
    MILK_TESTS = flow("Antibody tests of bulk milk", "tests", visible=True)
    VACCINE_DOSES = flow("Doses of vaccine", "doses", visible=True)
    TEST_REMOVALS = flow("Animals slaughtered after a positive test", "animals", visible=True)
    BVD_ABORTIONS = flow("Abortions caused by BVD", "abortions", of="births")
    BVD_DEATHS = flow("Deaths of PI animals, and of calves from an infection", "animals")
    MALFORMED_CALVES = flow(
        "Calves put down at birth, neither births nor deaths", "animals", of="births"
    )
    TESTING_VISITS = flow(
        "Visits for a retest, a sample or a whole herd's test", "visits", visible=True
    )
    VACCINATION_VISITS = flow("Visits to vaccinate", "visits", visible=True)
    PI_FOUND = flow(
        "PI animals at their first positive virus test", "animals", visible=True, of="births"
    )
    FARMS_FOUND = flow(
        "Farms at their first detection of a PI in the calendar year",
        "farms",
        visible=True,
        of="farms",
    )
    FARMS_NEWLY_FOUND = flow(
        "Farms that were free until a detected PI", "farms", visible=True, of="farms"
    )
    FARMS_SURVEYED = flow(
        "Farms at their first ear tag, sample or bulk milk test in the calendar year",
        "farms",
        visible=True,
        of="farms",
    )
    FARMS_TRACED = flow(
        "Farms traced as contacts after a detection", "farms", visible=True, of="farms"
    )
    FALSE_ALARMS = flow(
        "Herd tests that a sample set off and that found no virus",
        "farms",
        visible=True,
        of="farms",
    )
    TROJAN_BIRTHS = flow("PI calves that were infected on another farm", "animals", of="pi_births")
    NEIGHBOUR_INFECTIONS = flow("Infections from a neighbouring farm", "infections")
    CONTACT_INFECTIONS = flow("Infections from a partner of an open farm", "infections")
    OUTSIDE_INFECTIONS = flow("Infections by a contact from outside", "infections")
    MOVES_BLOCKED = flow("Recorded moves and sales of flows that control stopped", "animals")
    MOVES_MISSED = flow("Recorded moves between farms that lacked an animal", "animals")
    OUTSIDE_MOVES_MISSED = flow("Recorded imports and exits that did not happen", "animals")
    MOVES_WITHOUT_BUYER = flow("Sales and imports of flows that found no buyer", "animals")
    EXPORTS = flow("Animals that flows export, which also count as slaughtered", "animals")
    QUOTA_IMPORTS = flow("Imports that only fill a farm's quota", "animals", of="births")
    SURPLUS_SLAUGHTERED = flow("Animals slaughtered only for lack of room", "animals", of="births")
    SPARE_HEIFERS = flow("Heifers slaughtered since no herd needs them", "animals", of="births")


def _by_code(codes: type[IntEnum], tallies: Mapping[IntEnum, int]) -> NDArray[np.int64]:
    """A look-up for compiled code. A code that has no count fails here, on import."""
    return np.array([tallies[code] for code in codes], np.int64)


NO_COUNT = -1
STOCKS = [tally for tally in Tally if tally.kind is Kind.STOCK]
ANIMALS_BY_HEALTH = _by_code(
    Health,
    {
        Health.S: Tally.SUSCEPTIBLE,
        Health.TI: Tally.TRANSIENTLY_INFECTED,
        Health.PI: Tally.PERSISTENTLY_INFECTED,
        Health.R: Tally.RECOVERED,
        Health.M: Tally.MATERNALLY_PROTECTED,
        Health.V: Tally.VACCINATED,
    },
)
TESTS_BY_ASSAY = _by_code(
    Assay,
    {
        Assay.EAR_TAG: Tally.EAR_TAG_TESTS,
        Assay.BLOOD: Tally.BLOOD_TESTS,
        Assay.ANTIBODY: Tally.ANTIBODY_TESTS,
        Assay.CONFIRMATION: Tally.CONFIRMATION_TESTS,
        Assay.POST_MORTEM: Tally.POST_MORTEM_TESTS,
        Assay.ABORTED_FOETUS: Tally.POST_MORTEM_TESTS,
    },
)
# Besides `DEATHS` or `SLAUGHTERED`.
EXITS_BY_CAUSE = _by_code(
    Exit,
    {
        **dict.fromkeys(Exit, NO_COUNT),
        Exit.PI_DEATH: Tally.BVD_DEATHS,
        Exit.TI_DEATH: Tally.BVD_DEATHS,
        Exit.POSITIVE_TEST: Tally.TEST_REMOVALS,
        Exit.SURPLUS: Tally.SURPLUS_SLAUGHTERED,
        Exit.SPARE_HEIFER: Tally.SPARE_HEIFERS,
        Exit.EXPORT: Tally.EXPORTS,
    },
)
