"""The one place that sets how the kernel is compiled."""

# mypy: allow-untyped-calls

import gc
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from . import disk_cache
from .linking import EntryCompiler, Helper

Function = TypeVar("Function", bound=Callable[..., Any])

# The kernel allocates nothing, so it can do without Numba's reference counts (`_nrt`).
_KERNEL: dict[str, Any] = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
_INTERNAL: dict[str, Any] = _KERNEL | {"no_cpython_wrapper": True}


def inlined(function: Function) -> Function:
    """Compile a function into each of its compiled callers."""
    return cast(Function, Helper(function, _INTERNAL))


def outlined(function: Function) -> Function:
    """Compile a long function on its own, for compiled callers."""
    return cast(Function, Helper(function, _INTERNAL, "noinline"))


def rare(function: Function) -> Function:
    """Compile it on its own, and lay its callers out for the times that they do not call it."""
    return cast(Function, Helper(function, _INTERNAL, "noinline", "cold"))


def entry_point(function: Function) -> Function:
    """Compile a function that Python calls, and keep its machine code on disk.

    It releases the interpreter lock, so that a worker keeps sending heartbeats.
    """
    compiled = numba.njit(nogil=True, pipeline_class=EntryCompiler, **_KERNEL)(function)
    disk_cache.keep(compiled)
    return cast(Function, compiled)


def compile_for(function: Any, *arguments: Any) -> None:
    """Compile an entry point for arguments like these, without calling it."""
    was_collecting = gc.isenabled()
    gc.disable()  # the compiler's objects live on, so searching them is time lost
    try:
        function.compile(tuple(numba.typeof(argument) for argument in arguments))
    finally:
        if was_collecting:
            gc.enable()


def is_cached() -> bool:
    """Whether an earlier process has left the solver's machine code on disk."""
    return disk_cache.has("solver.advance")
