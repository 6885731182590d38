"""What a command asks for."""

from dataclasses import dataclass

from bvd_conf.schema.settings import Invocation

from .study import Study


@dataclass(frozen=True)
class Request:
    study: Study
    invocation: Invocation
