"""Rough needs of a run. They size tasks and chunks and inform a dry run; no result uses them."""

from bvd_core.world.codes import Health
from bvd_core.world.counts import Tally
from bvd_core.world.spec import Setup

_SECONDS_PER_ANIMAL_DAY = 0.9e-9
_SECONDS_PER_DAY = 0.2e-6
_SECONDS_PER_BRANCH = 0.002
_SECONDS_TO_STOCK_AN_ANIMAL = 0.3e-6
_BYTES_PER_ANIMAL = 100
_BYTES_TO_COMPILE = 700_000_000  # any worker may have to, and does not give all of it back
_BYTES_AFTER_COMPILING = 550_000_000
_STORED_BYTES_PER_VALUE = 0.8
_STORED_BYTES_PER_FARM_VALUE = 0.3


def seconds(setup: Setup, days: float, branches: int = 1) -> float:
    per_day = setup.animals * _SECONDS_PER_ANIMAL_DAY + _SECONDS_PER_DAY
    return days * per_day + branches * _SECONDS_PER_BRANCH


def seconds_to_stock(setup: Setup) -> float:
    return setup.animals * _SECONDS_TO_STOCK_AN_ANIMAL


def worker_bytes(setup: Setup, forks: bool) -> int:
    """With forks, a worker also keeps about two snapshots."""
    state = setup.animals * _BYTES_PER_ANIMAL + 2 * 4 * _farm_values(setup)
    return max(_BYTES_TO_COMPILE, _BYTES_AFTER_COMPILING + state * (3 if forks else 1))


def stored_bytes(setup: Setup) -> float:
    values = len(setup.logged_days) * len(Tally)
    return values * _STORED_BYTES_PER_VALUE + _farm_values(setup) * _STORED_BYTES_PER_FARM_VALUE


def _farm_values(setup: Setup) -> int:
    return len(setup.logged_days) * setup.farms * len(Health) if setup.record_farms else 0
