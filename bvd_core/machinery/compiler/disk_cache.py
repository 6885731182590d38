"""Keeping the kernel's machine code on disk, for every install that has the same sources."""

# mypy: allow-untyped-calls

import contextlib
import hashlib
import os
import sys
import tempfile
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite
import llvmlite.binding as llvm
import numba
import numpy as np
from numba.core import caching
from numba.core.runtime.nrt import rtsys

from ... import SOURCES, digest_sources


def keep(compiled: Any) -> None:
    """Give a compiled function its cache, if there is a place for one."""
    with contextlib.suppress(RuntimeError):  # Numba finds no folder
        if _folder():
            compiled._cache = _ForgivingCache(compiled.py_func)


def has(name: str) -> bool:
    folder = _folder()
    return folder is not None and any(folder.glob(f"{name}-*.nbi"))


class _Locator(caching.UserProvidedCacheLocator):
    """Numba's own would add a folder that is named after the source's path."""

    def get_cache_path(self) -> str:
        return str(_folder())

    @classmethod
    def from_function(cls, function: Any, file: str) -> Any:
        return cls(function, file) if os.path.exists(file) else None


class _Files(caching.CompileResultCacheImpl):
    _locator_classes = [_Locator]  # noqa: RUF012


class _ForgivingCache(caching.FunctionCache):
    """A cache that is damaged or cannot be written only costs the time to compile again."""

    _impl_class = _Files

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Numba would first import all that it can compile, of which loading needs nothing."""
        rtsys.initialize(context)
        try:
            return self._load_overload(signature, context)
        except Exception:  # unpickling can raise anything
            with contextlib.suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with contextlib.suppress(Exception):
            if digest_sources() == SOURCES:  # or the code may be a mix of two versions
                super().save_overload(signature, compiled)


@cache
def _folder() -> Path | None:
    """A writable folder named after all the sources, since Numba watches just one file.

    Each kind of processor has its own: nodes that shared one could take each other's code.
    """
    asked = [
        os.environ.get(f"NUMBA_{name}") for name in ("BOUNDSCHECK", "CPU_NAME", "CPU_FEATURES")
    ]
    versions = sys.version, numba.__version__, llvmlite.__version__, np.__version__
    digest = hashlib.sha256(repr((SOURCES, versions, asked, _processor())).encode())
    user_cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    folder = Path(os.environ.get("NUMBA_CACHE_DIR") or user_cache, "bvd", digest.hexdigest()[:16])
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None
    return folder


def _processor() -> tuple[str, str]:
    try:
        return llvm.get_host_cpu_name(), llvm.get_host_cpu_features().flatten()
    except RuntimeError:  # LLVM does not know the features on every system
        return llvm.get_host_cpu_name(), ""
