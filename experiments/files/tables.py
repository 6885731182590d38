"""A CSV, TSV or xlsx file as rows of text cells."""

import csv
import io
import re
import unicodedata
import warnings
import zipfile
from pathlib import Path
from typing import Any, NamedTuple

from bvd_conf.schema.population import MOST_FARMS, PopulationSettings

from ..errors import InputError
from .text import MEGABYTE, decode, read_bytes

LARGEST_FILE = 100 * MEGABYTE
_LARGEST_UNPACKED = 500 * MEGABYTE
_MOST_ROWS = MOST_FARMS + 1000
_SEPARATORS = {";": ";", "tab": "\t", "|": "|", ",": ",", "space": " ", "none": "\0"}
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200c\u200d\u200e\u200f\u2060\ufeff\u00ad"))


class Row(NamedTuple):
    line: int
    cells: list[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]


class Table(NamedTuple):
    rows: list[Row]  # without the empty ones
    form: str
    comma_separated: bool = False


def read_table(path: Path, settings: PopulationSettings) -> Table:
    content = read_bytes(path, LARGEST_FILE)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path}: an xls or encrypted workbook; save it as xlsx or CSV")
    if content.startswith(b"PK\x03\x04"):
        table = _read_workbook(content, path, settings.sheet)
    else:
        table = _read_delimited(content, path, settings)
    if not table.rows:
        raise InputError(f"{path}: is empty; it must list farm sizes")
    return table


def _read_delimited(content: bytes, path: Path, settings: PopulationSettings) -> Table:
    text, encoding = decode(content, path, settings.encoding)
    _check_length(text.count("\n"), path)
    if settings.encoding is None and not encoding.startswith("utf"):
        encoding += " assumed, or set population.encoding"
    lines = text.split("\n")
    name: str | None = settings.separator
    if declared := re.fullmatch(r'"?sep=(.)"?', lines[0].strip(" "), re.IGNORECASE):
        lines[0] = ""
        name = name or {mark: key for key, mark in _SEPARATORS.items()}.get(declared[1])
    name = name or _detect_separator(lines)
    if name == "space":
        lines = [line.strip() for line in lines]
    reader = csv.reader(
        (line + "\n" for line in lines), delimiter=_SEPARATORS[name], skipinitialspace=True
    )
    rows, line = [], 1
    try:
        for cells in reader:
            if sum(cell.count("\n") for cell in cells) > 5:
                raise csv.Error("a quotation mark is not closed")
            rows.append(Row(line, [_clean(cell) for cell in cells]))
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"{path}, line {line}: {error}") from None
    form = f"{encoding}, " + ("one column" if name == "none" else f"separated by {name!r}")
    return Table([row for row in rows if any(row.cells)], form, name == ",")


def _detect_separator(lines: list[str]) -> str:
    """The first that most lines with a digit have. Commas and spaces also group digits."""
    with_digits = (line for line in lines[:2000] if re.search(r"\d", line))
    sample = [re.sub(r'"[^"]*"', "x", line.strip(" ")) for line in with_digits]
    for name, mark in _SEPARATORS.items():
        if 2 * sum(mark in line for line in sample) >= max(len(sample), 1):
            grouped = re.compile(rf"\d{{1,3}}({re.escape(mark)}\d{{3}})+")
            marked = [line for line in sample if mark in line and line[0].isdigit()]
            bare = any(line.isdigit() for line in sample)
            if not (name in (",", "space") and bare and all(map(grouped.fullmatch, marked))):
                return name
    return "none"


def _read_workbook(content: bytes, path: Path, wanted: str | None) -> Table:
    import openpyxl  # slow to import, and seldom needed

    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(member.file_size for member in archive.infolist()) > _LARGEST_UNPACKED:
                raise InputError(f"{path}: unpacks to over {_LARGEST_UNPACKED // MEGABYTE} MB")
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            titles = [sheet.title for sheet in book.worksheets]
            if wanted is not None and wanted not in titles:
                raise InputError(f"{path}: population.sheet must be one of {', '.join(titles)}")
            sheets = {title: _rows(book[title], path) for title in ([wanted] if wanted else titles)}
    except InputError:
        raise
    except Exception as error:  # openpyxl has no error type of its own for a damaged file
        raise InputError(f"{path}: not a readable xlsx workbook ({error})") from None
    with_numbers = [
        title
        for title, rows in sheets.items()
        if any(cell[0].isdigit() for row in rows for cell in row.filled)
    ]
    if len(with_numbers) > 1:
        names = ", ".join(with_numbers)
        raise InputError(f"{path}: several sheets hold numbers ({names}); set population.sheet")
    title = (with_numbers or list(sheets))[0]
    return Table(sheets[title], f"xlsx, sheet {title!r}")


def _rows(sheet: Any, path: Path) -> list[Row]:
    sheet.reset_dimensions()  # some programs write wrong ones
    rows = []
    for line, values in enumerate(sheet.iter_rows(values_only=True), start=1):
        _check_length(line, path)
        rows.append(Row(line, [_cell_text(value) for value in values]))
    return [row for row in rows if any(row.cells)]


def _cell_text(value: Any) -> str:
    if isinstance(value, float):
        # Four decimals at least, so that a fraction is never taken for grouped thousands.
        return str(int(value)) if value.is_integer() else f"{value!r}000"
    return "" if value is None else _clean(str(value))


def _clean(cell: str) -> str:
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", cell.translate(_INVISIBLE))
    return cell.strip()


def _check_length(rows: int, path: Path) -> None:
    if rows > _MOST_ROWS:
        raise InputError(f"{path}: has more than the limit of {MOST_FARMS:,} rows")
