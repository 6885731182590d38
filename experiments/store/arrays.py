"""An array of Zarr's format 2, chunk by chunk.

The Zarr library takes a lost chunk for an empty one, and does not wait for the disk. So bvd
handles the chunk files itself, with Zarr's codecs.
"""

import itertools
import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numcodecs
import numpy as np
from numpy.typing import NDArray

from .disk import put_file

Index = tuple[int, ...]
_BLOSC = {"id": "blosc", "cname": "zstd", "clevel": 1, "shuffle": 1, "blocksize": 0}
_CHECKSUM = {"id": "crc32"}
_BLOSC_LENGTH = slice(12, 16)


def describe_array(shape: Index, chunks: Index, dtype: Any, fill: int | None) -> dict[str, Any]:
    """The content of a `.zarray` file. The last codec is a checksum, which every reader checks."""
    return {
        "zarr_format": 2,
        "shape": list(shape),
        "chunks": list(chunks),
        "dtype": np.dtype(dtype).str,
        "fill_value": fill,
        "order": "C",
        "filters": [_BLOSC],
        "compressor": _CHECKSUM,
        "dimension_separator": ".",
    }


class StoredArray:
    def __init__(self, folder: Path, description: dict[str, Any]) -> None:
        self.folder, self.dtype = folder, np.dtype(description["dtype"])
        self.shape: Index = tuple(description["shape"])
        self.chunk_shape: Index = tuple(description["chunks"])
        self.fill = "" if self.dtype.kind in "OU" else description["fill_value"] or 0
        self.has_checksums = description["compressor"] == _CHECKSUM
        steps = [*(description["filters"] or ()), description["compressor"]]
        self._codecs = [numcodecs.get_codec(step) for step in steps if step]

    def file(self, chunk: Index) -> Path:
        return self.folder / _name(chunk)

    def region(self, chunk: Index) -> tuple[slice, ...]:
        return tuple(
            slice(i * n, (i + 1) * n) for i, n in zip(chunk, self.chunk_shape, strict=True)
        )

    def chunks(self, region: tuple[slice, ...] = ()) -> Iterator[Index]:
        """Those that the region touches."""
        spans = zip(self._spans(region), self.chunk_shape, strict=True)
        return itertools.product(*(range(s.start // n, math.ceil(s.stop / n)) for s, n in spans))

    def blank(self) -> NDArray[Any]:
        return np.full(self.chunk_shape, self.fill, self.dtype)

    def read(self, chunk: Index) -> NDArray[Any] | None:
        """None if it is lost or damaged."""
        content = self._content(chunk)
        if content is None:
            return None
        try:
            for codec in reversed(self._codecs):
                content = codec.decode(content)
            values = content if self.dtype.kind == "O" else np.frombuffer(content, self.dtype)
            return np.reshape(values, self.chunk_shape)
        except Exception:  # the codecs have no error type in common
            return None

    def is_intact(self, chunk: Index) -> bool:
        """By its checksum alone, which is far quicker than reading it."""
        try:
            return len(self._codecs[-1].decode(self._content(chunk) or b"")) > 0
        except (RuntimeError, ValueError):
            return False

    def encoded(self, values: NDArray[Any]) -> bytes:
        content: Any = np.ascontiguousarray(values, self.dtype)
        content = content.view(np.int64) if self.dtype.kind == "M" else content
        for codec in self._codecs:
            content = codec.encode(content)
        return bytes(content)

    def write(self, chunk: Index, values: NDArray[Any]) -> None:
        """Values that do not fill the chunk are padded."""
        if values.shape != self.chunk_shape:
            padded = self.blank()
            padded[tuple(map(slice, values.shape))] = values
            values = padded
        put_file(self.file(chunk), self.encoded(values))

    def values(self, region: tuple[slice, ...] = (), dtype: Any = None) -> NDArray[Any]:
        """A lost or damaged chunk gives the fill value."""
        spans = self._spans(region)
        found = np.empty([len(span) for span in spans], dtype or self.dtype)
        for chunk in self.chunks(region):
            there, here = [], []
            for span, own in zip(spans, self.region(chunk), strict=True):
                start, stop = max(span.start, own.start), min(span.stop, own.stop)
                there.append(slice(start - own.start, stop - own.start))
                here.append(slice(start - span.start, stop - span.start))
            content = self.read(chunk)
            found[tuple(here)] = self.fill if content is None else content[tuple(there)]
        return found

    def _spans(self, region: tuple[slice, ...]) -> list[range]:
        parts = itertools.zip_longest(self.shape, region, fillvalue=slice(None))
        return [range(size)[part] for size, part in parts]  # type: ignore[arg-type]

    def _content(self, chunk: Index) -> Any:
        try:
            with open(f"{self.folder}/{_name(chunk)}", "rb", buffering=0) as file:
                content = file.readall()
        except (FileNotFoundError, NotADirectoryError):
            return None
        # Blosc would read past the end of a shortened file.
        is_cut = int.from_bytes(content[_BLOSC_LENGTH], "little") != len(content)
        return None if not content or (is_cut and not self.has_checksums) else content


def _name(chunk: Index) -> str:
    return ".".join(map(str, chunk))
