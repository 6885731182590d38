"""Studies with the BVD model. The names in `__all__` are the whole public Python interface."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from . import plot as plot
    from .analysis.decision import decision as decision
    from .analysis.economics import cost_benefit as cost_benefit
    from .analysis.economics import costs as costs
    from .analysis.economics import net_values as net_values
    from .analysis.free_status import official_freedom as official_freedom
    from .analysis.introductions import introductions as introductions
    from .analysis.options import SummaryOptions as SummaryOptions
    from .analysis.outcomes import outcomes as outcomes
    from .analysis.outcomes import prevalence as prevalence
    from .analysis.statistics import differences as differences
    from .analysis.statistics import ensemble as ensemble
    from .analysis.statistics import eradication as eradication
    from .analysis.statistics import seeds_needed as seeds_needed
    from .analysis.strategies import strategies_in_force as strategies_in_force
    from .analysis.summary import summary as summary
    from .analysis.surveillance import surveillance as surveillance
    from .api import calibrate as calibrate
    from .api import run as run
    from .api import search as search
    from .api import sensitivity as sensitivity
    from .engine.merging import merge as merge
    from .errors import BvdError as BvdError
    from .errors import InputError as InputError
    from .errors import RunsFailedError as RunsFailedError
    from .outbreak.contacts import movement_network as movement_network
    from .outbreak.ranking import contact_chains as contact_chains
    from .outbreak.replaying import replay as replay
    from .outbreak.tracing import Trace as Trace
    from .outbreak.tracing import trace as trace
    from .reporting.pages.report import report as report
    from .store.reading import open_study as open_study
    from .uncertainty.indices import sensitivity_indices as sensitivity_indices

# Imported on first use, so that `bvd --help` and the workers start quickly.
_MODULES = {
    "analysis.decision": ("decision",),
    "analysis.economics": ("cost_benefit", "costs", "net_values"),
    "analysis.free_status": ("official_freedom",),
    "analysis.introductions": ("introductions",),
    "analysis.options": ("SummaryOptions",),
    "analysis.outcomes": ("outcomes", "prevalence"),
    "analysis.statistics": ("differences", "ensemble", "eradication", "seeds_needed"),
    "analysis.strategies": ("strategies_in_force",),
    "analysis.summary": ("summary",),
    "analysis.surveillance": ("surveillance",),
    "api": ("calibrate", "run", "search", "sensitivity"),
    "engine.merging": ("merge",),
    "errors": ("BvdError", "InputError", "RunsFailedError"),
    "outbreak.contacts": ("movement_network",),
    "outbreak.ranking": ("contact_chains",),
    "outbreak.replaying": ("replay",),
    "outbreak.tracing": ("Trace", "trace"),
    "reporting.pages.report": ("report",),
    "store.reading": ("open_study",),
    "uncertainty.indices": ("sensitivity_indices",),
}
_HOMES = {name: module for module, names in _MODULES.items() for name in names}
__all__ = sorted([*_HOMES, "plot"])


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return importlib.import_module("importlib.metadata").version("bvd")
    if name == "plot":
        return importlib.import_module(".plot", __name__)
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    found = getattr(importlib.import_module(f".{_HOMES[name]}", __name__), name)
    if not isinstance(found, type):
        found = importlib.import_module(".errors", __name__).checking(found)
        found.__module__ = __name__  # where pickle looks for it
    return globals().setdefault(name, found)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
