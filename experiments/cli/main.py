"""The entry point: parse, dispatch, and turn errors into messages."""

import atexit
import contextlib
import gc
import os
import signal
import sys
from collections.abc import Iterator, Sequence
from importlib import import_module

from ..errors import BvdError, InputError
from .arguments import parse
from .streams import outliving_readers

BAD_INPUT, FAILURE, INTERRUPTED = 2, 1, 130
_RESUMABLE = ("run", "sensitivity", "calibrate", "search")
# A command imports only what it needs, since the libraries are slow to load.
_MODULES = {
    "summary": ".results",
    "report": ".results",
    "replay": ".stores",
    "merge": ".stores",
    "trace": ".tracing",
}
_FUNCTIONS = {"import-ini": "import_ini", "list": "list_choices"}


def main(argv: Sequence[str] | None = None) -> int:
    # Little work here is linear algebra, and idle thread pools slow the start of every worker.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    with outliving_readers(), _signals_as_interrupts():
        arguments = parse(argv)
        is_resumable = arguments.command in _RESUMABLE
        if is_resumable and argv is None:
            _collect_garbage_seldom()
        try:
            module = import_module(_MODULES.get(arguments.command, ".commands"), __package__)
            getattr(module, _FUNCTIONS.get(arguments.command, arguments.command))(arguments)
        except (BvdError, OSError) as error:
            print(f"bvd: {error}", file=sys.stderr)
            return BAD_INPUT if isinstance(error, InputError) else FAILURE
        except KeyboardInterrupt:
            advice = " The same command resumes the study." if is_resumable else ""
            print(f"bvd: interrupted.{advice}", file=sys.stderr)
            return INTERRUPTED
    return 0


def _collect_garbage_seldom() -> None:
    """Searching the libraries' objects, as they load and at exit, slows a short study by a tenth.

    A study's driver holds few results, so little garbage waits.
    """
    gc.set_threshold(1_000_000)  # more than the libraries make, for the first search only
    gc.callbacks.append(lambda *_: gc.set_threshold(50_000))
    atexit.register(gc.freeze)


@contextlib.contextmanager
def _signals_as_interrupts() -> Iterator[None]:
    """Under nohup, a hang-up stays ignored. A closing terminal sends two: the second must not
    break off the clearing up."""

    def interrupt(number: int, _frame: object) -> None:
        signal.signal(number, signal.SIG_IGN)
        raise KeyboardInterrupt

    wanted = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
    earlier = {
        s: signal.signal(s, interrupt) for s in wanted if signal.getsignal(s) != signal.SIG_IGN
    }
    try:
        yield
    finally:
        for number, handler in earlier.items():
            signal.signal(number, handler)


if __name__ == "__main__":
    sys.exit(main())
