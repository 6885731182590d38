"""Allocating, copying and enlarging the arrays of a `World`."""

from typing import Any

import numpy as np

from ..world.parameters import Model
from ..world.records import dtype_of, unpack
from ..world.state import (
    CACHE_LINE,
    KEY_BLOCK,
    NO_KEY,
    Agenda,
    Appointment,
    Array,
    Entry,
    Inquiry,
    Region,
    Separation,
    Stream,
    World,
)
from . import landscape

_HUGE_PAGE = 2**21
KEYS = ("health_keys", "group_keys", "due_keys", "ageing_keys", "separated_keys", "sale_keys")
_PER_SLOT = ("animals", "papers", "plans", *KEYS)
_RECORDS = {"model": Model, "region": Region}
_WHOLE = ("controls", "next_rounds", "farms", "farms_by_slot", "log", "positive_dams", "shedding")
_LINKS = ("neighbours", "first_neighbour", "partners", "first_partner")
_TRADE = ("flows", "tickets", "first_ticket", "moves", "move_cycles")
_CONSTANT = ("types", "new_years", *_TRADE, *_LINKS)
# Screening, flows and a market write at most this many journal lines for each slot.
_LINES_PER_INSTANT = 16


def state_of(world: World) -> dict[str, Any]:
    """Views of all that a run must keep in order to go on."""
    used = _region(world)["slots_used"]
    return (
        {name: getattr(world, name).tobytes() for name in _RECORDS}
        | {name: getattr(world, name) for name in (*_WHOLE, *_CONSTANT)}
        | {name: getattr(world, name)[:used] for name in _PER_SLOT}
        | {"trades": world.trades[: _region(world)["trades_kept"]]}
    )


def restore(state: dict[str, Any], extra_slots: int = 0) -> World:
    """A world that shares nothing but constants with the state that it is made from."""
    parts = {name: unpack(kind, state[name]) for name, kind in _RECORDS.items()}
    parts |= {name: _copy(state[name], len(state[name])) for name in (*_WHOLE, "trades")}
    parts |= {name: np.require(state[name], requirements=["C", "W"]) for name in _CONSTANT}
    # Spare slots cost no memory until a farm moves there. Scans read past the last slot.
    slots = int((parts["region"]["slots_used"] + extra_slots) * 1.25) + 2 * KEY_BLOCK
    unused = () if len(parts["flows"]) or parts["types"]["seasonal"].any() else ("plans",)
    parts |= {name: _copy(state[name], 0 if name in unused else slots) for name in _PER_SLOT}
    for name in KEYS:
        parts[name][len(state[name]) :] = NO_KEY
    lines = (_LINES_PER_INSTANT + 1) * slots if parts["region"]["recording"] else 0
    return World(
        **parts,
        dilution=_dilution(parts["model"], parts["farms"]),
        agenda=np.zeros(1, dtype_of(Agenda))[0],
        appointments=np.zeros(slots, dtype_of(Appointment)),
        picked=np.zeros(slots, np.uint32),
        candidates=np.zeros(slots, np.uint32),
        market_order=np.zeros(len(state["farms"]), np.uint32),
        inquiries=np.zeros(len(state["farms"]), dtype_of(Inquiry)),
        calves_apart=np.zeros(slots, dtype_of(Separation)),
        dams_apart=np.zeros(slots, dtype_of(Separation)),
        journal=np.zeros(lines, dtype_of(Entry)),
    )


def enlarge_farm(world: World, index: int, room: int) -> World:
    """Move a farm to `room` fresh slots at the end, each animal keeping its place in the herd."""
    start = int(_region(world)["slots_used"])
    if start + room + 2 * KEY_BLOCK > len(world.animals):
        world = restore(state_of(world), extra_slots=room)
    farm = world.farms[index]
    old = slice(int(farm["first_slot"]), int(farm["end_slot"]))
    for name in _PER_SLOT:
        array = getattr(world, name)
        array[start : start + old.stop - old.start] = array[old]
        if name in KEYS:
            array[old] = NO_KEY
    farm["first_vacancy"] += start - old.start
    farm["first_slot"] = start
    farm["end_slot"] = _region(world)["slots_used"] = start + room
    world.farms_by_slot[:] = np.append(world.farms_by_slot[world.farms_by_slot != index], index)
    return world._replace(dilution=_dilution(world.model, world.farms))


def stir_streams(world: World, salt: int) -> None:
    noise = new_streams(salt, len(world.farms))
    for word in noise.dtype.names:
        world.farms["stream"][word] ^= noise[word]


def _dilution(model: Any, farms: Array) -> Array:
    room = (farms["end_slot"] - farms["first_slot"]).max() if model["herds"]["split_farms"] else 0
    return landscape.dilution(
        float(model["herds"]["source_size_power"]), 1 << int(room).bit_length()
    )


def new_streams(seed: int, count: int) -> Array:
    words = np.random.SeedSequence(seed).generate_state(4 * count, np.uint64)
    return words.view(dtype_of(Stream))


def _region(world: World) -> Any:
    return world.region


def _copy(source: Array, length: int) -> Array:
    """A zero-padded copy that starts on a cache line; a large one starts on a huge page."""
    size = length * source.itemsize
    boundary = _HUGE_PAGE if size > _HUGE_PAGE // 8 else CACHE_LINE
    raw = np.zeros(size + 2 * boundary, np.uint8)  # NumPy asks for huge pages from 4 MB on
    offset = -raw.ctypes.data % boundary
    aligned = raw[offset : offset + size]
    # Bytes are copied many times faster than records.
    aligned[: source.nbytes] = np.ascontiguousarray(source).view(np.uint8)
    return aligned.view(source.dtype)
