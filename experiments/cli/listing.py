"""`bvd list`: what there is to choose from."""

import json
from collections.abc import Sequence
from pathlib import Path

from bvd_conf.schema.settings import Settings

from ..config.as_typed import load_yaml
from ..config.comments import opening_comment
from ..config.compose import Composed, compose
from ..config.editions import DEFAULTS
from ..config.posterior_and_data import keys_among
from ..config.user_folder import region_files, yaml_files
from ..errors import InputError
from ..files.tabular.text import read_text
from ..reporting.text.formats import Table
from ..study.keys import part

_KEYS = {
    "regions": "region",
    "scenarios": "scenario",
    "strategies": "strategy",
    "populations": "population",
    "markets": "market",
    "industries": "industry",
}
_BROUGHT = {"data": "observations", "posterior": "a fit"}


def tables(words: Sequence[str], folder: Path | None) -> list[Table]:
    """The words are settings, and the kinds that are wanted."""
    wanted = [word for word in words if "=" not in word]
    for word in wanted:
        if word not in (*_KEYS, *_KEYS.values()):
            raise InputError(f"cannot list {word!r}. Allowed: {', '.join(_KEYS)}, or key=value")
    job, *_ = compose([word for word in words if "=" in word], config_dir=folder)
    settings = part(Settings, job.config)
    catalogues = {
        "scenarios": _scenarios(settings),
        "strategies": {name: _strategy(settings, name) for name in settings.strategies},
    }
    found = []
    for kind, key in _KEYS.items():
        if wanted and {kind, key}.isdisjoint(wanted):
            continue
        if kind in catalogues:
            rows = [[_marked(n, _is_own(job, kind, n)), t] for n, t in catalogues[kind].items()]
        else:
            roots = [DEFAULTS, folder] if folder else [DEFAULTS]
            rows = [_preset(f, root == folder) for root in roots for f in yaml_files(root / key)]
        caption = ""
        if kind == "regions" and job.config["region"] is None:
            caption = "`bvd list region=NAME` adds a region's scenarios and strategies."
        found.append(Table(kind.capitalize(), [f"{key}=", "description"], rows, 2, caption))
    return found


def _is_own(job: Composed, catalogue: str, name: str) -> bool:
    return bool(keys_among([*job.folder_keys, *job.typed_keys], [f"{catalogue}.{name}"]))


def _marked(name: str, is_own: bool) -> str:
    return f"{name} (yours)" if is_own else name


def _preset(file: Path, is_own: bool) -> list[str]:
    group, content = file.parent.name, load_yaml(read_text(file)) or {}
    said = [str(content.get("description") or opening_comment(file))]
    if group == "region":
        root = file.parent.parent
        if files := [what for key, what in _BROUGHT.items() if region_files(key, root, file.stem)]:
            said.append(f"Comes with {' and '.join(files)}")
        if isinstance(scenarios := content.get("scenarios"), dict):
            said.append(f"Scenarios: {', '.join(scenarios)}")
    if is_own and (DEFAULTS / group / f"{file.stem}.yaml").exists():
        said = ["Not read, since bvd has a preset of this name; rename it"]
    return [_marked(file.stem, is_own), " ".join(f"{text.rstrip('.')}." for text in said if text)]


def _strategy(settings: Settings, name: str) -> str:
    given = settings.strategies[name].model_dump(exclude_unset=True)
    return given.get("description") or json.dumps(given, ensure_ascii=False)[1:-1].replace('"', "")


def _scenarios(settings: Settings) -> dict[str, str]:
    """Each is told from where it leaves an earlier one."""
    phases = {name: settings.phases(name) for name in settings.scenarios}
    described: dict[str, str] = {}
    for name, own in phases.items():
        earlier = [
            n for n in described if len(phases[n]) > 1 and own[: len(phases[n])] == phases[n]
        ]
        base = max(earlier, key=lambda n: len(phases[n]), default=None)
        steps = [f"as {base}"] if base else []
        for day, strategy in own[len(phases[base]) if base else 0 :]:
            text = settings.strategies[strategy].description or f"strategy {strategy}"
            steps.append(f"{text} from {settings.calendar.date_of(day)}" if day else text)
        described[name] = ", then ".join(steps)
    return described
