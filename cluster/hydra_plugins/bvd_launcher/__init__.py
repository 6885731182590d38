"""Hydra's launcher for bvd: `hydra/launcher=bvd`.

Jobs of one study share their history, their cluster and their store, so none can start alone.
The launcher composes every job of the sweep and has the task function describe it; the study
then plans all of them together.
"""

from collections.abc import Sequence
from typing import Any

from hydra.core.config_store import ConfigStore
from hydra.core.utils import JobReturn, JobStatus
from hydra.plugins.launcher import Launcher
from hydra.types import HydraContext
from omegaconf import DictConfig, open_dict


class StudyLauncher(Launcher):
    """Calls the task function with each job's configuration."""

    def setup(self, *, hydra_context: HydraContext, task_function: Any, config: DictConfig) -> None:
        self._loader, self._describe, self._config = (
            hydra_context.config_loader,
            task_function,
            config,
        )

    def launch(
        self, job_overrides: Sequence[Sequence[str]], initial_job_idx: int
    ) -> Sequence[JobReturn]:
        return [self._job(list(overrides)) for overrides in job_overrides]

    def _job(self, overrides: list[str]) -> JobReturn:
        config = self._loader.load_sweep_config(self._config, overrides)
        with open_dict(config):
            del config["hydra"]
        job = JobReturn(overrides=overrides, status=JobStatus.COMPLETED)
        job.return_value = self._describe(config)
        return job


ConfigStore.instance().store(
    group="hydra/launcher", name="bvd", node={"_target_": f"{__name__}.StudyLauncher"}
)
