"""A folder on a file system, which may be slow to show its files, or lose power."""

import atexit
import contextlib
import os
import shutil
import tempfile
import uuid
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from filelock import FileLock, Timeout

from ..errors import InputError
from .folder import Folder
from .retries import once_free

UNFINISHED = ".partial"


@dataclass(frozen=True)
class Disk(Folder):
    path: Path

    @property
    def address(self) -> Path:
        return self.path

    def beside(self, name: str) -> "Disk":
        return Disk(self.path.with_name(name))

    def exists(self) -> bool:
        return any(self.path.iterdir()) if self.path.is_dir() else self.path.exists()

    def is_file(self) -> bool:
        return self.path.is_file()

    def names(self, within: str = "") -> Iterator[str]:
        for folder, _, files in os.walk(self.path / within):
            start = Path(folder).relative_to(self.path)
            yield from ((start / file).as_posix() for file in files)

    def read(self, name: str) -> bytes | None:
        return _read(f"{self.path}/{name}")

    def write(self, name: str, content: bytes, *, lasting: bool = True) -> None:
        path = self.path / name
        draft = path.with_name(uuid.uuid4().hex + UNFINISHED)
        try:
            if not path.parent.is_dir():
                path.parent.mkdir(parents=True, exist_ok=True)
            with draft.open("wb") as file:
                file.write(content)
                file.flush()
                if lasting:
                    os.fsync(file.fileno())
            rename(draft, path)
        except OSError as error:
            with contextlib.suppress(OSError):
                draft.unlink()
            raise OSError(error.errno, error.strerror, str(path)) from None
        if lasting:
            _sync_folder(path.parent)

    def try_writing(self) -> None:
        folder = self.path if self.path.exists() else self.path.parent
        tempfile.NamedTemporaryFile(dir=folder, suffix=UNFINISHED).close()

    def delete(self, name: str) -> None:
        once_free(lambda: (self.path / name).unlink(missing_ok=True))

    def clear(self) -> None:
        if self.path.exists():
            once_free(lambda: shutil.rmtree(self.path))

    def on_disk(self) -> Path:
        return self.path

    @contextlib.contextmanager
    def held(self, token: str) -> Iterator[None]:
        """The system drops the lock when its process dies."""
        lock, note = FileLock(_hidden(self.path, "lock"), blocking=False), _note(self.path)
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            lock.acquire()
        except Timeout:
            self._refuse_holder()
        except OSError as error:
            raise InputError(f"cannot write in {self.path.parent} ({error.strerror})") from None
        try:
            once_free(lambda: note.write_text(token))
            _restore(self.path)
            yield
        finally:
            with contextlib.suppress(OSError):
                once_free(note.unlink)
            with contextlib.suppress(OSError):  # Windows refuses, and deletes it on release
                if not self.path.exists():
                    os.unlink(lock.lock_file)
            lock.release()

    def holder(self) -> str:
        return (_read(_note(self.path)) or b"").decode(errors="replace")

    @contextlib.contextmanager
    def replaced(self) -> Iterator["Disk"]:
        draft = Disk(_hidden(self.path, "new"))
        draft.clear()
        try:
            yield draft
            put_in_place(draft.path, self.path)
        finally:
            with contextlib.suppress(OSError):
                draft.clear()


def rename(source: Path, target: Path) -> None:
    """In place of any file that has the name."""
    once_free(lambda: source.replace(target))


def put_in_place(draft: Path, target: Path) -> None:
    """Swap two folders, so that `draft` holds what is to be deleted. On failure nothing changes."""
    aside = Disk(_hidden(target, "old"))
    _restore(target)
    aside.clear()
    try:
        if target.exists():
            rename(target, aside.path)
        rename(draft, target)
    finally:
        _restore(target)
    _sync_folder(target.parent)
    with contextlib.suppress(OSError):
        rename(aside.path, draft)


def temporary_folder() -> Path:
    """It lasts as long as the process."""
    folder = Path(tempfile.mkdtemp(prefix="bvd-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder


def _restore(target: Path) -> None:
    if not target.exists() and _hidden(target, "old").exists():
        rename(_hidden(target, "old"), target)


def _read(path: Path | str) -> bytes | None:
    def read() -> bytes:
        with open(path, "rb", buffering=0) as file:
            return file.readall()

    try:
        return once_free(read)
    except (FileNotFoundError, NotADirectoryError):
        return None


def _sync_folder(folder: Path) -> None:
    with contextlib.suppress(OSError):  # not every system can
        handle = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(handle)
        finally:
            os.close(handle)


def _hidden(path: Path, suffix: str) -> Path:
    return path.with_name(f".{path.name}.{suffix}")


def _note(path: Path) -> Path:
    return _hidden(path, "driver")
