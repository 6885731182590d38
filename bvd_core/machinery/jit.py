"""The one place that sets how the kernel is compiled and cached."""

import hashlib
import os
import sys
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])

# The kernel allocates nothing, so it can do without Numba's reference counts (`_nrt`).
_KERNEL: dict[str, Any] = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
_INTERNAL: dict[str, Any] = _KERNEL | {"no_cpython_wrapper": True}


def inlined(function: Function) -> Function:
    """Compile a function into each of its compiled callers."""
    compiled = numba.njit(forceinline=True, **_INTERNAL)(function)
    return cast(Function, compiled)


def outlined(function: Function) -> Function:
    """Compile a long or rarely called function on its own, for compiled callers."""
    return cast(Function, numba.njit(**_INTERNAL)(function))


def entry_point(function: Function) -> Function:
    """Compile a function that Python calls, and keep its machine code on disk.

    It releases the interpreter lock, so that a worker keeps sending heartbeats.
    """
    folder = _cache_folder()
    users_folder = numba.config.CACHE_DIR  # type: ignore[attr-defined]
    numba.config.CACHE_DIR = str(folder)  # type: ignore[attr-defined]
    try:
        return cast(Function, numba.njit(nogil=True, cache=bool(folder), **_KERNEL)(function))
    finally:
        numba.config.CACHE_DIR = users_folder  # type: ignore[attr-defined]


def compile_for(function: Any, *arguments: Any) -> None:
    """Compile an entry point for arguments like these, without calling it."""
    function.compile(tuple(numba.typeof(argument) for argument in arguments))


def is_cached() -> bool:
    """Whether an earlier process has left the solver's machine code on disk."""
    folder = _cache_folder()
    return folder is not None and any(folder.glob("*/solver.advance-*.nbi"))


@cache
def _cache_folder() -> Path | None:
    """A writable folder named after all the sources: Numba alone watches just one file."""
    compiler = (sys.version, numba.__version__, os.environ.get("NUMBA_BOUNDSCHECK"))
    digest = hashlib.sha256(repr(compiler).encode())
    for source in sorted(Path(__file__).parents[1].rglob("*.py")):
        digest.update(source.read_bytes() + f"{source} {source.stat().st_mtime}".encode())
    user_cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    folder = Path(os.environ.get("NUMBA_CACHE_DIR") or user_cache, "bvd", digest.hexdigest()[:16])
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None
    return folder
