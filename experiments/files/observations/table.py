"""A table of observations: `year,quantity,value`, or a column for each quantity."""

import itertools
import re
from pathlib import Path
from typing import NamedTuple

from bvd_conf.schema.base import choices

from ...errors import InputError
from ...study.observations import QUANTITIES, Observation
from ...words import counted, first_few
from ..tabular.account import Doubt, Reading, Spare, account_for
from ..tabular.dates import is_date
from ..tabular.missing import is_missing
from ..tabular.opening import read_table
from ..tabular.rows import UNSAVED, Form, Row, Table, located, unsaved_formula
from .values import Entry, is_count, is_unit, observation, thousands_mark

_ROLES = {
    "year": "year|jahr",
    "quantity": "quantity|variable|measure|gr.{1,2}(ss|.)e|merkmal|kennzahl",
    "value": "value|wert",
    "error": "error|sd|sem?|std|(standard|std)_?err(or)?|fehler|standardfehler",
    "out_of": "out_of",
    "out_of_error": "out_of_error",
    "unit": "units?|(ma.{1,2})?einheit",
    "source": "source|quelle|notes?|remarks?|comments?|anmerkung(en)?|bemerkung(en)?",
}
_DENOMINATOR = ("out_of", "out_of_error")
_BESIDE_THE_VALUES = r"\b(id|code|key|nr|page|seite|table|ref|reference|doi|date|datum|version)\b"
_DOUBTS = (
    Doubt(
        lambda spare: (
            any(re.fullmatch(r"[<>≤≥]=?", cell) for cell in spare.cells)
            and _role(spare.title) != "source"
        ),
        "the sign of a bound",
        "write it with the value, as in <0.03",
    ),
    Doubt(
        lambda spare: (
            (
                any(is_unit(cell) and not cell.isalpha() for cell in spare.cells)
                or (spare.is_called(r"unit|einheit|scale|denominator|nenner") and bool(spare.cells))
            )
            and _role(spare.title) != "source"
        ),
        "a unit or a denominator",
        "call its column unit, or out_of if it is the denominator of a count",
    ),
    Doubt(
        lambda spare: (
            any(re.fullmatch(r"[\W\d]*\d[\W\d]*", c) and not is_date(c) for c in spare.cells)
            and not (spare.numbers_the_rows or spare.is_called(_BESIDE_THE_VALUES))
            and _role(spare.title) != "source"
        ),
        "a denominator, an error or further values",
        "call its column out_of for a count's denominator, or error for one standard error",
    ),
)


class Observed(NamedTuple):
    observations: tuple[Observation, ...]
    description: str


def read_observed(path: Path) -> Observed:
    try:
        # A source may well have another separator in it, so the header decides.
        tables = [read_table(path, Form())]
        others = (read_table(path, Form(separator=name)) for name in (",", ";", "tab"))
        table = next((t for t in itertools.chain(tables, others) if _header(t.rows)), tables[0])
    except InputError as error:
        raise InputError(f"data: {error}") from None
    try:
        observations, facts = _interpret(table)
    except InputError as error:
        raise InputError(f"data: {located(path, error)}") from None
    return Observed(observations, f"{path.name} ({'; '.join([table.form, *facts])})")


def _header(rows: list[Row]) -> Row | None:
    return next((r for r in rows[:50] if len(r.filled) > 1 and "year" in map(_role, r.cells)), None)


def _interpret(table: Table) -> tuple[tuple[Observation, ...], list[str]]:
    header = _header(table.rows)
    if header is None:
        raise InputError(
            "it needs a header: year,quantity,value, or year and a column for each quantity"
        )
    used: dict[str, int] = {}
    for column, cell in enumerate(header.cells):
        if role := _role(cell):
            used.setdefault(role, column)
    below = [row for row in table.rows if row.line > header.line and row.cells != header.cells]
    units = below.pop(0) if below and _gives_units(below[0], used["year"]) else Row(0, [])
    body = [row for row in below if not _is_note(row)]
    _check_rows(body, header)
    entries = (_long if "quantity" in used else _wide)(body, header, units, used)
    given = [entry for entry in entries if not is_missing(entry.value)]
    read = {row.line for row in [header, units, *body]}
    asides = [row for row in table.rows if row.line not in read]
    has_counts = any(not (entry.quantity.endswith("_percent") or entry.unit) for entry in given)
    account = account_for(Reading(header, used, body, asides, (), has_counts), Form(), _DOUBTS)
    mark = thousands_mark(given, table.comma_separated)
    observations = _observations(given, mark)
    facts = [f"{counted(len(observations), 'value')}; {account}"]
    if units.line:
        facts.append(f"units in line {units.line}")
    if mark:
        facts.append(f"{mark!r} read as a thousands separator")
    if empty := sorted({row.line for row in body} - {entry.line for entry in given}):
        facts.append(f"without a value: line {first_few(map(str, empty), len(empty))}")
    return observations, facts


