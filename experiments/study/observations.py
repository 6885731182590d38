"""What surveillance has seen, and the stored counts that each quantity is made of."""

from typing import Any, Literal, NamedTuple

from bvd_core.world.counts import Kind, Tally

FARMS, ANIMALS = "farms", "animals"


class Quantity(NamedTuple):
    """A year's sum of a count, or its mean of a stock; as it is, or in percent of another."""

    variable: str
    is_stock: bool
    percent_of: str | None


QUANTITIES = {
    tally.variable + form: Quantity(tally.variable, tally.kind is Kind.STOCK, whole)
    for tally in Tally
    for form, whole in (("_percent", tally.percent_of), ("", None))
}


class Observation(NamedTuple):
    year: int
    quantity: str
    value: float
    relation: Literal["=", "<", ">"] = "="
    error: float | None = None  # one standard error, in the value's units
    source: str = ""
    out_of: float | None = None  # the denominator, if a count was given and `value` is its share
    out_of_error: float | None = None  # one standard error, in the denominator's units

    @property
    def common_error(self) -> float:
        """The denominator's relative error, which all years of the quantity have in common."""
        return self.out_of_error / self.out_of if self.out_of and self.out_of_error else 0.0

    def plain(self) -> dict[str, Any]:
        """Without an unused denominator, so that stores and fits keep their names."""
        unused = [name for name in ("out_of", "out_of_error") if getattr(self, name) is None]
        return {name: value for name, value in self._asdict().items() if name not in unused}
