"""A user's folder of YAML files, made ready for Hydra."""

from pathlib import Path
from typing import Any

import yaml
from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException

from ..errors import InputError
from ..files.text import read_text

GROUPS = ("population", "market", "cluster")
CATALOGUES = ("strategies", "scenarios")


def stage(folder: Path, staging: Path, chosen_groups: set[str]) -> list[str]:
    """Write the folder's content as UTF-8 to `staging`; return the presets that it chooses.

    A group chosen on the command line wins over all that the folder says about it.
    """
    if not folder.is_dir():
        raise InputError(f"{folder}: --config-dir must be a folder of YAML files")
    settings: dict[str, Any] = {}
    files = _yaml_files(folder)
    for file in files:
        _merge(settings, _load(file, folder), file)
    for name in (*CATALOGUES, *GROUPS):
        for file in _yaml_files(folder / name):
            files.append(file)
            if name in CATALOGUES:
                _merge(settings, {name: {file.stem: _load(file, folder)}}, file)
            else:
                _write(staging / name / f"{file.stem}.yaml", _load(file, folder))
    if not files:
        raise InputError(f"{folder}: holds no YAML files")
    presets = []
    for group in GROUPS:
        if group in chosen_groups:
            settings.pop(group, None)
        elif isinstance(settings.get(group), str):
            presets.append(f"{group}={settings.pop(group)}")
    _write(staging / "user" / "settings.yaml", settings)
    return presets


def _yaml_files(folder: Path) -> list[Path]:
    found = folder.glob("[!.]*") if folder.is_dir() else ()
    return sorted(file for file in found if file.suffix.lower() in (".yaml", ".yml"))


def _load(file: Path, folder: Path) -> dict[str, Any]:
    try:
        content = OmegaConf.to_container(OmegaConf.create(read_text(file)))
    except (yaml.YAMLError, OmegaConfBaseException, AssertionError) as error:
        reason = " ".join(str(error).replace('in "<unicode string>", ', "").split())
        raise InputError(f"{file}: not valid YAML of keys and values: {reason}") from None
    if not isinstance(content, dict):
        raise InputError(f"{file}: must hold keys and values, not a list")
    loaded: dict[str, Any] = _with_text_keys(content)
    population = loaded if file.parent == folder / "population" else loaded.get("population")
    if isinstance(population, dict) and isinstance(population.get("file"), str):
        population["file"] = str(folder / Path(population["file"]).expanduser())
    return loaded


def _with_text_keys(value: Any) -> Any:
    if isinstance(value, dict):
        return {str(key): _with_text_keys(item) for key, item in value.items()}
    return value


def _merge(into: dict[str, Any], more: dict[str, Any], file: Path, prefix: str = "") -> None:
    for key, value in more.items():
        if isinstance(into.get(key), dict) and isinstance(value, dict):
            _merge(into[key], value, file, f"{prefix}{key}.")
        elif into.setdefault(key, value) != value:
            raise InputError(f"{file}: {prefix}{key} has another value in another of the files")


def _write(file: Path, content: dict[str, Any]) -> None:
    file.parent.mkdir(exist_ok=True)
    file.write_text(OmegaConf.to_yaml(OmegaConf.create(content)), encoding="utf-8")
