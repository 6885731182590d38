"""What a command asks for."""

from dataclasses import dataclass

from bvd_conf.schema.settings import Invocation

from .study import Study


@dataclass(frozen=True)
class Request:
    study: Study
    invocation: Invocation
    notes: tuple[str, ...] = ()  # what the user must be told before any work
