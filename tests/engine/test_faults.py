import os
import random

import pytest

from benchmarks import faults
from tests.helpers import need


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    return faults.undisturbed(tmp_path_factory.mktemp("faults"))


@pytest.mark.parametrize("fault", faults.FAULTS)
def test_a_study_survives(fault, undisturbed):
    need(fault != "fill the disk" or os.geteuid() == 0, "mounting a small disk needs root")
    expected, seconds = undisturbed
    moment = random.Random(fault).uniform(0.3, 0.6) * seconds
    # A trial raises if the study does not survive. It is void if the study ended first.
    assert any(faults.trial(fault, at, expected) is not None for at in (moment, moment / 2))


def test_a_study_survives_a_worker_that_dies_while_starting(undisturbed):
    assert faults.trial("kill a worker", 0, undisturbed[0]) is not None
