"""A farm list as people save it: a size distribution, or a register with one row a farm."""

import re
from pathlib import Path
from typing import NamedTuple

from bvd_conf.schema.population import PopulationSettings

from ..errors import InputError
from ..words import counted
from .columns import Layout, find_layout
from .counts import looks_numeric, read_counts
from .tables import Row, Table, read_table

_TOTAL = re.compile(
    r"((grand |sub)?totals?|sum|(gesamt|zwischen)?summe|(ins)?gesamt(ergebnis|zahl)?|zusammen|σ)"
    r"( (of )?(all |aller )?(farms|animals|betriebe|tiere))?\W*",
    re.IGNORECASE,
)
_NOTE = re.compile(
    r"[#*©]|(source|quelle|stand|stichtag|notes?|hinweise?|anmerkung(en)?)\b|[^:]*[^\W\d]:",
    re.IGNORECASE,
)
_ROWS_FOR_A_SURE_TOTAL = 10


class FarmList(NamedTuple):
    animals: list[int]
    farms: list[int]
    ids: list[str] | None
    description: str


def read_farm_list(path: Path, settings: PopulationSettings) -> FarmList:
    table = read_table(path, settings)
    try:
        listed = _interpret(table, settings)
    except InputError as error:
        raise InputError(f"{path}{',' if str(error).startswith('line') else ':'} {error}") from None
    return listed._replace(description=f"{path.name} ({listed.description})")


def _interpret(table: Table, settings: PopulationSettings) -> FarmList:
    layout = find_layout(table.rows, settings)
    rows = _data_rows(table.rows[layout.first_row :], layout)

    def counts(column: int) -> tuple[list[int], str | None]:
        cells = [(row.line, row.cell(column)) for row in rows]
        return read_counts(cells, settings.thousands, table.comma_separated)

    animals, mark = counts(layout.animals)
    farms, farms_mark = ([1] * len(rows), None) if layout.farms is None else counts(layout.farms)
    if _ends_with_bare_total(rows, layout, animals, farms):
        del rows[-1], animals[-1], farms[-1]
    ids = None if layout.id is None else _identifiers(rows, layout.id)
    facts = [table.form, f"{counted(len(rows), 'row')} of {_meaning(layout)}"]
    if mark or farms_mark:
        facts.append(f"{mark or farms_mark!r} read as a thousands separator")
    read = {row.line for row in rows} | ({layout.header.line} if layout.header else set())
    if skipped := [str(row.line) for row in table.rows if row.line not in read]:
        more = " …" if len(skipped) > 8 else ""
        facts.append(f"skipped as title, total or note: line {', '.join(skipped[:8])}{more}")
    return FarmList(animals, farms, ids, "; ".join(facts))


def _meaning(layout: Layout) -> str:
    def name(column: int) -> str:
        title = layout.header.cell(column) if layout.header else ""
        return repr(title) if title else f"column {column + 1}"

    if layout.farms is not None:
        return (
            f"a size distribution, animals in {name(layout.animals)}, farms in {name(layout.farms)}"
        )
    identified = "" if layout.id is None else f", identifiers in {name(layout.id)}"
    return f"a register, animals in {name(layout.animals)}{identified}"


def _data_rows(rows: list[Row], layout: Layout) -> list[Row]:
    """Drop totals, comments, repeated headers and notes below. All else must be data."""
    rows = list(rows)
    while len(rows) > 1 and _is_note(rows[-1], rows[-2], layout):
        rows.pop()
    header = layout.header.cells if layout.header else None
    rows = [row for row in rows if row.cells != header and not _is_total_or_comment(row, layout)]
    if layout.farms is not None and len(rows) > 1 and not rows[-1].cell(layout.animals):
        above = sum(int("0" + re.sub(r"\D", "", row.cell(layout.farms))[:15]) for row in rows[:-1])
        if re.sub(r"\D", "", rows[-1].cell(layout.farms)) == str(above):
            rows.pop()
    if not rows:
        raise InputError("it has a header but no farms")
    width = max(len(header or ()), max(layout.used) + 1, min(len(row.cells) for row in rows))
    for row in rows:
        if any(map(looks_numeric, row.cells[width:])):
            raise InputError(
                f"line {row.line}: has more cells than the table has columns; "
                "a number with a comma in it needs quotation marks"
            )
    return rows


def _is_total_or_comment(row: Row, layout: Layout) -> bool:
    if row.filled[0].startswith("#") and not any(looks_numeric(row.cell(c)) for c in layout.used):
        return not re.fullmatch(r"#[A-Z/0]+[!?]?", row.filled[0])  # a spreadsheet's error value
    label = next((cell for cell in row.filled if not looks_numeric(cell)), "")
    in_place_of_data = label == row.filled[0] or label in map(row.cell, layout.used)
    return in_place_of_data and bool(_TOTAL.fullmatch(label))


def _is_note(row: Row, previous: Row, layout: Layout) -> bool:
    """Whether the last row is prose, as opposed to a faulty row of the table."""
    first = row.filled[0]
    if layout.id is not None and looks_numeric(row.cell(layout.animals)):
        return first.endswith(":") and not looks_numeric(row.cell(layout.id))
    if _NOTE.match(first) and not first.startswith("#"):
        return True
    if any(looks_numeric(row.cell(column)) for column in layout.used):
        return False
    set_apart = row.line > previous.line + 1 or _is_total_or_comment(previous, layout)
    is_sentence = len(" ".join(row.filled).split()) > 3
    if layout.id is None:
        return set_apart or is_sentence or len(layout.used) > 1
    counts_something = len(row.cell(layout.animals).split()) in (1, 2)
    return (set_apart or is_sentence) and not counts_something


def _ends_with_bare_total(
    rows: list[Row], layout: Layout, animals: list[int], farms: list[int]
) -> bool:
    """Whether the last row has no label, and sums up the others."""
    if len(rows) < 3:
        return False
    if layout.farms is None:
        sums_up = animals[-1] == sum(animals[:-1])
        if layout.id is not None:
            return sums_up and not rows[-1].cell(layout.id)
    else:
        herd = sum(size * count for size, count in zip(animals[:-1], farms, strict=False))
        sums_up = farms[-1] == sum(farms[:-1]) and animals[-1] in (sum(animals[:-1]), herd)
    if sums_up and len(rows) < _ROWS_FOR_A_SURE_TOTAL:
        raise InputError(
            f"line {rows[-1].line}: equals the sum of the rows above; if it is a total, delete "
            "it, and if not, move it up"
        )
    return sums_up


def _identifiers(rows: list[Row], column: int) -> list[str]:
    lines: dict[str, int] = {}
    for row in rows:
        identifier = row.cell(column)
        if not identifier:
            raise InputError(f"line {row.line}: the farm's identifier is missing")
        if lines.setdefault(identifier, row.line) != row.line:
            raise InputError(
                f"line {row.line}: farm {identifier!r} is already on line {lines[identifier]}; "
                "a register must have one row a farm"
            )
    return list(lines)
