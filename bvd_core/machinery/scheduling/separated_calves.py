"""Calves that wait for their ear tag on another farm than their dam's.

A dam test can link two farms between market days, which the solver must know beforehand. So a
move marks both animals. A mark may outlive its reason; the next listing drops it.
"""

from ...world.codes import Tag
from ...world.state import NO_KEY, NOBODY, Animal, Farm, World
from ..compiler.intrinsics import prefetch
from ..compiler.jit import inlined, outlined
from ..herd.groups import is_pregnant
from ..herd.slot_keys import pick_matching

SEPARATED = 1
NOT_FOUND = -1
_LOOK_AHEAD = 16
_ROUNDING = 1.0  # days: an age at conception has single precision


@inlined
def waits_for_tag(calf: Animal) -> bool:
    return calf.tag == Tag.DUE


@inlined
def may_have_waiting_calf(world: World, cow: Animal, now: float) -> bool:
    last_calving = cow.born + cow.age_at_conception + _ROUNDING
    if not is_pregnant(cow):
        last_calving += world.region.longest_gestation
    return cow.has_calved and now <= last_calving + world.region.longest_wait_for_a_tag


@inlined
def note_move(world: World, seller: Farm, slot: int, now: float) -> None:
    """The animal in this slot has just come from the seller."""
    animal = world.animals[slot]
    if waits_for_tag(animal) or may_have_waiting_calf(world, animal, now):
        _mark_kin(world, seller, slot)


@outlined
def _mark_kin(world: World, seller: Farm, slot: int) -> None:
    animal, dam = world.animals[slot], world.papers[slot].dam
    world.separated_keys[slot] = SEPARATED
    if animal.has_calved:
        for other in range(seller.first_slot, seller.end_slot):
            if world.papers[other].dam == animal.number:
                world.separated_keys[other] = SEPARATED
    left_behind = slot_on(world, seller, dam) if waits_for_tag(animal) else NOT_FOUND
    if left_behind != NOT_FOUND:
        world.separated_keys[left_behind] = SEPARATED


@outlined
def slot_on(world: World, farm: Farm, number: int) -> int:
    for slot in range(farm.first_slot, farm.end_slot):
        if world.animals[slot].number == number and world.health_keys[slot] != NO_KEY:
            return slot
    return NOT_FOUND


@outlined
def list_until(world: World, stop: float) -> tuple[int, int]:
    """List the calves whose tag is due before `stop`, by day, and the dams. Return how many."""
    calves, dams, now = 0, 0, world.region.now
    for i in range(
        pick_matching(world.separated_keys, 0, world.region.slots_used, SEPARATED, world.picked)
    ):
        prefetch(world.animals, world.picked[i + _LOOK_AHEAD])
        prefetch(world.health_keys, world.picked[i + _LOOK_AHEAD])
        slot = world.picked[i]
        animal, is_alive = world.animals[slot], world.health_keys[slot] != NO_KEY
        is_calf = is_alive and waits_for_tag(animal)
        is_dam = is_alive and may_have_waiting_calf(world, animal, now)
        if is_calf and animal.test_due < stop:
            _insert_calf(world, calves, slot)
            calves += 1
        if is_dam:
            world.dams_apart[dams].slot, world.dams_apart[dams].number = slot, animal.number
            dams += 1
        if not is_calf and not is_dam:
            world.separated_keys[slot] = NO_KEY
    return calves, dams


@inlined
def listed_dam(world: World, dams: int, number: int) -> int:
    for i in range(dams if number != NOBODY else 0):
        if world.dams_apart[i].number == number:
            return int(world.dams_apart[i].slot)
    return NOT_FOUND


@inlined
def _insert_calf(world: World, place: int, slot: int) -> None:
    calves, calf = world.calves_apart, world.animals[slot]
    while place > 0 and calves[place - 1].day > calf.test_due:
        calves[place] = calves[place - 1]
        place -= 1
    calves[place].day, calves[place].slot, calves[place].number = calf.test_due, slot, calf.number
