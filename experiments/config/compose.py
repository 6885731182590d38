"""Composing the configuration with Hydra: once, or once for each job of a sweep."""

import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from hydra import compose as hydra_compose
from hydra import initialize_config_dir
from hydra.core.global_hydra import GlobalHydra
from hydra.core.plugins import Plugins
from hydra.errors import HydraException, MissingConfigException
from hydra.types import HydraContext, RunMode
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

import bvd_conf
from hydra_plugins.bvd_launcher import StudyLauncher

from ..errors import InputError
from . import user_folder
from .overrides import Overrides, apply_edits, prepare


@dataclass(frozen=True)
class Composed:
    """One job's configuration as plain values, not yet checked."""

    config: dict[str, Any]
    swept: dict[str, Any]  # the value of each swept key; for a group, the name of its option


def compose(
    arguments: Sequence[str], multirun: bool = False, config_dir: Path | None = None
) -> list[Composed]:
    overrides = prepare(arguments, multirun)
    with tempfile.TemporaryDirectory(prefix="bvd-") as staging:
        lines = [f"hydra.searchpath=['file://{staging}']", *overrides.for_hydra]
        if config_dir is not None:
            lines += user_folder.stage(config_dir, Path(staging), set(overrides.keys))
        try:
            with initialize_config_dir(str(Path(bvd_conf.__file__).parent), version_base="1.3"):
                if overrides.swept:
                    return _sweep([*lines, f"hydra.sweep.dir='{staging}/sweep'"], overrides)
                return [Composed(_plain(hydra_compose("config", lines), overrides), {})]
        except MissingConfigException as error:
            group, _, option = str(error.missing_cfg_file).partition("/")
            allowed = ", ".join(error.options or ())
            hint = "; a file is given as population.file=PATH" if group == "population" else ""
            raise InputError(
                f"{group}: unknown choice {option!r}. Allowed: {allowed}{hint}"
            ) from None
        except (HydraException, OmegaConfBaseException, ValueError) as error:
            reason = f"{error} {error.__cause__ or ''}".split("full_key")[0]
            raise InputError(" ".join(reason.split())) from None


def _sweep(lines: list[str], overrides: Overrides) -> list[Composed]:
    """Let Hydra's sweeper hand its jobs to our launcher, which gathers them into one study."""
    from hydra._internal.callbacks import Callbacks

    def describe_job(config: DictConfig, choices: dict[str, str]) -> Composed:
        values = {key: OmegaConf.select(config, path) for key, path in overrides.swept.items()}
        swept = {key: choices.get(key, value) for key, value in values.items()}
        return Composed(_plain(config, overrides), swept)

    Plugins.instance().register(StudyLauncher)  # an editable install hides it from the scan
    loader = GlobalHydra.instance().config_loader()
    config = loader.load_configuration("config", [*lines, "hydra/launcher=bvd"], RunMode.MULTIRUN)
    sweeper = Plugins.instance().instantiate_sweeper(
        hydra_context=HydraContext(config_loader=loader, callbacks=Callbacks(config)),
        task_function=describe_job,  # type: ignore[arg-type]
        config=config,
    )
    batches = sweeper.sweep(list(config.hydra.overrides.task))
    return [job.return_value for batch in batches for job in batch]


def _plain(config: DictConfig, overrides: Overrides) -> dict[str, Any]:
    plain: Any = OmegaConf.to_container(config, resolve=True)
    for catalogue in user_folder.CATALOGUES:
        if not isinstance(plain[catalogue], dict):
            raise InputError(f"{catalogue} must map names to their definitions")
    apply_edits(plain, overrides.edits)
    return dict(plain)
