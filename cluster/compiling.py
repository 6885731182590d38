"""Telling a worker that compiles from one that has stalled."""

import sys
import traceback
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from distributed import Client

_SECONDS_TO_ANSWER = 10


def any_worker_compiles(client: "Client") -> bool:
    """Any task may have to, since each kind of processor has its own machine code."""
    try:
        answers = client.run(_is_compiling, on_error="ignore", callback_timeout=_SECONDS_TO_ANSWER)
    except OSError:
        return False
    return any(answers.values())


def _is_compiling() -> bool:
    return any(
        frame.f_globals.get("__name__") == "numba.core.dispatcher"
        and frame.f_code.co_name == "compile"
        for innermost in sys._current_frames().values()
        for frame, _ in traceback.walk_stack(innermost)
    )
