"""Bookkeeping: animals enter, change and leave through here, so counts and keys stay true."""

from ...world.codes import BreedingDose, Event, Exit, Finding, Foetus, Health, Stage, Tag
from ...world.counts import ANIMALS_BY_HEALTH, EXITS_BY_CAUSE, NO_COUNT, Tally
from ...world.state import NEVER, NO_KEY, NOBODY, NOT_DRAWN, OUTSIDE, Animal, Farm, World
from .. import log
from ..compiler.intrinsics import prefetch
from ..compiler.jit import inlined
from ..scheduling import separated_calves
from . import cases, groups
from .slot_keys import health_key, herd_in, nth_matching, week_key

_LARGEST_NUMBER = 2**32 - 1


@inlined
def next_due(animal: Animal) -> float:
    return min(
        min(animal.breeding_due, animal.exit_due),
        min(min(animal.health_due, animal.test_due), animal.dose_due),
    )


@inlined
def reschedule(world: World, slot: int) -> float:
    """Take note of an animal's changed timers, and return the first of them."""
    due = next_due(world.animals[slot])
    world.due_keys[slot] = week_key(due)
    return due


@inlined
def fetch(world: World, slot: int) -> None:
    """Start loading what an event of this animal will touch."""
    prefetch(world.animals, slot)
    prefetch(world.health_keys, slot)
    prefetch(world.group_keys, slot)


@inlined
def fetch_vacancy(world: World, farm: Farm) -> None:
    """Start loading the slot that the farm's next newcomer will take."""
    prefetch(world.animals, farm.first_vacancy)
    prefetch(world.papers, farm.first_vacancy)


@inlined
def fetch_herds(farm: Farm) -> None:
    if farm.split:
        prefetch(farm.herds, 0)
        prefetch(farm.herds, len(farm.herds) - 1)


@inlined
def is_vacant(world: World, slot: int) -> bool:
    vacant: bool = world.health_keys[slot] == NO_KEY
    return vacant


@inlined
def is_full(farm: Farm) -> bool:
    return farm.size == farm.end_slot - farm.first_slot


@inlined
def create(world: World, farm: Farm, born: float, female: bool, health: int) -> int:
    """Write a new animal without timers to the first vacancy. It counts once it is admitted."""
    slot = farm.first_vacancy
    animal, papers = world.animals[slot], world.papers[slot]
    world.region.last_number = world.region.last_number % _LARGEST_NUMBER + 1
    animal.number, animal.born, animal.health = world.region.last_number, born, health
    animal.stage, animal.foetus = Stage.OPEN if female else Stage.MALE, Foetus.NONE
    animal.calvings_left, animal.has_calved = 0, False
    animal.breeding_dose, animal.tag = BreedingDose.NOT_PLANNED, Tag.NONE
    animal.breeding_due, animal.exit_due, animal.health_due = NEVER, NEVER, NEVER
    animal.test_due, animal.dose_due = NEVER, NEVER
    papers.dam, papers.age_when_cleared = NOBODY, 0.0
    papers.foetus_infected_on, papers.finding = OUTSIDE, Finding.NONE
    papers.positive, papers.marked, papers.marker_vaccinated = False, False, False
    if len(world.plans):
        plans = world.plans[slot]
        plans.season, plans.luck, plans.sold_by = NOT_DRAWN, NOT_DRAWN, 0
    return slot


@inlined
def admit(world: World, farm: Farm, slot: int, now: float) -> None:
    animal = world.animals[slot]
    farm.size += 1
    if farm.is_not_free:
        cases.note_arrival(world)
    _count_health(world, farm, animal.health, 1)
    world.health_keys[slot] = animal.health
    groups.join(world, farm, slot, now)
    if farm.split:
        _enter_herd(world, farm, slot, groups.herd_of(world, farm, slot, now))
    full = is_full(farm)
    farm.first_vacancy = (
        farm.end_slot if full else nth_matching(world.health_keys, slot + 1, NO_KEY, 0)
    )
    fetch_vacancy(world, farm)


@inlined
def move(world: World, seller: Farm, slot: int, buyer: Farm, now: float) -> int:
    """Return its slot at the buyer."""
    if world.region.recording:
        log.note(world, Event.MOVE, seller, slot, now).other_farm = buyer.index
    log.count(world, Tally.FARM_MOVES, 1)
    new_slot = buyer.first_vacancy
    world.animals[new_slot], world.papers[new_slot] = world.animals[slot], world.papers[slot]
    if len(world.plans):
        world.plans[new_slot] = world.plans[slot]
    _release(world, seller, slot, now)
    admit(world, buyer, new_slot, now)
    if cases.is_case(world, new_slot):  # sold after a false negative retest
        cases.add(world, buyer)
    reschedule(world, new_slot)
    separated_calves.note_move(world, seller, new_slot, now)
    return new_slot


