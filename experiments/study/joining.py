"""Joining two studies that differ only in their seeds, scenarios and swept values."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from bvd_conf.schema.industry import INDUSTRY

from ..errors import InputError
from .keys import flatten
from .legacy import with_first_prices
from .study import Job, Study, unique

_CATALOGUES = ("strategies", "scenarios")
_MOST_SHOWN = 8


class OtherSettingsError(InputError):
    """Two studies cannot be one."""


def joined(stored: Study, asked: Study) -> Study:
    """The first's labels come first. Its design stands, since drawing again might give another."""
    refuse_differences(list(differences_between(stored, asked)), "a study")
    jobs = [_with_catalogues(job, asked.job_at(job.labels)) for job in stored.jobs]
    jobs += [job for job in asked.jobs if stored.job_at(job.labels) is None]
    design = stored.design
    return replace(
        stored,
        seeds=unique(stored.seeds + asked.seeds),
        jobs=jobs,
        design=replace(design, outcomes=asked.design.outcomes) if design and asked.design else None,
        observations=asked.observations or stored.observations,
    )


def refuse_differences(differences: list[str], what: str) -> None:
    if shown := unique(differences):
        more = [f"and {len(shown) - _MOST_SHOWN} more"] if len(shown) > _MOST_SHOWN else []
        lines = [f"it holds {what} with other settings:", *shown[:_MOST_SHOWN], *more]
        raise OtherSettingsError("\n  ".join(lines))


def changed(old: Any, new: Any, swept: tuple[str, ...] = ()) -> Iterator[str]:
    stored, asked = dict(flatten(old)), dict(flatten(new))
    for key in stored | asked:
        is_swept = any(key == name or key.startswith(f"{name}.") for name in swept)
        if stored.get(key) != asked.get(key) and not is_swept:
            yield f"{key}: stored {stored.get(key, 'nothing')}, asked {asked.get(key, 'nothing')}"


def differences_between(stored: Study, asked: Study) -> Iterator[str]:
    if set(stored.coords) != set(asked.coords):
        yield f"dimensions: stored {', '.join(stored.coords)}; asked {', '.join(asked.coords)}"
        return
    if stored.design and asked.design:
        yield from changed(stored.design.definition(), asked.design.definition())
    if stored.draws != asked.draws:
        for side, draws in ("stored", stored.draws), ("asked", asked.draws):
            yield f"posterior, {side}: " + (
                f"{draws.source}; {', '.join(draws.keys)}" if draws else "none"
            )
    elif stored.draws and asked.draws:
        old, new = stored.draws.runs_per_draw, asked.draws.runs_per_draw
        yield from changed({"runs_per_draw": old}, {"runs_per_draw": new})
    if stored.movements and asked.movements and stored.movements != asked.movements:
        yield f"movements, stored: {stored.movements.description}"
        yield f"movements, asked, and not the same moves: {asked.movements.description}"
    for key in stored.jobs[0].labels:
        if type(stored.coords[key][0]) is not type(asked.coords[key][0]):
            yield f"{key}: stored {stored.coords[key]}, of another kind than {asked.coords[key]}"
    for job in asked.jobs:
        twin = stored.job_at(job.labels)
        yield from _job_differences(twin or stored.jobs[0], job, () if twin else tuple(job.labels))


def _job_differences(stored: Job, asked: Job, swept: tuple[str, ...]) -> Iterator[str]:
    old, new = (with_first_prices(job.settings.plain()) for job in (stored, asked))
    for catalogue in _CATALOGUES:
        both = old[catalogue].keys() & new[catalogue].keys()
        for values in old, new:
            values[catalogue] = {name: values[catalogue][name] for name in sorted(both)}
    for key in "reference", "free_status":  # they change no run, and older stores lack them
        if None in (old["economics"][key], new["economics"][key]):
            del old["economics"][key], new["economics"][key]
    # The farms and the moves count, not where they were read from.
    for values, job in (old, stored), (new, asked):
        del values["population"]
        values["movements"] = {"file": "given" if job.movements else None}
    farms_swept = any(key.split(".")[0] == "population" for key in swept)
    # A store may have no coordinates, which matter only to infection between neighbours.
    is_older = stored.population.places is None and not asked.settings.neighbours.beta
    farms = asked.population.without_places if is_older else asked.population
    if "industry" in swept:  # a register's types are read for some industries only
        swept, farms = (*swept, *INDUSTRY), replace(farms, types=stored.population.types)
    if stored.population != farms and not farms_swept:
        yield f"population, stored: {stored.population.description}"
        yield f"population, asked: {asked.population.description}"
    yield from changed(old, new, swept)


def _with_catalogues(stored: Job, asked: Job | None) -> Job:
    if asked is None:
        return stored
    merged = {
        name: getattr(stored.settings, name) | getattr(asked.settings, name) for name in _CATALOGUES
    }
    settings = stored.settings.model_copy(update=merged)
    return replace(stored, settings=settings, movements=asked.movements)
