"""Animals that are not born in the run: the starting herds, imports and introduced animals."""

from ..machinery import draws, herd, log
from ..machinery.jit import inlined, outlined
from ..world.codes import Assay, Event, Foetus, Health, Tally
from ..world.parameters import Introduction, Shares
from ..world.state import Animal, Farm, Stream, World
from . import breeding, infection, lifetimes, testing


@outlined
def stock_farm(world: World, farm: Farm) -> None:
    rules, stream, healths = world.model.start, farm.stream, world.picked
    infection.draw_next_infection(farm, 0.0)
    seeded = draws.chance(stream, rules.seeded_farms)
    has_pi = False
    for i in range(farm.quota):
        healths[i] = _draw_health(stream, rules.seeded if seeded else rules.unseeded)
        has_pi |= healths[i] == Health.PI
    if seeded and not has_pi:
        healths[draws.below(stream, farm.quota)] = Health.PI
    for i in range(farm.quota):
        age, female = draws.triangular(stream, rules.age), draws.chance(stream, rules.female_share)
        slot = herd.create(world, farm, -age, female, healths[i])
        if female:
            _start_breeding(world, stream, world.animals[slot], age)
        else:
            lifetimes.plan_male_slaughter(world.model.lifetimes, stream, world.animals[slot], 0.0)
        _settle(world, farm, slot, 0.0)


@inlined
def _draw_health(stream: Stream, shares: Shares) -> Health:
    u = draws.fraction(stream)
    if u < shares.pi:
        return Health.PI
    if u < shares.pi + shares.ti:
        return Health.TI
    return Health.R if u < shares.pi + shares.ti + shares.r else Health.S


@inlined
def _start_breeding(world: World, stream: Stream, female: Animal, age: float) -> None:
    rules = world.model.start
    first_age = draws.triangular(stream, world.model.breeding.first_insemination_age)
    calvings = breeding.draw_calvings(world.model.breeding, stream)
    if age < first_age:
        female.calvings_left = calvings
        day = first_age - age + draws.uniform(stream, rules.breeding_delay)
        breeding.plan_insemination(world, female, day, 0.0)
    else:
        used = int((age - first_age) / rules.calving_interval)
        female.calvings_left, female.has_calved = max(calvings - used, 1), used > 0
        conceived = -draws.uniform(stream, rules.days_pregnant)
        breeding.carry_to_term(world, stream, female, conceived, 0.0)


@outlined
def import_heifer(world: World, farm: Farm, pi_share: float, ti_share: float, now: float) -> None:
    """Bring a pregnant heifer from outside, unless her test before trade is positive."""
    model, stream = world.model, farm.stream
    u = draws.fraction(stream)
    health = Health.PI if u < pi_share else Health.TI if u < pi_share + ti_share else Health.S
    conceived = now - draws.uniform(stream, model.market.imports.days_pregnant)
    born = conceived - draws.triangular(stream, model.breeding.first_insemination_age)
    slot = herd.create(world, farm, born, True, health)
    heifer = world.animals[slot]
    if world.control.test_before_trade:
        positive = testing.finds_virus(world.control.testing, stream, heifer.health)
        testing.book_test(world, farm, slot, Assay.BLOOD, positive, now)
        if positive:
            return
    heifer.calvings_left = breeding.draw_calvings(model.breeding, stream)
    breeding.carry_to_term(world, stream, heifer, conceived, now)
    _settle(world, farm, slot, now)
    _book_arrival(world, Event.IMPORT, farm, slot, now)


@outlined
def introduce(world: World, given: Introduction, now: float) -> None:
    rules, farm = world.model.breeding, world.farms[given.farm]
    stream = farm.stream
    slot = herd.create(world, farm, now - given.age, given.female, given.health)
    animal = world.animals[slot]
    if not given.female:
        lifetimes.plan_male_slaughter(world.model.lifetimes, stream, animal, now)
    else:
        animal.calvings_left = breeding.draw_calvings(rules, stream)
        if given.foetus == Foetus.NONE:
            first = animal.born + draws.triangular(stream, rules.first_insemination_age)
            day = first if first >= now else now + draws.triangular(stream, rules.rest)
            breeding.plan_insemination(world, animal, day, now)
        else:
            breeding.carry_to_term(world, stream, animal, now - given.days_pregnant, now)
            if given.foetus == Foetus.DYING:
                infection.doom_foetus(world, stream, animal, now)
            elif animal.health != Health.PI:
                herd.set_foetus(world, animal, given.foetus)
    _settle(world, farm, slot, now)
    _book_arrival(world, Event.INTRODUCTION, farm, slot, now)


@outlined
def _settle(world: World, farm: Farm, slot: int, now: float) -> None:
    """Admit a newcomer. A TI one is infected as of now; a PI one has a lifetime left."""
    animal = world.animals[slot]
    herd.admit(world, farm, slot, now)
    if animal.health == Health.TI:
        infection.infect(world, farm, slot, now)
    elif animal.health == Health.PI:
        lifetimes.plan_pi_death(world.model.lifetimes, farm.stream, animal, now)
    herd.reschedule(world, slot)
    infection.follow_herd(world.model.infection, farm, now)


@inlined
def _book_arrival(world: World, event: Event, farm: Farm, slot: int, now: float) -> None:
    log.count(world, Tally.IMPORTS, 1)
    if world.region.recording:
        log.note(world, event, farm, slot, now)
