"""Files that survive a power cut, on a file system that may be slow to show them."""

import contextlib
import errno
import os
import time
import uuid
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

Done = TypeVar("Done")
PAUSES: tuple[float, ...] = (0.1, 0.5, 2, 5, 10, 20, 30)
"""Seconds between tries. Together they outlast the minute for which NFS caches a folder."""
_LASTING = (errno.ENOSPC, errno.EDQUOT, errno.EROFS, errno.EACCES, errno.EPERM)


def put_file(path: Path, content: bytes) -> None:
    """Replace a file at once. On return, it is on the disk under its name."""
    draft = path.with_name(f"{uuid.uuid4().hex}.partial")
    try:
        with draft.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    except OSError as error:
        draft.unlink(missing_ok=True)
        raise OSError(error.errno, error.strerror, str(path)) from None
    sync_folder(path.parent)


def sync_folder(folder: Path) -> None:
    with contextlib.suppress(OSError):  # not every system can
        handle = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(handle)
        finally:
            os.close(handle)


def patiently(action: Callable[[], Done]) -> Done:
    """Try again after errors that may pass."""
    for pause in PAUSES:
        try:
            return action()
        except OSError as error:
            if error.errno in _LASTING:
                raise
        time.sleep(pause)
    return action()
