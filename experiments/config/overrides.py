"""Command-line overrides, prepared so that Hydra takes all that users may type."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Override, Quote, QuotedString
from hydra.errors import HydraException

from bvd_conf.schema.sensitivity import by_key

from ..errors import InputError
from .user_folder import CATALOGUES, GROUPS

EDITS = "edits"
_PATHS = ("out", "population.file", "cluster.folder", "cluster.scheduler_file", "cluster.python")
_LISTS = ("scenario", "strategy", "seed")
_OPEN_ENDED = (*CATALOGUES, "factors")


@dataclass
class Overrides:
    for_hydra: list[str] = field(default_factory=list)
    keys: list[str] = field(default_factory=list)
    swept: dict[str, str] = field(default_factory=dict)  # the user's key → Hydra's
    edits: dict[str, str] = field(default_factory=dict)  # a stand-in key → the user's, with sign


def prepare(arguments: Sequence[str], multirun: bool) -> Overrides:
    prepared = Overrides()
    for argument in arguments:
        signed, equals, value = argument.partition("=")
        key = signed.lstrip("+")
        if not equals or not key or key.startswith("~"):
            raise InputError(f"{argument!r} must have the form key=value")
        if key in prepared.keys:
            raise InputError(f"{key} is given twice")
        prepared.keys.append(key)
        if key in _PATHS:
            value = _quote_paths(value, multirun and key == "population.file")
        hydra_key = key
        if key.split(".")[0] in _OPEN_ENDED:
            # Hydra's grammar has no keys like `strategies.5a`, so they travel under stand-ins.
            prepared.edits[f"e{len(prepared.edits)}"] = signed
            hydra_key = f"{EDITS}.e{len(prepared.edits) - 1}"
        parsed = _parse(f"{hydra_key}={value}", argument)
        if parsed.is_sweep_override():
            _check_sweep(parsed, key, multirun)
            if key in _LISTS:  # Hydra composes slowly, and these are dimensions anyway
                value = f"[{','.join(parsed.sweep_string_iterator())}]"
            else:
                prepared.swept[key] = hydra_key
        # With ++, an unknown key reaches the schema, which says what is allowed.
        prepared.for_hydra.append(f"{'' if key in GROUPS else '++'}{hydra_key}={value}")
    if "scenario" in prepared.keys and "strategy" in prepared.keys:
        raise InputError("give scenario or strategy, not both")
    return prepared


def apply_edits(config: dict[str, Any], edits: dict[str, str]) -> None:
    """Move the values of the stand-in keys to where the user meant them."""
    values = {edits[stand_in]: value for stand_in, value in config.pop(EDITS, {}).items()}
    # A whole goes before its parts, which it would otherwise replace.
    for signed, value in sorted(values.items(), key=lambda edit: min(edit[0].count("."), 2)):
        section, _, rest = signed.lstrip("+").partition(".")
        if section == "factors":
            config[section] = by_key(config[section] or {}) | {rest: value} if rest else value
            continue
        name, _, key = rest.partition(".")
        if not name:
            raise InputError(f"name one of the {section}, as in +{section}.mine={{...}}")
        if not key:
            config[section][name] = value
        elif not isinstance(config[section].get(name, {}), dict):
            raise InputError(f"{signed}: {section}.{name} must hold keys and values")
        elif name in config[section] or signed.startswith("+"):
            config[section].setdefault(name, {})[key] = value
        else:
            known = ", ".join(config[section])
            raise InputError(f"{signed}: {name!r} is none of {known}; to add it, write +{signed}")


def _check_sweep(parsed: Override, key: str, multirun: bool) -> None:
    if not multirun:
        hint = f", or write a list as {key}=[a,b]" if key in _LISTS else ""
        raise InputError(f"{key} has several values: sweep them with `bvd run -m`{hint}")
    if not parsed.is_discrete_sweep() or not any(True for _ in parsed.sweep_string_iterator()):
        raise InputError(f"{key} must sweep over listed values or a range(...) that is not empty")


def _quote_paths(value: str, may_sweep: bool) -> str:
    if value[:1] in "'\"" or value == "null":
        return value
    paths = value.split(",") if may_sweep and not Path(value).exists() else [value]
    return ",".join(QuotedString(text=path, quote=Quote.single).with_quotes() for path in paths)


def _parse(override: str, argument: str) -> Override:
    try:
        parsed: Override = OverridesParser.create().parse_overrides([override])[0]
    except HydraException:
        raise InputError(
            f"cannot read {argument!r}. A value with =, commas, spaces, brackets or umlauts "
            """needs quotes that reach bvd, as in "key='välue'" """
        ) from None
    return parsed
