"""A user's folder of YAML files, made ready for Hydra."""

import json
from pathlib import Path
from typing import Any, NamedTuple

import yaml

from bvd_conf.schema.dotted import dotted
from bvd_conf.schema.industry import INDUSTRY

from ..errors import InputError
from ..files.tabular.text import read_text
from .as_typed import as_text, load_yaml

GROUPS = ("population", "market", "industry", "cluster", "region")
_GLOBAL_GROUPS = ("industry", "region")  # their presets set keys of several sections
CATALOGUES = ("strategies", "scenarios")


_FILE_KEYS = (
    *("population.file", "movements.file", "movements.departures_file"),
    *("data", "posterior", "biology"),
)
OWN_PRIORS = "own_priors"
"""Each replaces a region's as a whole, where Hydra would merge their parts."""
PRESETS_SAMPLE = "every_generated"
"""A preset's `every`, which holds for its own size classes and for no other farms."""
REGIONS_OWN = "region"
"""In place of a file: the one that comes with the region."""
SHIPPED = "shipped"
"""In place of a fit: the one that comes with bvd."""
OWN_REGION = "own_region"
"""Set by a user's region: the name of its file."""
_SUFFIXES = {"data": (".csv", ".tsv", ".xlsx"), "posterior": (".zarr", ".json")}


class Staged(NamedTuple):
    presets: list[str]  # those that the folder chooses, as overrides
    sweep: list[str]  # its `hydra.sweeper.params`, as overrides
    keys: list[str]  # all that it sets
    edition: Any = None


def stage(folder: Path, staging: Path, chosen_groups: set[str]) -> Staged:
    """Write the folder's content to `staging`, for Hydra to read.

    A group chosen on the command line wins over all that the folder says about it.
    """
    if not folder.is_dir():
        raise InputError(f"{folder}: --config-dir must be a folder of YAML files")
    settings: dict[str, Any] = {}
    files = yaml_files(folder)
    for file in files:
        _merge(settings, _load(file, folder), file)
    for name in (*CATALOGUES, *GROUPS):
        for file in yaml_files(folder / name):
            files.append(file)
            if name in CATALOGUES:
                _merge(settings, {name: {file.stem: _load(file, folder)}}, file)
            else:
                preset = _preset(file, folder)
                _write(
                    staging / name / f"{file.stem}.yaml", preset, is_global=name in _GLOBAL_GROUPS
                )
    if not files:
        raise InputError(f"{folder}: holds no YAML files")
    presets = []
    for group in GROUPS:
        if group in chosen_groups:
            settings.pop(group, None)
        elif isinstance(settings.get(group), str):
            presets.append(f"{group}={as_text(settings.pop(group))}")
    sweep = _sweep(settings.pop("hydra", None) or {}, folder)
    if isinstance(settings.get("priors"), dict):
        settings[OWN_PRIORS] = settings.pop("priors")
    keys = [key for key, _ in dotted(settings)]
    _unsample(settings.get("population"), settings)
    _write(staging / "user" / "settings.yaml", settings)
    return Staged(presets, sweep, keys, settings.get("edition"))


def region_files(key: str, folder: Path, name: str) -> list[Path]:
    """What a region brings as `data` or `posterior` lies beside it, under its name."""
    files = (folder / "region" / f"{name}{suffix}" for suffix in _SUFFIXES[key])
    return [file for file in files if file.exists()]


def _preset(file: Path, folder: Path) -> dict[str, Any]:
    preset, group = _load(file, folder), file.parent.name
    if "hydra" in preset:
        raise InputError(f"{file}: a preset cannot hold hydra's keys")
    preset.pop("description", None)  # for `bvd list`
    _unsample(preset if group == "population" else preset.get("population"), preset)
    if group == "industry" and (others := sorted(preset.keys() - {*INDUSTRY, "defaults"})):
        raise InputError(f"{file}: an industry cannot set {others[0]}, only {', '.join(INDUSTRY)}")
    if group == "region":
        for other in GROUPS:
            if other != group and isinstance(preset.get(other), str):
                choice = {f"override /{other}": preset.pop(other)}
                preset["defaults"] = [*(preset.get("defaults") or ["_self_"]), choice]
        brought = {key: REGIONS_OWN for key in _SUFFIXES if region_files(key, folder, file.stem)}
        return brought | preset | {OWN_REGION: file.stem}
    return preset