@inlined
def rehouse(world: World, farm: Farm, slot: int, now: float) -> bool:
    """Put the animal in the herd that it belongs in. Return whether that is another herd."""
    if not farm.split:
        return False
    herd = groups.herd_of(world, farm, slot, now)
    if herd == herd_in(world.health_keys[slot]):
        return False
    _leave_herd(world, farm, slot)
    _enter_herd(world, farm, slot, herd)
    return True


@inlined
def nth_with_health(world: World, farm: Farm, health: int, n: int) -> int:
    """The slot of the farm's n-th animal in this state, counting from 0 through all herds."""
    herd = 0
    while farm.split and n >= farm.herds[herd].by_health[health]:
        n -= farm.herds[herd].by_health[health]
        herd += 1
    return nth_matching(world.health_keys, farm.first_slot, health_key(health, herd), n)


@inlined
def position_of(world: World, slot: int) -> int:
    """Where the farm that has this slot stands in `farms_by_slot`."""
    low, high = 0, len(world.farms) - 1
    while low < high:
        middle = (low + high) // 2
        if world.farms[world.farms_by_slot[middle]].end_slot <= slot:
            low = middle + 1
        else:
            high = middle
    return low


@inlined
def is_death(cause: int) -> bool:
    return (cause == Exit.CALF_DEATH) | (cause == Exit.PI_DEATH) | (cause == Exit.TI_DEATH)


@inlined
def remove(world: World, farm: Farm, slot: int, cause: int, now: float) -> None:
    """The animal dies or goes to slaughter."""
    if world.region.recording:
        log.note(world, Event.EXIT, farm, slot, now).detail = cause
    usual = Tally.DEATHS.value if is_death(cause) else Tally.SLAUGHTERED.value
    log.count(world, usual, 1)
    own = EXITS_BY_CAUSE[cause]
    log.count(world, max(own, 0), own != NO_COUNT)  # quicker than a branch that is hard to foresee
    set_foetus(world, world.animals[slot], Foetus.NONE)
    _release(world, farm, slot, now)


@inlined
def set_health(world: World, farm: Farm, slot: int, health: Health, until: float) -> None:
    animal = world.animals[slot]
    _count_health(world, farm, animal.health, -1)
    herd = 0
    if farm.split:
        herd = herd_in(world.health_keys[slot])
        farm.herds[herd].by_health[animal.health] -= 1
        farm.herds[herd].by_health[health.value] += 1
    animal.health, animal.health_due = health, until
    world.health_keys[slot] = health_key(animal.health, herd)
    _count_health(world, farm, animal.health, 1)


@inlined
def set_foetus(world: World, dam: Animal, foetus: int) -> None:
    if (foetus == Foetus.PI) != (dam.foetus == Foetus.PI):
        log.count(world, Tally.PI_PREGNANCIES, 1 if foetus == Foetus.PI else -1)
    dam.foetus = foetus


@inlined
def _count_health(world: World, farm: Farm, health: int, change: int) -> None:
    farm.by_health[health] += change
    log.count(world, ANIMALS_BY_HEALTH[health], change)
    if health == Health.PI:
        pi = farm.by_health[Health.PI]
        log.count(world, Tally.FARMS_WITH_PI, int(pi > 0) - int(pi - change > 0))


@inlined
def _enter_herd(world: World, farm: Farm, slot: int, herd: int) -> None:
    health = world.animals[slot].health
    farm.herds[herd].size += 1
    farm.herds[herd].by_health[health] += 1
    world.health_keys[slot] = health_key(health, herd)


@inlined
def _leave_herd(world: World, farm: Farm, slot: int) -> None:
    herd = farm.herds[herd_in(world.health_keys[slot])]
    herd.size -= 1
    herd.by_health[world.animals[slot].health] -= 1


@inlined
def _release(world: World, farm: Farm, slot: int, now: float) -> None:
    farm.size -= 1
    if farm.is_not_free:
        cases.note_departure(world, farm, slot, now)
    farm.first_vacancy = min(farm.first_vacancy, slot)
    prefetch(world.papers, farm.first_vacancy)
    _count_health(world, farm, world.animals[slot].health, -1)
    groups.leave(world, farm, slot)
    if farm.split:
        _leave_herd(world, farm, slot)
    world.health_keys[slot], world.due_keys[slot] = NO_KEY, NO_KEY
