"""From checked settings to what the core runs.

Values that cannot matter yet are left out, so two runs have equal specifications for exactly
as long as they share their history.
"""

import math
from collections import defaultdict

from bvd_conf.schema.farms import IntroducedAnimal
from bvd_conf.schema.settings import Settings
from bvd_core.world.codes import Foetus, Group, Health
from bvd_core.world.parameters import Introduction, Model
from bvd_core.world.records import pack
from bvd_core.world.spec import Change, RunSpec, Setup

from ..errors import InputError
from .farm_types import types_of_farms
from .flows import packed_flows
from .industry import packed_types
from .movements import Movements
from .population import Population
from .timelines import Timelines

_UNLIMITED = 2**62
_MOST_PAIRS = 50_000_000


def run_specs(
    settings: Settings, population: Population, movements: Movements | None = None
) -> dict[str, RunSpec]:
    """The specification of each of the settings' scenarios."""
    setup = Setup(
        model=_model(settings, population),
        types=packed_types(settings),
        types_of_farms=types_of_farms(settings.farm_types, population).tobytes(),
        flows=packed_flows(settings, population),
        farm_sizes=population.sizes,
        days=settings.days,
        log_interval=settings.log_interval,
        growth_limit=settings.growth_limit,
        record_farms=settings.record.farms,
        new_years=settings.calendar.new_years(settings.days),
        places=places_for_neighbours(settings, population),
        movements=movements.schedule(settings.calendar, settings.days) if movements else None,
    )
    arrivals: dict[float, list[bytes]] = defaultdict(list)
    for animal in settings.introduce:
        arrivals[animal.day].append(_introduction(animal, population))
    timelines, specs = Timelines(settings, population), {}
    for scenario in settings.scenarios:
        changes = timelines.changes(scenario)
        for day, animals in arrivals.items():
            changes[day] = changes.get(day, Change(day))._replace(introductions=tuple(animals))
        specs[scenario] = RunSpec(setup, tuple(changes[day] for day in sorted(changes)))
    return specs


def places_for_neighbours(settings: Settings, population: Population) -> bytes | None:
    """Also refuses neighbours that these farms cannot have."""
    rules, places, farms = settings.neighbours, population.places, len(population.labels)
    if rules.beta == 0:
        return None
    if population.no_neighbours_because:
        raise InputError(f"neighbours.beta is above 0, but {population.no_neighbours_because}")
    if places is None:
        pairs = farms * min(rules.density * math.pi * rules.radius**2, farms)
    else:
        pairs = places.pairs_within(rules.radius)
    if pairs > _MOST_PAIRS:
        raise InputError(
            f"neighbours.radius={rules.radius:g} km gives each farm some {pairs / farms:,.0f} "
            f"neighbours; the limit for {farms:,} farms is {_MOST_PAIRS // farms:,}"
        )
    return places.in_space if places else None


def _model(settings: Settings, population: Population) -> bytes:
    values = settings.model_dump(include=set(Model.__annotations__))
    if population.places:
        values["neighbours"]["density"] = 0
    if settings.neighbours.beta == 0:
        values["neighbours"] = None
    contacts = settings.contacts
    if contacts.open_farms == 0:
        values["contacts"] = None
    elif len(population.labels) * contacts.open_farms * contacts.partners > _MOST_PAIRS:
        raise InputError(
            f"contacts.partners={contacts.partners:g} makes over {_MOST_PAIRS:,} links between "
            "these farms"
        )
    if settings.herds.split_farms == 0:
        values["herds"] = None
    market = settings.market
    limited, ranked = market.leftovers == "demand", market.offering == "old_cows_first"
    slaughter = market.slaughterhouses * market.slaughterhouse_capacity
    values["market"] |= {
        "slaughter_capacity": slaughter if limited else _UNLIMITED,
        "import_capacity": market.wells * market.well_capacity if limited else _UNLIMITED,
        "ranks": tuple(getattr(market.ranks, g.name.lower()) if ranked else 1 for g in Group),
    }
    return pack(Model, values)


def _introduction(animal: IntroducedAnimal, population: Population) -> bytes:
    farm = population.index_of(animal.farm)
    coded = {"farm": farm, "health": Health[animal.state], "foetus": Foetus[animal.foetus.upper()]}
    return pack(Introduction, animal.model_dump() | coded)