def names_a_sample(choice: Any) -> bool:
    """Choosing a preset such as `germany_sample` by name is asking for a sample."""
    return "_sample" in str(choice)


def _unsample(population: Any, file: dict[str, Any]) -> None:
    has_classes = isinstance(population, dict) and "classes" in population
    if has_classes and not names_a_sample(file.get("defaults")):
        population.setdefault(PRESETS_SAMPLE, 1)


def check_hydra_key(key: str, value: Any) -> None:
    """bvd starts no Hydra job, so most of Hydra's own keys would do nothing."""
    harmless = {"hydra.mode": "multirun", "hydra/launcher": "bvd", "hydra/sweeper": "basic"}
    if harmless.get(key) != str(value).lower():
        raise InputError(
            f"{key} has no effect in bvd. Of Hydra's keys it takes hydra.sweeper.params in a "
            "file; `out` names the store, and `cluster` says where to run"
        )


def _sweep(hydra: Any, folder: Path) -> list[str]:
    overrides = []
    for key, value in dotted({"hydra": hydra}) if hydra else ():
        if (swept := key.removeprefix("hydra.sweeper.params.")) == key:
            check_hydra_key(key, value)
        elif isinstance(value, list):
            raise InputError(f"{folder}: write the values of {key} as a,b,c")
        else:
            text = value if isinstance(value, str) else json.dumps(value)
            if swept in _FILE_KEYS:
                paths = [_beside(folder, path.strip(" '\"")) for path in text.split(",")]
                text = ",".join(path if path == "null" else as_text(path) for path in paths)
            overrides.append(f"{swept}={text}")
    return overrides


def yaml_files(folder: Path) -> list[Path]:
    found = folder.glob("[!.]*") if folder.is_dir() else ()
    return sorted(file for file in found if file.suffix.lower() in (".yaml", ".yml"))


def _load(file: Path, folder: Path) -> dict[str, Any]:
    try:
        content = load_yaml(read_text(file))
        content = {} if content is None else content
        json.dumps(content)
    except (yaml.YAMLError, ValueError, TypeError, RecursionError) as error:
        if isinstance(error, InputError):
            raise
        reason = " ".join(str(error).replace('in "<unicode string>", ', "").split())
        raise InputError(f"{file}: not valid YAML of keys and values: {reason}") from None
    if not isinstance(content, dict):
        raise InputError(f"{file}: must hold keys and values, not {content!r:.40}")
    if "hydra/" in str(content.get("defaults")):
        raise InputError(f"{file}: bvd chooses Hydra's own groups; take them out of `defaults`")
    whole = {"population": content} if file.parent == folder / "population" else content
    for key in _FILE_KEYS:
        section, _, name = key.rpartition(".")
        holder = whole.get(section) if section else whole
        if isinstance(holder, dict) and isinstance(holder.get(name), str):
            holder[name] = _beside(folder, holder[name])
    return content


def _beside(folder: Path, path: str) -> str:
    if path in (REGIONS_OWN, SHIPPED, "null") or "://" in path:
        return path
    return str(folder / Path(path).expanduser())


def _merge(into: dict[str, Any], more: dict[str, Any], file: Path, prefix: str = "") -> None:
    for key, value in more.items():
        if isinstance(into.get(key), dict) and isinstance(value, dict):
            _merge(into[key], value, file, f"{prefix}{key}.")
        elif into.setdefault(key, value) != value:
            raise InputError(f"{file}: {prefix}{key} has another value in another of the files")


def _write(file: Path, content: dict[str, Any], *, is_global: bool = False) -> None:
    file.parent.mkdir(exist_ok=True)
    text = yaml.safe_dump(content, default_style='"', sort_keys=False)
    file.write_text("# @package _global_\n" * is_global + text, encoding="ascii")
