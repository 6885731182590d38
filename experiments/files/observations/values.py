"""One observed value, with its bound, its error and its unit."""

import re
from collections.abc import Sequence
from typing import Literal, NamedTuple

from ...errors import InputError
from ...study.observations import ANIMALS, QUANTITIES, Observation
from ..tabular.decimals import read_decimals
from ..tabular.missing import is_missing
from ..tabular.units import scale_of

_VALUE = re.compile(
    r"(?:(?P<below><=?|≤|under|unter|below)|(?P<above>>=?|≥|over|über|above))?\s*"
    r"(?P<value>[^±%]*?)\s*(?P<percent>%)?\s*(?:(?:±|\+/?-)\s*(?P<error>.+))?",
    re.IGNORECASE | re.DOTALL,
)
_IN_PERCENT = {
    r"(in )?(%|percent(age)?|per cent|pct|prozent|per 100)": 1,
    r"(in )?(‰|per ?mille|promille|per 1[ ,.]?000)": 0.1,
    r"fraction|proportion": 100,
}
_COUNTED = re.compile(
    r"count|number|no\.?|n|animals|heads?|cattle|calves|births|farms|herds|holdings|tests|doses"
    r"|anzahl|st.{1,2}ck|tiere|rinder|k.{1,2}lber|betriebe"
)
_WHOLES = {"births": "births|calves( born)?", "farms": "farms|herds", ANIMALS: "animals|cattle"}
_ADVICE = "write a thousand as 1520, and a fraction as 1.52 or 1.5200"


class Entry(NamedTuple):
    """The cells of one observation."""

    line: int
    year: str
    quantity: str
    value: str
    error: str
    unit: str
    source: str
    out_of: str
    out_of_error: str

    @property
    def numbers(self) -> tuple[str, ...]:
        return self.value, self.error, self.out_of, self.out_of_error


def is_unit(text: str) -> bool:
    text = text.lower().strip("()[]")
    known = (*_IN_PERCENT, _COUNTED.pattern)
    return scale_of(text) > 1 or any(re.fullmatch(f"({unit})( of .*)?", text) for unit in known)


def is_count(unit: str) -> bool:
    return bool(_COUNTED.fullmatch(unit.lower().strip("()[]")))


def thousands_mark(entries: Sequence[Entry], comma_separated: bool) -> str | None:
    """The point or comma that groups digits, if the table's other numbers show it."""
    counts = [e for e in entries if not e.quantity.endswith("_percent") and e.unit != "%"]
    numbers = [n for e in entries for n in re.findall(r"\d[\d.,]*", " ".join(e.numbers))]
    for number in numbers:
        if found := re.fullmatch(r"\d{1,3}([.,])\d{3}(\1\d{3}|(?!\1)[.,]\d+)+", number):
            return found[1]
    in_doubt = {m[1] for e in counts if (m := re.fullmatch(r"\W*[1-9]\d{0,2}([.,])\d{3}", e.value))}
    decimal = {m[1] for n in numbers if (m := re.fullmatch(r"\d+([.,])(\d\d?|\d{4,})", n))}
    if len(in_doubt) == len(decimal) == 1 and in_doubt != decimal:
        return in_doubt.pop()
    # A year's sum is a whole number, and a column without grouping would have longer ones.
    are_sums = all(not QUANTITIES[e.quantity].is_stock and scale_of(e.unit) == 1 for e in counts)
    plain = [e.value for e in counts if e.value.isdecimal()]
    is_grouped = are_sums and plain and max(map(len, plain)) <= 3 and not decimal
    if is_grouped and len(in_doubt) == 1 and not (comma_separated and "." in in_doubt):
        return in_doubt.pop()
    return None


def observation(entry: Entry, thousands: str | None) -> Observation:
    """A count with a denominator becomes a percentage."""
    count = _as_given(entry, thousands)
    if is_missing(entry.out_of):
        if not is_missing(entry.out_of_error):
            raise InputError(f"line {entry.line}: there is an out_of_error, but no out_of")
        return count
    if count.quantity.endswith("_percent"):
        raise InputError(
            f"line {entry.line}: out_of goes with a count, not a percentage; give the count as "
            f"{count.quantity.removesuffix('_percent')}, or leave out_of empty"
        )
    quantity, (whole, error) = f"{count.quantity}_percent", _denominator(entry, thousands)
    if count.value > whole and QUANTITIES[quantity].percent_of != ANIMALS:
        raise InputError(f"line {entry.line}: {count.value:.15g} is more than out_of, {whole:.15g}")
    return count._replace(
        quantity=quantity,
        value=100 * count.value / whole,
        error=count.error and 100 * count.error / whole,
        out_of=whole,
        out_of_error=error,
    )


