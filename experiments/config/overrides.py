"""Command-line overrides, prepared so that Hydra takes all that users may type."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple, cast

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import ChoiceSweep, Glob, Override, RangeSweep
from hydra.errors import HydraException

from bvd_conf.schema.dotted import dotted, put
from bvd_conf.schema.sensitivity import by_key

from ..errors import InputError
from .as_typed import as_text, quote_odd_numbers, unwrapped
from .shell import quoted
from .user_folder import CATALOGUES, GROUPS, check_hydra_key

EDITS = "edits"
_SWEPT_PATHS = ("population.file", "movements.file")
_PATHS = (
    *_SWEPT_PATHS,
    *("out", "data", "posterior", "biology", "movements.departures_file"),
    *("cluster.folder", "cluster.scheduler_file", "cluster.python"),
)
_LISTS = ("scenario", "strategy", "seed")
_DISTRIBUTIONS = ("factors", "priors", "levers")
_OPEN_ENDED = (*CATALOGUES, *_DISTRIBUTIONS)
_ODDLY_NAMED = re.compile(r"(farm_types|trade)\.(?![A-Za-z_][\w-]*(\.|$))", re.ASCII)


class Sweep(NamedTuple):
    hydra_key: str
    texts: list[str]  # the values in Hydra's grammar
    values: list[Any]


@dataclass
class Overrides:
    fixed: dict[str, str] = field(default_factory=dict)  # for Hydra, by the user's key
    swept: dict[str, Sweep] = field(default_factory=dict)
    keys: list[str] = field(default_factory=list)  # all that is set, down to single values
    edits: dict[str, str] = field(default_factory=dict)  # a stand-in key → the user's, with sign
    globs: dict[str, Glob] = field(default_factory=dict)  # over scenarios or strategies

    def for_hydra(self, only_first: Collection[str] = ()) -> list[str]:
        """With ++, an unknown key reaches the schema, which says what is allowed."""
        lines = dict(self.fixed)
        for key, sweep in self.swept.items():
            texts = sweep.texts[:1] if key in only_first else sweep.texts
            lines[key] = f"{sweep.hydra_key}={','.join(texts)}"
        return [f"{'' if key in GROUPS else '++'}{line}" for key, line in lines.items()]


def key_of(argument: str) -> str:
    return argument.partition("=")[0].lstrip("+")


def prepare(arguments: Sequence[str], multirun: bool, presets: dict[str, list[str]]) -> Overrides:
    prepared = Overrides()
    for argument in arguments:
        (signed, equals, value), key = argument.partition("="), key_of(argument)
        if not equals or not key or key.startswith("~"):
            raise InputError(f"{argument!r} must have the form key=value")
        if re.match(r"hydra\b", key):
            check_hydra_key(key, value)
            continue
        if key in prepared.fixed:
            raise InputError(f"{key} is given twice")
        if key in _PATHS:
            value = _quote_paths(value, multirun and key in _SWEPT_PATHS)
        elif key in GROUPS and value.isdecimal():
            value = as_text(value)
        hydra_key, value = key, quote_odd_numbers(unwrapped(value, key))
        if key.split(".")[0] in _OPEN_ENDED or _ODDLY_NAMED.match(key):
            # Hydra's grammar has no keys like `strategies.5a`, so they travel under stand-ins.
            prepared.edits[f"e{len(prepared.edits)}"] = signed
            hydra_key = f"{EDITS}.e{len(prepared.edits) - 1}"
        parsed = _parse(f"{hydra_key}={value}", argument)
        if isinstance(glob := parsed.value(), Glob) and key in ("scenario", "strategy"):
            prepared.globs[key], value = glob, "[]"
        elif parsed.is_sweep_override():
            sweep = _sweep(parsed, key, multirun, presets)
            value = f"[{','.join(sweep.texts)}]"
            if key not in _LISTS:  # these are dimensions anyway
                prepared.swept[key] = sweep
        prepared.fixed[key] = f"{hydra_key}={value}"
        prepared.keys += [leaf for leaf, _ in dotted({key: parsed.value()}) if leaf not in GROUPS]
    for one, other in ("scenario", "strategy"), ("days", "until"):
        if one in prepared.fixed and other in prepared.fixed:
            raise InputError(f"give {one} or {other}, not both")
    return prepared


def apply_edits(config: dict[str, Any], edits: dict[str, str]) -> None:
    """Move the values of the stand-in keys to where the user meant them."""
    values = {edits[stand_in]: value for stand_in, value in config.pop(EDITS, {}).items()}
    # A whole goes before its parts, which it would otherwise replace.
    for signed, value in sorted(values.items(), key=lambda edit: min(edit[0].count("."), 2)):
        section, _, rest = signed.lstrip("+").partition(".")
        if section in _DISTRIBUTIONS:
            config[section] = by_key(config[section] or {}) | {rest: value} if rest else value
            continue
        name, _, key = rest.partition(".")
        if not name:
            example = quoted(f"+{section}.mine={{...}}")
            raise InputError(f"name one of the {section}, as in {example}")
        if not key:
            config[section][name] = value
        elif not isinstance(config[section].get(name, {}), dict):
            raise InputError(f"{signed}: {section}.{name} must hold keys and values")
        elif name in config[section] or signed.startswith("+"):
            holder = config[section].setdefault(name, {})
            if section == "scenarios":
                holder[key] = value
            else:
                put(holder, key, value)
        else:
            known = ", ".join(config[section])
            raise InputError(f"{signed}: {name!r} is none of {known}; to add it, write +{signed}")


def _sweep(parsed: Override, key: str, multirun: bool, presets: dict[str, list[str]]) -> Sweep:
    if not multirun:
        hint = f", or write a list as {quoted(f'{key}=[a,b]')}" if key in _LISTS else ""
        raise InputError(f"{key} has several values: sweep them with `bvd run -m`{hint}")
    given: Any = parsed.value()
    texts: list[str] = []
    if isinstance(given, Glob):
        texts = [as_text(name) for name in given.filter(presets.get(key, []))]
    elif isinstance(given, RangeSweep):
        texts = [repr(value) for value in _steps(given)]
    elif isinstance(given, ChoiceSweep):
        given.shuffle = False  # or the same command would not find its store again
        texts = list(parsed.sweep_string_iterator())
    if not texts:
        raise InputError(
            f"{key} must sweep over listed values or a range(...) that is not empty; glob(...) "
            "picks among presets, scenarios or strategies"
        )
    values = [] if key in _LISTS else _parse(f"values=[{','.join(texts)}]", key).value()
    return Sweep(parsed.key_or_group, texts, cast(list[Any], values))


def _steps(sweep: RangeSweep) -> list[Any]:
    """Steps of 0.1 must give 0.3, which a label can be looked up by, and end before the stop."""
    steps = sweep.range() if sweep.step else ()
    rounded = (step if isinstance(step, int) else round(step, 12) for step in steps)
    return [step for step in rounded if step != sweep.stop]


def _quote_paths(value: str, may_sweep: bool) -> str:
    if re.fullmatch(r"""|null|(null,)?['"].*['"](,null)?""", value):
        return value
    paths = value.split(",") if may_sweep and not Path(value).exists() else [value]
    return ",".join(path if path == "null" else as_text(path) for path in paths)


def _parse(override: str, argument: str) -> Override:
    try:
        parsed: Override = _parser().parse_overrides([override])[0]
    except HydraException:
        raise InputError(
            f"cannot read {argument!r}. A value with =, commas, spaces, brackets or umlauts "
            """needs quotes that reach bvd, as in "key='välue'" """
        ) from None
    return parsed


@cache
def _parser() -> OverridesParser:
    """Hydra sorts a range by moving its ends, which gives other values unless the steps fit."""
    parser = OverridesParser.create()
    sort = parser.functions.functions["sort"]

    def listed(given: Any) -> Any:
        return ChoiceSweep(list=_steps(given)) if isinstance(given, RangeSweep) else given

    parser.functions.functions["sort"] = lambda *given, **named: sort(
        *map(listed, given), **{name: listed(value) for name, value in named.items()}
    )
    return parser
