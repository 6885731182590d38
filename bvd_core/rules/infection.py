"""Transmission within a herd, the course of an infection, and its effect on a foetus."""

from ..machinery import draws, herd, log
from ..machinery.groups import is_pregnant
from ..machinery.jit import inlined
from ..machinery.tags import nth_tagged
from ..world.codes import Event, Exit, Foetus, Health, Stage, Tally
from ..world.parameters import Infection
from ..world.state import NEVER, Animal, Farm, Stream, World
from .lifetimes import plan_exit


@inlined
def infectious_pressure(rules: Infection, farm: Farm) -> float:
    return rules.beta_pi * farm.by_health[Health.PI] + rules.beta_ti * farm.by_health[Health.TI]


@inlined
def follow_herd(rules: Infection, farm: Farm, now: float) -> None:
    """Bring the time of the next infection up to date after any change of the herd.

    The next infection comes when the herd's rate, integrated over time, has used up a unit
    exponential hazard. That is exact however often the rate changes.
    """
    exposure = farm.by_health[Health.S] * infectious_pressure(rules, farm)
    if exposure == 0.0 and farm.infection_rate == 0.0:
        return
    left = max(farm.hazard_left - farm.infection_rate * (now - farm.rate_since), 0.0)
    farm.hazard_left, farm.rate_since = left, now
    farm.infection_rate = exposure / max(farm.size, 1)
    farm.next_infection = now + left * farm.size / exposure if exposure > 0.0 else NEVER


@inlined
def draw_next_infection(farm: Farm, now: float) -> None:
    """Neither draw depends on the herd, so both can be made ahead of time."""
    farm.hazard_left, farm.rate_since = draws.exponential(farm.stream), now
    farm.next_victim = draws.fraction(farm.stream)


@inlined
def next_victim(world: World, farm: Farm) -> int:
    """Any of the herd's susceptibles, with equal probability."""
    chosen = int(farm.next_victim * farm.by_health[Health.S])
    return nth_tagged(world.health_tags, farm.first_slot, Health.S, chosen)


@inlined
def transmit(world: World, farm: Farm, slot: int, now: float) -> None:
    """The herd's next infection takes place, in this animal."""
    if world.region.recording:
        _note_infection(world, farm, slot, now)
    log.count(world, Tally.INFECTIONS, 1)
    draw_next_infection(farm, now)
    infect(world, farm, slot, now)


@inlined
def infect(world: World, farm: Farm, slot: int, now: float) -> None:
    rules, stream, animal = world.model.infection, farm.stream, world.animals[slot]
    if now - animal.born < rules.calf_age and draws.chance(stream, rules.calf_mortality):
        plan_exit(animal, now + draws.uniform(stream, rules.calf_death_delay), Exit.TI_DEATH)
        recovery = NEVER
    else:
        recovery = now + draws.triangular(stream, rules.duration)
    herd.set_health(world, farm, slot, Health.TI, recovery)
    if is_pregnant(animal) and animal.foetus == Foetus.UNINFECTED:
        infect_foetus(world, stream, animal, now)


@inlined
def infect_foetus(world: World, stream: Stream, dam: Animal, now: float) -> None:
    stages, row = world.model.infection.foetus, 0
    while row + 1 < stages.length and stages.rows[row + 1].from_day <= days_pregnant(dam, now):
        row += 1
    stage, u = stages.rows[row], draws.fraction(stream)
    if u < stage.pi:
        herd.set_foetus(world, dam, Foetus.PI)
    elif u < stage.pi + stage.aborted:
        doom_foetus(world, stream, dam, now)
    elif u < stage.pi + stage.aborted + stage.malformed:
        herd.set_foetus(world, dam, Foetus.MALFORMED)
    else:
        herd.set_foetus(world, dam, Foetus.IMMUNE)


@inlined
def doom_foetus(world: World, stream: Stream, dam: Animal, now: float) -> None:
    abortion = now + draws.uniform(stream, world.model.infection.abortion_delay)
    if abortion > dam.breeding_due:
        if dam.stage == Stage.ABORTING:
            return  # the earlier abortion stands
        abortion = now  # it would come after the calving
    dam.stage, dam.breeding_due = Stage.ABORTING, abortion
    herd.set_foetus(world, dam, Foetus.DYING)


@inlined
def days_pregnant(dam: Animal, now: float) -> float:
    return now - dam.born - dam.age_at_conception


@inlined
def is_immune(animal: Animal) -> bool:
    return animal.health >= Health.R


@inlined
def health_at_birth(dam: Animal) -> Health:
    if dam.foetus == Foetus.PI:
        return Health.PI
    if dam.foetus == Foetus.IMMUNE:
        return Health.R
    return Health.M if is_immune(dam) else Health.S


@inlined
def end_health_state(world: World, farm: Farm, slot: int) -> None:
    """A TI animal recovers; one protected by its mother or a vaccine becomes susceptible."""
    recovers = world.animals[slot].health == Health.TI
    herd.set_health(world, farm, slot, Health.R if recovers else Health.S, NEVER)


@inlined
def _note_infection(world: World, farm: Farm, slot: int, now: float) -> None:
    """Name a source, in proportion to its share of the rate, without touching any stream."""
    rules = world.model.infection
    from_pi = rules.beta_pi * farm.by_health[Health.PI] / infectious_pressure(rules, farm)
    health = Health.PI if draws.fraction_from(now) < from_pi else Health.TI
    chosen = int(draws.fraction_from(-now) * farm.by_health[health])
    source = nth_tagged(world.health_tags, farm.first_slot, health, chosen)
    entry = log.note(world, Event.INFECTION, farm, slot, now)
    entry.other_animal, entry.detail = world.animals[source].number, health
