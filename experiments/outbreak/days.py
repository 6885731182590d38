"""A moment as a day or as a date."""

import datetime
import math

from bvd_conf.schema.calendar import as_date, is_date

from ..errors import InputError

When = float | str | datetime.date


def day_from(when: When, day_zero: datetime.date | None) -> float:
    try:
        if not isinstance(when, str | datetime.date) or not is_date(when):
            day = float(when)  # type: ignore[arg-type]
        elif day_zero is None:
            raise InputError(f"these records have days but no dates; give a day, not {when}")
        else:
            day = (as_date(when) - day_zero).days
    except InputError:
        raise
    except ValueError:
        day = math.nan
    if not math.isfinite(day):
        raise InputError(f"{when} is neither a day nor a date like 2016-06-27")
    return day
