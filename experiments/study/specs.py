"""From checked settings to what the core runs.

Values that cannot matter yet are left out, so two runs have equal specifications for exactly
as long as they share their history.
"""

from collections import defaultdict
from typing import Any

from bvd_conf.schema.control import Strategy
from bvd_conf.schema.population import IntroducedAnimal
from bvd_conf.schema.settings import Settings
from bvd_core.world.codes import Foetus, Group, Health
from bvd_core.world.parameters import Control, Introduction, Model
from bvd_core.world.records import pack
from bvd_core.world.spec import Change, RunSpec, Setup

from .population import Population

_UNLIMITED = 2**62


def run_specs(settings: Settings, population: Population) -> dict[str, RunSpec]:
    """The specification of each of the settings' scenarios."""
    setup = Setup(
        model=_model(settings),
        farm_sizes=population.sizes,
        days=settings.days,
        log_interval=settings.log_interval,
        growth_limit=settings.growth_limit,
        record_farms=settings.record.farms,
    )
    arrivals: dict[float, list[bytes]] = defaultdict(list)
    for animal in settings.introduce:
        arrivals[animal.day].append(_introduction(animal, population))
    specs = {}
    for scenario in settings.scenarios:
        controls = _controls(settings, scenario)
        days = sorted({*controls, *arrivals})
        changes = (Change(day, controls.get(day), tuple(arrivals.get(day, ()))) for day in days)
        specs[scenario] = RunSpec(setup, tuple(changes))
    return specs


def _model(settings: Settings) -> bytes:
    values = settings.model_dump(include={"start", "breeding", "lifetimes", "infection", "market"})
    market = settings.market
    limited, ranked = market.leftovers == "demand", market.offering == "old_cows_first"
    slaughter = market.slaughterhouses * market.slaughterhouse_capacity
    values["market"] |= {
        "slaughter_capacity": slaughter if limited else _UNLIMITED,
        "import_capacity": market.wells * market.well_capacity if limited else _UNLIMITED,
        "ranks": tuple(getattr(market.ranks, g.name.lower()) if ranked else 1 for g in Group),
    }
    return pack(Model, values)


def _controls(settings: Settings, scenario: str) -> dict[float, bytes]:
    """The days on which the control really changes."""
    controls: dict[float, bytes] = {}
    previous, has_tested = None, False
    for day, name in settings.phases(scenario):
        strategy = settings.strategy(name)
        # Tests that are already planned still take place under the next strategy.
        has_tested |= bool(
            strategy.ear_tag or strategy.test_before_trade or strategy.young_calf_window
        )
        control = _control(settings, strategy, has_tested)
        if day <= settings.days and control != previous:
            controls[day] = previous = control
    return controls


def _control(settings: Settings, strategy: Strategy, has_tested: bool) -> bytes:
    def section(name: str, in_use: bool, **replacements: Any) -> dict[str, Any] | None:
        given = {key: value for key, value in replacements.items() if value is not None}
        return getattr(settings, name).model_dump() | given if in_use else None

    screens = strategy.young_calf_window is not None
    before_trade = strategy.test_before_trade
    values = {
        "ear_tag": strategy.ear_tag,
        "test_before_trade": strategy.ear_tag if before_trade is None else before_trade,
        "quarantines": strategy.quarantine,
        "screens": screens,
        "vaccinates": strategy.vaccination,
        "testing": section(
            "testing",
            has_tested,
            sensitivity=strategy.test_sensitivity,
            retest_window=strategy.retest_window,
        ),
        "quarantine": section(
            "quarantine",
            strategy.quarantine,
            days=strategy.quarantine_days,
            ban_buying=strategy.quarantine_bans_buying,
        ),
        "screening": section(
            "screening",
            screens,
            period=strategy.young_calf_window,
            sensitivity=strategy.test_sensitivity,
        ),
        "vaccination": section(
            "vaccination",
            strategy.vaccination,
            efficacy=strategy.vaccine_efficacy,
            protection=strategy.vaccine_protection,
            booster_interval=strategy.booster_interval,
            before_insemination=strategy.dose_before_insemination,
            marker=strategy.marker_vaccine,
        ),
    }
    return pack(Control, values)


def _introduction(animal: IntroducedAnimal, population: Population) -> bytes:
    farm = population.index_of(animal.farm)
    coded = {"farm": farm, "health": Health[animal.state], "foetus": Foetus[animal.foetus.upper()]}
    return pack(Introduction, animal.model_dump() | coded)
