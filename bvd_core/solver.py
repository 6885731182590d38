"""The order of events, exact and in continuous time.

1. Hold what is due region-wide at this instant: the young calf window, then the market.
2. Up to the next such instant, or the end of the week, farms do not affect each other.
   One scan of the tags finds all animals with a timer in this week.
3. Take the farms one at a time. Put a farm's due animals on the agenda, and keep acting on
   whichever comes first: the top of the agenda, or the herd's next infection.
4. Regroup the animals that have passed an age limit, and go back to 1.

The solver can return between any two events and go on later with the same result.
"""

import math

from .machinery import agenda, groups, herd, log, marks
from .machinery.intrinsics import prefetch
from .machinery.jit import entry_point, inlined, outlined
from .machinery.tags import pick_tagged, unsigned, week_tag
from .rules import arrivals, breeding, infection, market, testing, vaccination
from .world.codes import Stage
from .world.parameters import Introduction
from .world.state import WEEK, Farm, World

NO_FARM = -1
_LOOK_AHEAD = 16


@entry_point
def stock_region(world: World) -> None:
    for index in range(len(world.farms)):
        arrivals.stock_farm(world, world.farms[index])


@entry_point
def introduce(world: World, animal: Introduction) -> None:
    log.turn_to_instant(world, world.region.now)
    arrivals.introduce(world, animal, world.region.now)


@entry_point
def advance(world: World, until: float, inclusive: bool) -> bool:
    """Simulate all that happens before `until`; if inclusive, its region-wide events too.

    False means that the caller must first empty the journal or enlarge the crowded farm.
    """
    region = world.region
    region.crowded_farm = NO_FARM
    while region.now < until or inclusive:
        if log.journal_is_full(world):
            return False
        _hold_instant(world, region.now)
        if region.now == until:
            break
        week_start = math.floor(region.now / WEEK) * WEEK
        stop = min(min(until, week_start + WEEK), min(_next_market(world), region.next_screening))
        world.agenda.week_start = week_start
        if not _advance_farms(world, week_tag(week_start), stop):
            agenda.clear(world.agenda)
            return False
        groups.regroup_the_aged(world, week_tag(week_start), stop)
        region.now = stop
    return True


@inlined
def _next_market(world: World) -> float:
    return (world.region.markets_held + 1) * world.model.market.period


@inlined
def _hold_instant(world: World, now: float) -> None:
    log.turn_to_instant(world, now)
    if now == world.region.next_screening:
        testing.screen_region(world, now)
        world.region.next_screening += world.control.screening.period
    if now == _next_market(world):
        marks.write_out_if_fuller(world, 0.25)
        market.hold_market(world, now)
        world.region.markets_held += 1


@outlined
def _advance_farms(world: World, week: int, stop: float) -> bool:
    picked, taken = world.picked, 0
    due_count = pick_tagged(world.due_tags, world.region.slots_used, week, picked)
    order = world.farms_by_slot
    for position in range(len(order)):
        farm = world.farms[order[position]]
        following = world.farms[order[min(position + 1, len(order) - 1)]]
        herd.fetch_vacancy(world, following)
        _fetch_likely_victim(world, following, stop)
        while taken < due_count and picked[taken] < farm.end_slot:
            herd.fetch(world, picked[taken + _LOOK_AHEAD])
            slot = picked[taken]
            _enter(world, farm, slot, herd.next_due(world.animals[slot]), stop)
            taken += 1
        if not _advance_farm(world, farm, stop, taken + _LOOK_AHEAD, due_count):
            return False
    return True


@inlined
def _advance_farm(world: World, farm: Farm, stop: float, ahead: int, due_count: int) -> bool:
    while True:
        place = 0 if agenda.is_empty(world.agenda) else unsigned(agenda.first(world.agenda))
        now = stop if agenda.is_empty(world.agenda) else world.appointments[place].day
        infects = farm.next_infection < now
        if now == stop and not infects:
            return True
        if log.journal_is_full(world):
            return False
        if infects:
            now = farm.next_infection
            slot = unsigned(infection.next_victim(world, farm))
            if herd.next_due(world.animals[slot]) < stop:
                agenda.remove(world.agenda, world.appointments, slot - farm.first_slot)
            log.turn_to_animal_event(world, now)
            infection.transmit(world, farm, slot, now)
        else:
            slot = unsigned(farm.first_slot + place)
            if herd.is_full(farm) and world.animals[slot].stage == Stage.PREGNANT:
                world.region.crowded_farm = farm.index
                return False
            agenda.remove(world.agenda, world.appointments, place)
            log.turn_to_animal_event(world, now)
            _act_on_timer(world, farm, slot, now, stop)
        if not herd.is_vacant(world, slot):
            _enter(world, farm, slot, herd.reschedule(world, slot), stop)
        infection.follow_herd(world.model.infection, farm, now)
        if infects:
            _fetch_likely_victim(world, farm, stop)
        world.region.events += 1
        # Memory is the bottleneck: fetch the next farms' animals while working on this one's.
        ahead = min(ahead + 1, due_count)
        prefetch(world.animals, world.picked[ahead])


@inlined
def _act_on_timer(world: World, farm: Farm, slot: int, now: float, stop: float) -> None:
    """A dose goes before the end of protection, so a booster renews it without a gap."""
    animal = world.animals[slot]
    if animal.test_due == now:
        testing.take_due_test(world, farm, slot, now)
    elif animal.breeding_due == now:
        calf = breeding.advance_cycle(world, farm, slot, now)
        if calf != breeding.NO_CALF:
            _enter(world, farm, calf, herd.reschedule(world, calf), stop)
    elif animal.exit_due == now:
        herd.remove(world, farm, slot, animal.exit_cause, now)
    elif animal.dose_due == now:
        vaccination.give_dose(world, farm, slot, now)
    else:
        infection.end_health_state(world, farm, slot)


@inlined
def _fetch_likely_victim(world: World, farm: Farm, stop: float) -> None:
    if farm.next_infection < stop:
        prefetch(world.animals, infection.next_victim(world, farm))


@inlined
def _enter(world: World, farm: Farm, slot: int, due: float, stop: float) -> None:
    if due < stop:
        agenda.add(world.agenda, world.appointments, unsigned(slot - farm.first_slot), due)
