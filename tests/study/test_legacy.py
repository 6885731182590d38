from typing import Annotated

import pytest

from bvd_conf.schema.base import Earlier, Section
from bvd_conf.schema.settings import Settings
from bvd_experiments.study.legacy import (
    added_keys,
    as_format_1_had_them,
    with_added_keys,
    with_first_prices,
)
from tests.helpers import defaults


def test_later_keys_default_to_the_first_model():
    first = as_format_1_had_them(defaults().plain())
    assert not any(name in section for section, name, _ in added_keys(Settings, first))
    assert with_added_keys(first) == with_first_prices(defaults().plain())


@pytest.mark.parametrize("position", range(len(list(added_keys(Settings, defaults().plain())))))
def test_any_later_key_alone_can_be_missing(position):
    values = with_first_prices(defaults().plain())
    section, name, _ = list(added_keys(Settings, values))[position]
    del section[name]
    assert with_added_keys(values) == with_first_prices(defaults().plain())


def test_a_stored_value_is_kept():
    values = defaults().plain()
    values["testing"]["retention"] = 0.5
    del values["testing"]["retained_days"]
    assert with_added_keys(values)["testing"]["retention"] == 0.5


def test_keys_are_reached_in_lists_mappings_and_optional_sections():
    class Row(Section):
        late: Annotated[int, Earlier(7)]

    class Whole(Section):
        listed: list[Row]
        named: dict[str, Row]
        given: Row | None
        absent: Row | None

    values = {"listed": [{}, {}], "named": {"a": {}}, "given": {}, "absent": None}
    assert [(name, mark.value) for _, name, mark in added_keys(Whole, values)] == [("late", 7)] * 4