def _observations(entries: list[Entry], thousands: str | None) -> tuple[Observation, ...]:
    found: dict[tuple[str, int], Observation] = {}
    for entry in entries:
        one = observation(entry, thousands)
        if found.setdefault((one.quantity, one.year), one) is not one:
            raise InputError(f"line {entry.line}: {one.quantity} of {one.year} is given twice")
    if not found:
        raise InputError("it holds no observation")
    return tuple(found[key] for key in sorted(found))


def _check_rows(body: list[Row], header: Row) -> None:
    if not body:
        raise InputError("it holds no observation")
    for row in body:
        if UNSAVED in row.cells:
            raise unsaved_formula(row)
        if any(row.cells[len(header.cells) :]):
            raise InputError(
                f"line {row.line}: has more cells than the header; a number with a comma in it "
                "needs quotation marks"
            )


def _name(cell: str) -> str:
    return "_".join(re.findall(r"[^\W_]+", cell.lower().replace("%", " percent")))


def _role(cell: str) -> str | None:
    return next((role for role, names in _ROLES.items() if re.fullmatch(names, _name(cell))), None)


def _gives_units(row: Row, year: int) -> bool:
    others = [cell for column, cell in enumerate(row.cells) if column != year]
    return not re.search(r"\d", row.cell(year)) and any(map(is_unit, others))


def _is_note(row: Row) -> bool:
    is_prose = len(row.filled) == 1 or not any(re.match(r"[<>≤≥\d]", cell) for cell in row.filled)
    return (row.filled[0].startswith("#") and not is_missing(row.filled[0])) or (
        is_prose and _name(row.filled[0]) not in QUANTITIES and not row.filled[0].isdecimal()
    )


def _entry(row: Row, quantity: str, columns: dict[str, int], units: Row) -> Entry:
    cells = {role: row.cell(columns[role]) if role in columns else "" for role in _ROLES}
    unit = cells["unit"] or units.cell(columns["value"])
    for role in _DENOMINATOR:
        if role in columns and is_unit(text := units.cell(columns[role])) and not is_count(text):
            raise InputError(f"line {units.line}: write {role} in full, and not in {text[:40]!r}")
    return Entry(row.line, **cells | {"quantity": quantity, "unit": unit})


def _long(body: list[Row], header: Row, units: Row, used: dict[str, int]) -> list[Entry]:
    if "value" not in used:
        raise InputError("it has a column quantity, but none called value")
    return [_entry(row, _quantity(row.cell(used["quantity"]), row), used, units) for row in body]


def _wide(body: list[Row], header: Row, units: Row, used: dict[str, int]) -> list[Entry]:
    """Adds its columns to those that are used."""
    names = [_name(cell) for cell in header.cells]
    endings = "|".join(_ROLES[role] for role in ("error", *_DENOMINATOR))
    owners = [
        name if name in _DENOMINATOR else re.sub(rf"_({endings})$", "", name) for name in names
    ]
    shared = {role: column for role, column in used.items() if role != "error"}
    entries = []
    for column, (name, owner) in enumerate(zip(names, owners, strict=True)):
        if owner not in names:
            raise InputError(f"line {header.line}: there is no column {owner} for {name}")
        is_spare = name not in QUANTITIES and Spare(name, column, body).numbers_the_rows
        if name and name == owner and not is_spare and _role(name) in (None, "value", "error"):
            used[_quantity(header.cells[column], header)] = column
            own: dict[str, int] = {}
            for other in (i for i, o in enumerate(owners) if o == name != names[i]):
                own.setdefault(str(_role(names[other].removeprefix(name))), other)
            if twice := sorted(own.keys() & shared.keys()):
                raise InputError(f"line {header.line}: {twice[0]} of {name} is given twice")
            used |= {f"the {role} of {name}": other for role, other in own.items()}
            entries += [_entry(row, name, shared | own | {"value": column}, units) for row in body]
    for role, what in {"unit": "units", **dict.fromkeys(_DENOMINATOR, "denominators")}.items():
        if role in used and len({entry.quantity for entry in entries}) > 1:
            raise InputError(
                f"line {header.line}: one column of {what} cannot serve several quantities; give "
                f"the table the form year,quantity,value,{role}"
            )
    return entries


def _quantity(cell: str, row: Row) -> str:
    if _name(cell) not in QUANTITIES:
        hint = choices(_name(cell), QUANTITIES).partition("Allowed")[0]
        raise InputError(
            f"line {row.line}: unknown quantity {cell[:60]!r}; {hint}Allowed: pi_found_percent, "
            "farms_found_percent, and any other stored count, as it is or with _percent"
        )
    return _name(cell)
