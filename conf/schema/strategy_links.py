"""How strategies refer to each other."""

from collections.abc import Collection, Iterable, Mapping
from typing import Any

from .base import choices
from .control import Strategy

Strategies = Mapping[str, Strategy]
_NO_MEASURES = {"description", "like", "by_farm", "switch"}


def ancestry(strategies: Strategies, name: str) -> list[str]:
    """A strategy, the one that it is `like`, and so on."""
    line = [name]
    while (parent := strategies[line[-1]].like) is not None:
        _check_known(strategies, parent, f"strategies.{line[-1]}.like")
        if parent in line:
            raise ValueError(f"strategies.{name}.like must not lead back to {parent!r}")
        line.append(parent)
    return line


def inherited(strategies: Strategies, name: str, key: str) -> Any:
    """One key of a strategy, if it or an ancestor gives it."""
    line = (strategies[ancestor] for ancestor in ancestry(strategies, name))
    return next((getattr(own, key) for own in line if key in own.model_fields_set), None)


def needed_by(strategies: Strategies, names: Iterable[str]) -> set[str]:
    """These strategies, and all that they refer to."""
    needed, waiting = set[str](), list(names)
    while waiting:
        if (name := waiting.pop()) not in needed:
            own = strategies[name]
            needed.add(name)
            waiting += [own.like] if own.like else []
            waiting += [entry.strategy for entry in own.by_farm or ()]
            waiting += [rule.to for rule in own.switch or ()]
    return needed


def switched_to(strategies: Strategies, names: Iterable[str]) -> list[str]:
    """All that switches can lead to from these strategies, in the order in which they are met."""
    targets: list[str] = []
    for name in names:
        reached = [name]
        for source in reached:
            for rule in inherited(strategies, source, "switch") or ():
                if rule.to not in reached:
                    reached.append(rule.to)
        targets += [target for target in reached[1:] if target not in targets]
    return targets


def check_links(strategies: Strategies) -> None:
    for name in strategies:
        _check_farms(strategies, (name,))
        for position, rule in enumerate(strategies[name].switch or ()):
            _check_known(strategies, rule.to, f"strategies.{name}.switch.{position}.to")


def _check_farms(strategies: Strategies, line: tuple[str, ...]) -> None:
    for position, entry in enumerate(inherited(strategies, line[-1], "by_farm") or ()):
        key = f"strategies.{line[-1]}.by_farm.{position}"
        _check_known(strategies, entry.strategy, f"{key}.strategy")
        if entry.strategy in line:
            raise ValueError(f"{key} must not lead back to {entry.strategy!r}")
        _check_farms(strategies, (*line, entry.strategy))


def problems_by_farm(strategies: Strategies, types: Collection[str]) -> Iterable[str]:
    """Asked only of a study's own strategies, since a shared one need not suit every region."""
    for name in strategies:
        entries = inherited(strategies, name, "by_farm") or ()
        if entries and (own := strategies[name].model_fields_set - _NO_MEASURES):
            yield (
                f"strategies.{name}: under by_farm each farm follows another strategy, so "
                f"{min(own)} would do nothing here; give it to those strategies"
            )
        for position, entry in enumerate(entries):
            key = f"strategies.{name}.by_farm.{position}"
            for kind in sorted(set(entry.type or ()) - set(types)):
                known = choices(kind, types) if types else "there are none"
                yield f"{key}.type: {kind!r} is none of the farm_types; {known}"
            if inherited(strategies, entry.strategy, "switch"):
                yield (
                    f"{key}: {entry.strategy!r} has a switch, but the authority switches all farms "
                    f"at once; give the switch to {name!r}"
                )


def _check_known(strategies: Strategies, name: str, key: str) -> None:
    if name not in strategies:
        raise ValueError(f"{key}: unknown strategy {name!r}; {choices(name, strategies)}")
