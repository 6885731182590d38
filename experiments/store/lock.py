"""One driver at a time. The system drops the lock when its process dies."""

import contextlib
import os
import socket
import uuid
from collections.abc import Iterator
from pathlib import Path

from filelock import FileLock, Timeout

from ..errors import BvdError, InputError


@contextlib.contextmanager
def driving(store: Path) -> Iterator[str]:
    """Hold the store, and yield the token by which workers know their driver."""
    lock = FileLock(_beside(store, "lock"), blocking=False)
    try:
        store.parent.mkdir(parents=True, exist_ok=True)
        lock.acquire()
    except Timeout:
        driver = current_token(store).partition(";")[0] or "a process"
        raise InputError(f"{store} is in use by another bvd ({driver}); wait, or stop it") from None
    except OSError as error:
        raise InputError(f"out: cannot write in {store.parent} ({error.strerror})") from None
    try:
        token = f"process {os.getpid()} on {socket.gethostname()}; {uuid.uuid4().hex}"
        _beside(store, "driver").write_text(token)
        yield token
    finally:
        _beside(store, "driver").unlink(missing_ok=True)
        lock.release()


def current_token(store: Path) -> str:
    try:
        return _beside(store, "driver").read_text()
    except OSError:
        return ""


def check_driver(store: Path, token: str) -> None:
    """Keep a worker that has outlived its driver from writing over a later driver's runs."""
    if current_token(store) != token:
        raise BvdError(f"{store} is no longer held by this study's driver")


def _beside(store: Path, suffix: str) -> Path:
    return store.with_name(f".{store.name}.{suffix}")
