"""The flows of trade as the core's records, if these farms can keep their size by them."""

import math
from collections import defaultdict
from typing import Any

import numpy as np

from bvd_conf.schema.base import TOLERANCE
from bvd_conf.schema.industry import OUTSIDE, Flow
from bvd_conf.schema.settings import Settings
from bvd_core.world import parameters
from bvd_core.world.codes import Pregnancy, Sex
from bvd_core.world.records import pack

from ..errors import InputError
from .farm_types import herd_sizes, types_of_farms
from .population import Population

_DAYS_PER_YEAR = 365
_PREGNANCY = {None: Pregnancy.ANY, True: Pregnancy.PREGNANT, False: Pregnancy.EMPTY}


def packed_flows(settings: Settings, population: Population) -> bytes:
    """A row for each selling type and flow, in the order of the types; imports come last."""
    if not settings.trade:
        return b""
    types = list(settings.farm_types)
    kinds = types_of_farms(settings.farm_types, population)
    animals = dict(
        zip(types, np.bincount(kinds, herd_sizes(population.sizes), len(types)), strict=True)
    )
    _check_sizes(settings, animals)
    rows = []
    taken: dict[Any, float] = defaultdict(float)  # the share of each lot that flows have so far
    for source in (*types, OUTSIDE):
        for number, (name, flow) in enumerate(settings.trade.items()):
            if source not in flow.sellers:
                continue
            lot, buyers = (source, flow.sex, flow.pregnant, flow.age), set(flow.to) - {OUTSIDE}
            a_year = (flow.per_year or 0) * sum(animals[kind] for kind in buyers)
            share_before = taken[lot]
            taken[lot] += flow.share or 0
            if taken[lot] > 1 + TOLERANCE:
                raise InputError(
                    f"trade.{name}: with the other flows of the same animals from {source}, the "
                    f"shares add up to {taken[lot]:g}; the most is 1"
                )
            row = {
                "bit": 1 << number,
                "lot": list(taken).index(lot),
                "buyers": sum(1 << types.index(kind) for kind in buyers),
                "sex": Sex[flow.sex.upper()],
                "pregnancy": _PREGNANCY[flow.pregnant],
                "share_before": share_before,
                "imports": a_year * settings.market.period / _DAYS_PER_YEAR,
            }
            rows.append(pack(parameters.Flow, flow.model_dump() | row))
    return b"".join(rows)


def _check_sizes(settings: Settings, animals: dict[str, float]) -> None:
    """Only what is beyond doubt. A run shows the rest, and the command then warns."""
    flows = settings.trade.values()
    for name, flow in settings.trade.items():
        has_animals = flow.per_year or (flow.share and any(map(animals.get, flow.sellers)))
        if has_animals and flow.to != [OUTSIDE] and not any(map(animals.get, flow.to)):
            raise InputError(
                f"trade.{name}.to: none of the farms is of type {' or '.join(flow.to)}"
            )
    for name, kind in settings.farm_types.items():
        inflows = (flow for flow in flows if name in flow.to and _brings(flow, name, animals))
        if animals[name] and not kind.breeds and not any(inflows):
            raise InputError(
                f"farms of type {name} cannot keep their size: they do not breed, and no flow "
                "under trade brings them animals"
            )
    breeders = [n for n, kind in settings.farm_types.items() if kind.breeds and animals[n]]
    imports_females = any(
        flow.per_year and flow.sex != "male" and set(flow.to) & set(breeders) for flow in flows
    )
    daughters = {name: _daughters_kept(settings, name) for name in breeders}
    if daughters and max(daughters.values()) < 1 and not imports_females:
        shown = ", ".join(f"{kept:.2f} on {name} farms" for name, kept in daughters.items())
        raise InputError(
            f"the herds cannot keep their size: a cow leaves fewer than one daughter for breeding "
            f"({shown}). Sell fewer females under trade, or raise breeding.calvings"
        )


def _brings(flow: Flow, buyer: str, animals: dict[str, float]) -> bool:
    sellers = (animals.get(seller) for seller in flow.sellers if seller != buyer)
    return bool(flow.per_year or (flow.share and any(sellers)))


def _daughters_kept(settings: Settings, name: str) -> float:
    """At most, for a cow: those that live, and are not sold out of breeding as heifers."""
    own = settings.husbandry(name)
    rules, first = own.breeding, own.breeding.first_insemination_age.min
    calvings = (rules.calvings.min + rules.calvings.mode + rules.calvings.max) / 3
    survival = 1 - sum(w.probability for w in own.lifetimes.calf_death if w.max <= first)
    lost = [
        flow.share or 0
        for flow in settings.trade.values()
        if name in flow.sellers
        and flow.sex != "male"
        and not flow.pregnant
        and flow.age.max <= first + rules.gestation.min
        and not any(kind.breeds for to, kind in settings.farm_types.items() if to in flow.to)
    ]
    kept = math.prod(1 - share for share in lost)
    return calvings * (1 - rules.stillbirth) * rules.female_share * survival * kept
