"""A farm's confirmed cases, the PI animals that tests have found, and so whether it is free."""

from ...world.codes import Finding, Health
from ...world.counts import Tally
from ...world.state import NEVER, Farm, World
from .. import log
from ..compiler.jit import inlined, rare
from ..scheduling.calls import reschedule_farm

DAYS_UNTIL_FREE = 290.0  # by then every foetus that the last case could infect is born


@inlined
def is_case(world: World, slot: int) -> bool:
    is_pi: bool = world.animals[slot].health == Health.PI
    return is_pi and world.papers[slot].finding != Finding.NONE


@rare
def add(world: World, farm: Farm) -> None:
    farm.cases, farm.free_from = farm.cases + 1, NEVER
    reschedule_farm(farm)
    if not farm.is_not_free:
        _set_status(world, farm, True)
        log.count(world, Tally.FARMS_NEWLY_FOUND, 1)


@rare
def note_arrival(world: World) -> None:
    """On a farm that is not free."""
    log.count(world, Tally.ANIMALS_NOT_FREE, 1)


@rare
def note_departure(world: World, farm: Farm, slot: int, now: float) -> None:
    """From such a farm."""
    log.count(world, Tally.ANIMALS_NOT_FREE, -1)
    if is_case(world, slot):
        farm.cases -= 1
        if farm.cases == 0:
            farm.free_from = now + DAYS_UNTIL_FREE
            reschedule_farm(farm)


@inlined
def declare_free(world: World, farm: Farm) -> None:
    farm.free_from = NEVER
    _set_status(world, farm, False)


@inlined
def _set_status(world: World, farm: Farm, is_not_free: bool) -> None:
    farm.is_not_free, change = is_not_free, 1 if is_not_free else -1
    log.count(world, Tally.FARMS_NOT_FREE, change)
    log.count(world, Tally.ANIMALS_NOT_FREE, change * farm.size)
