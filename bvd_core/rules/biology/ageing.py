"""Animals outgrow their trade groups, and on a split farm change herd at the end of that week."""

from ...machinery.compiler.intrinsics import prefetch, prefetch_farm
from ...machinery.compiler.jit import outlined
from ...machinery.herd import groups, roster
from ...machinery.herd.slot_keys import pick_matching
from ...world.state import World
from .infection import follow_herd

_LOOK_AHEAD = 32


@outlined
def regroup_the_aged(world: World, week: int, now: float, week_is_over: bool) -> None:
    """Regroup all who pass an age limit in the week with this key."""
    picked, position, last = world.picked, 0, len(world.farms) - 1
    for i in range(pick_matching(world.ageing_keys, 0, world.region.slots_used, week, picked)):
        prefetch(world.animals, picked[i + _LOOK_AHEAD])
        prefetch(world.group_keys, picked[i + _LOOK_AHEAD])
        if world.model.herds.split_farms:
            prefetch(world.health_keys, picked[i + _LOOK_AHEAD])
        while world.farms[world.farms_by_slot[position]].end_slot <= picked[i]:
            position += 1
            prefetch_farm(world.farms, world.farms_by_slot[min(position + 4, last)])
            roster.fetch_herds(world.farms[world.farms_by_slot[min(position + 2, last)]])
        farm, slot = world.farms[world.farms_by_slot[position]], picked[i]
        groups.regroup(world, farm, slot, now)
        if farm.split and not week_is_over:
            world.ageing_keys[slot] = week  # so that the week's end finds it again
        elif roster.rehouse(world, farm, slot, now):
            follow_herd(world, farm, now)
