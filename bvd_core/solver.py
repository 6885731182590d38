"""The order of events, exact and in continuous time.

1. Hold what is due region-wide at this instant: tracing, rounds of surveillance, recorded moves,
   the market, and the renewal of the force from other farms.
2. Up to the next such instant, or the end of the week, farms do not affect each other, except
   where a positive calf's dam lives elsewhere. Those pairs of farms go ahead, in order of time.
3. One scan of the keys finds all animals with a timer in this week. Take the farms one at a time.
   Put a farm's due animals on the agenda, and keep acting on whichever comes first: the top of
   the agenda, the farm's next infection, or a call that concerns the whole farm.
4. Regroup the animals that have passed an age limit, unless only moves follow. Go back to 1.

The solver can return between any two events and go on later with the same result.
"""

import math

from .machinery import log, trade_register
from .machinery.compiler.intrinsics import prefetch, prefetch_farm
from .machinery.compiler.jit import entry_point, inlined, outlined, rare
from .machinery.compiler.world_pointer import by_reference
from .machinery.herd import cases, positive_dams, roster
from .machinery.herd.slot_keys import pick_matching, week_key
from .machinery.lookups import control_of
from .machinery.scheduling import agenda, separated_calves
from .machinery.scheduling.calls import reschedule_farm
from .rules.biology import ageing, breeding, contacts, infection, transmission
from .rules.control import post_mortem, rounds, searches, testing, tracing, vaccination
from .rules.trade import arrivals, market, movements
from .world.codes import Health, Stage
from .world.parameters import Introduction
from .world.state import WEEK, Farm, Separation, World

NO_FARM = -1
_LOOK_AHEAD = 32


@entry_point
def stock_region(state: World) -> None:
    world = by_reference(state)
    for index in range(len(world.farms)):
        arrivals.stock_farm(world, world.farms[index])


@entry_point
def introduce(state: World, animal: Introduction) -> None:
    world = by_reference(state)
    log.turn_to_instant(world, world.region.now)
    arrivals.introduce(world, animal, world.region.now)


@entry_point
def advance(state: World, until: float, inclusive: bool) -> bool:
    """Simulate all that happens before `until`; if inclusive, its region-wide events too.

    False means that the caller must first empty the journal, renew the register of trades, or
    enlarge the crowded farm.
    """
    world = by_reference(state)
    region = world.region
    region.crowded_farm = NO_FARM
    while region.now < until or inclusive:
        if log.journal_is_full(world) or not _hold_instant(world, region.now):
            return False
        if region.now == until:
            break
        week_start = math.floor(region.now / WEEK) * WEEK
        week, week_end = week_key(week_start), week_start + WEEK
        groups_needed = min(min(until, week_end), min(_next_market(world), region.next_round))
        stop = min(groups_needed, region.next_move_day)  # recorded moves go by age
        world.agenda.week_start = week_start
        if not (
            _test_calves_apart(world, week, stop)
            and _advance_farms(world, 0, len(world.farms), week, stop)
        ):
            agenda.clear(world.agenda)
            return False
        if stop == groups_needed:
            ageing.regroup_the_aged(world, week, stop, stop == week_end)
        region.now = stop
    return True


@inlined
def _next_market(world: World) -> float:
    return (world.region.markets_held + 1) * world.model.market.period


@inlined
def _hold_instant(world: World, now: float) -> bool:
    region = world.region
    if trade_register.asks_for_room(world):
        return False
    log.turn_to_instant(world, now)
    if region.control_is_new:
        _begin_control(world, now)
    if now == region.next_tracing:
        tracing.trace_contacts(world, now)
    if now == region.next_round:
        rounds.hold(world, now)
    if now >= region.next_move_day and not movements.make_recorded_moves(world, now):
        return False
    if now == _next_market(world):
        positive_dams.write_out_if_fuller(world, 0.25)
        market.hold_market(world, now)
        region.markets_held += 1
    if now == region.next_renewal:
        contacts.renew_forces(world, now)
        region.next_renewal += WEEK
    return True


@outlined
def _begin_control(world: World, now: float) -> None:
    world.region.control_is_new = False
    rounds.begin(world, now)
    for index in range(len(world.farms)):
        searches.plan_sweep(world, world.farms[index], now)
        contacts.plan_outside_contact(world, world.farms[index], now)
        reschedule_farm(world.farms[index])


@outlined
def _test_calves_apart(world: World, week: int, stop: float) -> bool:
    if not world.region.tests_dams:
        return True
    calves, dams = separated_calves.list_until(world, stop)
    for i in range(calves):
        if not _test_calf_apart(world, world.calves_apart[i], dams, week):
            return False
    return True


@inlined
def _test_calf_apart(world: World, due: Separation, dams: int, week: int) -> bool:
    """Bring its farm and its dam's to the time of the test, if that can be positive."""
    calf, now, home = world.animals[due.slot], due.day, roster.position_of(world, due.slot)
    if not _advance_farms(world, home, home + 1, week, now):
        return False
    infected = calf.health == Health.PI or calf.health == Health.TI
    is_waiting = not roster.is_vacant(world, due.slot) and calf.test_due == now
    farm = world.farms[world.farms_by_slot[home]]
    if not (is_waiting and (infected or control_of(world, farm).testing.specificity < 1.0)):
        return True
    dam = world.papers[due.slot].dam
    slot = separated_calves.listed_dam(world, dams, dam)
    away = home if slot == separated_calves.NOT_FOUND else roster.position_of(world, slot)
    if away == home:
        return True
    if not _advance_farms(world, away, away + 1, week, now) or log.journal_is_full(world):
        return False
    if not roster.is_vacant(world, slot) and world.animals[slot].number == dam:
        log.turn_to_animal_event(world, now)
        testing.take_due_test(world, farm, due.slot, now)
        roster.reschedule(world, due.slot)
        if farm.dam_to_test == dam:
            searches.test_dam(world, world.farms[world.farms_by_slot[away]], dam, now)
    return True


