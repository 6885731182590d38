"""Ear tags, blood tests, quarantine and the young calf window."""

from ..machinery import draws, herd, log, marks
from ..machinery.jit import inlined, outlined
from ..world.codes import Assay, Event, Exit, Health, Tally
from ..world.parameters import Control, SampleSizes, Testing
from ..world.state import NEVER, Animal, Farm, Stream, World
from .infection import is_immune
from .lifetimes import plan_exit

# A test goes before the market, the logging and the animal events of its instant, so it is
# scheduled for the floating-point number just below.
_JUST_BEFORE = 1.0 - 2.0**-53


@inlined
def plan_ear_tag(control: Control, stream: Stream, calf: Animal) -> None:
    if control.ear_tag:
        age = draws.triangular(stream, control.testing.ear_tag_age)
        _plan_test(calf, Assay.EAR_TAG, calf.born, age)


@inlined
def take_due_test(world: World, farm: Farm, slot: int, now: float) -> None:
    world.animals[slot].test_due = NEVER
    if world.animals[slot].next_test == Assay.EAR_TAG:
        _test_ear_tag(world, farm, slot, now)
    else:
        log.count(world, Tally.TESTING_VISITS, 1)
        test_blood(world, farm, slot, now)


@inlined
def _test_ear_tag(world: World, farm: Farm, slot: int, now: float) -> None:
    rules, stream, calf = world.control.testing, farm.stream, world.animals[slot]
    positive = finds_virus(rules, stream, calf.health)
    book_test(world, farm, slot, Assay.EAR_TAG, positive, now)
    if not positive:
        return
    world.papers[slot].positive = True
    _close_farm(world, farm, now)
    if draws.chance(stream, rules.retest_share):
        _plan_test(calf, Assay.BLOOD, now, draws.fraction(stream) * rules.retest_window)
    else:
        removal = now + draws.uniform(stream, rules.ear_tag_removal_delay)
        plan_exit(calf, removal, Exit.POSITIVE_TEST)


@inlined
def test_blood(world: World, farm: Farm, slot: int, now: float) -> bool:
    """Test an animal for the virus, act on the result, and return it."""
    rules, animal = world.control.testing, world.animals[slot]
    positive = finds_virus(rules, farm.stream, animal.health)
    book_test(world, farm, slot, Assay.BLOOD, positive, now)
    world.papers[slot].positive = positive
    if positive:
        removal = now + draws.uniform(farm.stream, rules.blood_removal_delay)
        plan_exit(animal, removal, Exit.POSITIVE_TEST)
        herd.reschedule(world, slot)
        _close_farm(world, farm, now)
        if animal.has_calved:
            marks.mark_offspring(world, animal.number, now)
    else:
        marks.clear(world, slot, now)
    return positive


@inlined
def finds_virus(rules: Testing, stream: Stream, health: int) -> bool:
    infected = health == Health.PI or health == Health.TI
    return draws.chance(stream, rules.sensitivity if infected else 1.0 - rules.specificity)


@inlined
def is_closed(farm: Farm, now: float) -> bool:
    return now < farm.closed_until


@inlined
def _close_farm(world: World, farm: Farm, now: float) -> None:
    until = now + world.control.quarantine.days
    if not world.control.quarantines or until <= farm.closed_until:
        return
    if is_closed(farm, now):
        log.count_at(world, farm.closed_until, Tally.FARMS_QUARANTINED, 1)
    else:
        log.count(world, Tally.FARMS_QUARANTINED, 1)
    log.count_at(world, until, Tally.FARMS_QUARANTINED, -1)
    farm.closed_until = until


@outlined
def screen_region(world: World, now: float) -> None:
    """The young calf window: one positive in a farm's sample has its whole herd tested."""
    for index in range(len(world.farms)):
        farm = world.farms[index]
        if _sample_has_antibodies(world, farm, now):
            log.count(world, Tally.TESTING_VISITS, 1)
            for slot in range(farm.first_slot, farm.end_slot):
                if not herd.is_vacant(world, slot):
                    test_blood(world, farm, slot, now)


@inlined
def _sample_has_antibodies(world: World, farm: Farm, now: float) -> bool:
    rules, young, candidates = world.control.screening, world.picked, 0
    for slot in range(farm.first_slot, farm.end_slot):
        age = now - world.animals[slot].born
        young[candidates] = slot
        in_window = (age >= rules.age.min) & (age <= rules.age.max)
        candidates += in_window & (not herd.is_vacant(world, slot))
    sample = min(_sample_size(rules.sample_sizes, farm.size), candidates)
    log.count(world, Tally.TESTING_VISITS, sample > 0)
    found = False
    for taken in range(sample):
        chosen = taken + draws.below(farm.stream, candidates - taken)
        slot, young[chosen] = young[chosen], young[taken]
        found |= _test_antibodies(world, farm, slot, now)
    return found


@inlined
def _sample_size(sizes: SampleSizes, herd_size: int) -> int:
    row = 0
    while row + 1 < sizes.length and sizes.rows[row + 1].from_herd_size <= herd_size:
        row += 1
    return sizes.rows[row].animals


@inlined
def _test_antibodies(world: World, farm: Farm, slot: int, now: float) -> bool:
    rules, animal = world.control.screening, world.animals[slot]
    ignored = animal.health == Health.V and world.papers[slot].marker_vaccinated
    detectable = is_immune(animal) and not ignored
    positive = draws.chance(farm.stream, rules.sensitivity if detectable else 1 - rules.specificity)
    book_test(world, farm, slot, Assay.ANTIBODY, positive, now)
    return positive


@inlined
def book_test(
    world: World, farm: Farm, slot: int, assay: Assay, positive: bool, now: float
) -> None:
    log.count(world, Tally.EAR_TAG_TESTS + assay, 1)  # the tallies follow the order of `Assay`
    if world.region.recording:
        entry = log.note(world, Event.TEST, farm, slot, now)
        entry.detail, entry.outcome = assay, positive


@inlined
def _plan_test(animal: Animal, assay: Assay, now: float, delay: float) -> None:
    animal.next_test, animal.test_due = assay, max((now + delay) * _JUST_BEFORE, now)