def _denominator(entry: Entry, thousands: str | None) -> tuple[float, float | None]:
    """With its standard error. It is written like any other count."""
    line, parts = entry.line, _VALUE.fullmatch(entry.out_of)
    if parts is None or parts["below"] or parts["above"] or parts["percent"]:
        raise InputError(f"line {line}: out_of must be a number, not {entry.out_of[:40]!r}")
    if scale_of(entry.unit) > 1 or entry.unit == "1000":
        raise InputError(
            f"line {line}: {entry.unit[:40]!r} may or may not apply to out_of; write both in full"
        )
    try:
        whole = _as_given(entry._replace(value=entry.out_of, error=entry.out_of_error), thousands)
    except InputError as error:
        raise InputError(f"{error} (in out_of or out_of_error)") from None
    if whole.value <= (whole.error or 0):
        raise InputError(f"line {line}: out_of must be above 0, and above its error")
    return whole.value, whole.error


def _as_given(entry: Entry, thousands: str | None) -> Observation:
    line = entry.line
    if not re.fullmatch(r"[1-9]\d{3}([.,]0+)?", entry.year, re.ASCII):
        raise InputError(f"line {line}: {entry.year[:40]!r} is not a year")
    quantity, factor = _in_its_unit(entry)
    parts, is_share = _VALUE.fullmatch(entry.value), quantity.endswith("_percent")
    if parts is None or (parts["percent"] and not is_share):
        hint = f"; a share is called {quantity}_percent" if parts else ""
        raise InputError(f"line {line}: {entry.value[:40]!r} is no value of {quantity}{hint}")
    if parts["percent"]:
        factor = 1

    def number(text: str, factor: float) -> float:
        (value,) = read_decimals([(line, text)], "none" if is_share else thousands, _ADVICE)
        if value < 0:
            raise InputError(f"line {line}: {text!r} is negative")
        return value if factor == 1 else float(f"{value * factor:.15g}")

    value, error = number(parts["value"], factor), None
    relation: Literal["=", "<", ">"] = "<" if parts["below"] else ">" if parts["above"] else "="
    if is_share and value > 100 and QUANTITIES[quantity].percent_of != ANIMALS:
        raise InputError(f"line {line}: {quantity} must be at most 100, not {value:g}")
    if not is_missing(entry.error) and parts["error"] not in (None, entry.error):
        raise InputError(f"line {line}: the error of {quantity} is given twice")
    if not is_missing(text := parts["error"] or entry.error):
        # A percent sign on an error means a share of the value, unless the value has one too.
        is_relative = text.endswith("%") and not parts["percent"]
        error = number(text[:-1], 1) * (value / 100) if is_relative else None
        error = number(text.removesuffix("%"), factor) if error is None else error
    return Observation(int(entry.year[:4]), quantity, value, relation, error, entry.source)


def _in_its_unit(entry: Entry) -> tuple[str, float]:
    """The quantity that the unit makes of it, and what its value must be multiplied by."""
    unit, count = entry.unit.lower().strip("()[]"), entry.quantity.removesuffix("_percent")
    if is_missing(unit):
        return entry.quantity, 1
    whole = _WHOLES.get(str(QUANTITIES[f"{count}_percent"].percent_of), "pi births")
    for pattern, factor in _IN_PERCENT.items():
        if re.fullmatch(rf"({pattern})( (of )?(all )?({whole}))?", unit):
            return f"{count}_percent", factor
    scale = 1000 if unit == "1000" else scale_of(unit)
    if entry.quantity == count and (scale > 1 or _COUNTED.fullmatch(unit)):
        return count, scale
    raise InputError(
        f"line {entry.line}: {entry.unit[:40]!r} is no unit of {entry.quantity}; {count} is a "
        f"count, and {count}_percent is in % of {whole.partition('|')[0]}"
    )