@outlined
def _advance_farms(world: World, first: int, end: int, week: int, stop: float) -> bool:
    """Those at these positions of `farms_by_slot`."""
    picked, taken, order = world.picked, 0, world.farms_by_slot
    slots = world.farms[order[first]].first_slot, world.farms[order[end - 1]].end_slot
    due_count = pick_matching(world.due_keys, slots[0], slots[1], week, picked)
    for position in range(first, end):
        farm = world.farms[order[position]]
        following = world.farms[order[min(position + 1, end - 1)]]
        prefetch_farm(world.farms, order[min(position + 3, end - 1)])
        roster.fetch_herds(following)
        _fetch_likely_victim(world, following, stop)
        while taken < due_count and picked[taken] < farm.end_slot:
            roster.fetch(world, picked[taken + _LOOK_AHEAD])
            slot = picked[taken]
            if len(world.plans):  # for its event, and for a calf
                prefetch(world.plans, slot)
                prefetch(world.plans, farm.first_vacancy)
            _enter(world, farm, slot, roster.next_due(world.animals[slot]), stop)
            taken += 1
        if picked[taken] < following.end_slot:
            roster.fetch_vacancy(world, following)
        if not _advance_farm(world, farm, stop):
            return False
    return True


@inlined
def _advance_farm(world: World, farm: Farm, stop: float) -> bool:
    while True:
        place = 0 if agenda.is_empty(world.agenda) else agenda.first(world.agenda)
        now = stop if agenda.is_empty(world.agenda) else world.appointments[place].day
        infects = farm.next_infection < now
        is_called = farm.next_call < stop and farm.next_call <= min(now, farm.next_infection)
        if now == stop and not infects and not is_called:
            return True
        if log.journal_is_full(world):
            return False
        if is_called:
            _answer_call(world, farm, stop)
            continue
        if infects:
            now = farm.next_infection
            slot = transmission.next_victim(world, farm)
            if roster.next_due(world.animals[slot]) < stop:
                agenda.remove(world.agenda, world.appointments, slot - farm.first_slot)
            log.turn_to_animal_event(world, now)
            infection.transmit(world, farm, slot, now)
        else:
            slot = farm.first_slot + place
            if roster.is_full(farm) and world.animals[slot].stage == Stage.PREGNANT:
                world.region.crowded_farm = farm.index
                return False
            agenda.remove(world.agenda, world.appointments, place)
            log.turn_to_animal_event(world, now)
            _act_on_timer(world, farm, slot, now, stop)
        if not roster.is_vacant(world, slot):
            _enter(world, farm, slot, roster.reschedule(world, slot), stop)
        infection.follow_herd(world, farm, now)
        if infects:
            _fetch_likely_victim(world, farm, stop)
        world.region.events += 1


@inlined
def _act_on_timer(world: World, farm: Farm, slot: int, now: float, stop: float) -> None:
    """A dose goes before the end of protection, so a booster renews it without a gap."""
    animal = world.animals[slot]
    if animal.test_due == now:
        testing.take_due_test(world, farm, slot, now)
    elif animal.breeding_due == now:
        calf = breeding.advance_cycle(world, farm, slot, now)
        if calf != breeding.NO_CALF:
            _enter(world, farm, calf, roster.reschedule(world, calf), stop)
    elif animal.exit_due == now:
        post_mortem.examine_death(world, farm, slot, now)
        roster.remove(world, farm, slot, animal.exit_cause, now)
    elif animal.dose_due == now:
        vaccination.give_dose(world, farm, slot, now)
    else:
        infection.end_health_state(world, farm, slot)


@rare
def _answer_call(world: World, farm: Farm, stop: float) -> None:
    """It may change the timers of any animal, so the agenda is drawn up anew."""
    now = farm.next_call
    log.turn_to_animal_event(world, now)
    if farm.follow_up_due == now:
        searches.follow_up(world, farm, now)
    elif farm.sweep_due == now:
        searches.sweep(world, farm, now)
    elif farm.free_from == now:
        cases.declare_free(world, farm)
    elif farm.outside_contact_due == now:
        contacts.meet_outside_contact(world, farm, now)
    else:
        rounds.answer_call(world, farm, now)
    reschedule_farm(farm)
    agenda.clear(world.agenda)
    for slot in range(farm.first_slot, farm.end_slot):
        if world.due_keys[slot] == week_key(now):
            _enter(world, farm, slot, roster.next_due(world.animals[slot]), stop)


@inlined
def _fetch_likely_victim(world: World, farm: Farm, stop: float) -> None:
    if farm.next_infection < stop:
        prefetch(world.animals, transmission.next_victim(world, farm))


@inlined
def _enter(world: World, farm: Farm, slot: int, due: float, stop: float) -> None:
    if due < stop:
        agenda.add(world.agenda, world.appointments, slot - farm.first_slot, due)
