"""The BVD model: one run on one thread.

`solver` orders the events of the `rules`, and `simulation.Simulation` drives it from Python.
The core trusts its input: `bvd_experiments` checks every value first.
"""

import hashlib
from pathlib import Path


def digest_sources() -> str:
    """Of this package's files as they are now, wherever it is installed."""
    root, digest = Path(__file__).parent, hashlib.sha256()
    for name in sorted(file.relative_to(root).as_posix() for file in root.rglob("*.py")):
        digest.update(repr((name, hashlib.sha256((root / name).read_bytes()).digest())).encode())
    return digest.hexdigest()


SOURCES = digest_sources()
"""As they were before any of them was imported."""


class HerdTooLargeError(RuntimeError):
    """A herd has outgrown its limit."""
