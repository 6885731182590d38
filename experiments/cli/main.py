"""The entry point: parse, dispatch, and turn errors into messages."""

import io
import os
import signal
import sys
from collections.abc import Sequence

from ..errors import BvdError, InputError
from .arguments import parse

BAD_INPUT, FAILURE, INTERRUPTED = 2, 1, 130


def main(argv: Sequence[str] | None = None) -> int:
    arguments = parse(argv)
    # No work here is linear algebra, and idle thread pools slow the start of every worker.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # for terminals that lack signs such as μ
    earlier = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        from . import commands

        getattr(commands, arguments.command.replace("-", "_"))(arguments)
    except BvdError as error:
        print(f"bvd: {error}", file=sys.stderr)
        return BAD_INPUT if isinstance(error, InputError) else FAILURE
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        print(f"bvd: {error}", file=sys.stderr)
        return FAILURE
    except KeyboardInterrupt:
        resumable = arguments.command in ("run", "sensitivity")
        print(
            "bvd: interrupted." + " The same command resumes the study." * resumable,
            file=sys.stderr,
        )
        return INTERRUPTED
    finally:
        signal.signal(signal.SIGTERM, earlier)
    return 0


if __name__ == "__main__":
    sys.exit(main())
