"""The labels of a study's dimensions, and the tables that go with them."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from bvd_conf.schema.settings import Settings

from ..study.movements import FIELDS
from ..study.study import DRAW, SAMPLE, SEED, TIME, Study
from .variables import FARM, MOVEMENTS


class Coordinate(NamedTuple):
    name: str
    values: NDArray[Any]
    dims: list[str]
    attrs: dict[str, str]


def dates(settings: Settings, days: NDArray[Any]) -> NDArray[np.datetime64]:
    seconds = np.round((days - settings.calendar.day) * 86_400).astype("timedelta64[s]")
    result: NDArray[np.datetime64] = np.datetime64(settings.calendar.date, "s") + seconds
    return result


def coordinates(study: Study) -> Iterator[Coordinate]:
    """All follow from the study, but for the table of movements if it is only in the store."""

    def labels(name: str, values: Any, *dims: str, **attrs: str) -> Coordinate:
        return Coordinate(name, np.asarray(values), list(dims or [name]), attrs)

    days = np.arange(0, study.settings.days + 1, study.settings.log_interval)
    yield labels(TIME, days, long_name="Days since the start", units="day")
    yield labels("date", dates(study.settings, days), TIME, long_name="Calendar date")
    yield from (labels(dim, values) for dim, values in study.coords.items())
    if study.design:
        yield labels("factor", study.design.names)
        values = np.array(study.design.values, float)
        yield labels("design", values, SAMPLE, "factor", long_name="The factors' values")
    if study.draws and study.draws.keys:
        positions = [study.draws.position(seed) for seed in study.seeds]
        rows = np.array(study.draws.rows, float)[positions]
        if study.draws.runs_per_draw > 1:
            yield labels(DRAW, positions, SEED, long_name="The number of each seed's draw")
        yield labels("parameter", study.draws.keys)
        yield labels("posterior", rows, SEED, "parameter", long_name="Each seed's draw")
    if study.settings.record.farms:
        yield labels(FARM, study.jobs[0].population.labels)
    if study.movements:
        yield labels("move_field", FIELDS)
    if study.movements and (table := study.movements.table) is not None:
        yield labels(MOVEMENTS, table, "move", "move_field", long_name="Recorded movements")
