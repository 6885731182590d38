"""With a small function of its own, since the kernel takes long to compile."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import bvd_core

PROGRAM = """
from bvd_core.machinery.compiler.jit import entry_point

@entry_point
def double(number):
    return 2 * number

print(double(21), sum(double.stats.cache_hits.values()))
"""


def run(**environment):
    if not Path("program.py").exists():
        Path("program.py").write_text(PROGRAM)
    environment = os.environ | {"NUMBA_CACHE_DIR": str(Path("cache").resolve())} | environment
    return subprocess.check_output(
        [sys.executable, "program.py"], env=environment, text=True
    ).split()


@pytest.mark.parametrize("kind", ["nbi", "nbc"])
def test_a_truncated_cache_is_made_again(kind):
    run()
    (file,) = Path("cache").rglob(f"*.{kind}")
    file.write_bytes(file.read_bytes()[:40])
    assert [run(), run()] == [["42", "0"], ["42", "1"]]


def test_a_cache_that_cannot_be_written_is_done_without():
    run()
    (file,) = Path("cache").rglob("*.nbi")
    file.unlink(), file.mkdir()
    assert run() == run(NUMBA_CACHE_DIR="program.py") == ["42", "0"]


def test_installs_share_a_cache_as_long_as_their_sources_agree():
    shutil.copytree(Path(bvd_core.__file__).parent, "other/bvd_core", copy_function=shutil.copy)
    assert [run(), run(PYTHONPATH="other")] == [["42", "0"], ["42", "1"]]
    with Path("other/bvd_core/world/codes.py").open("a") as source:
        source.write("# changed")
    assert run(PYTHONPATH="other") == ["42", "0"]


def test_nothing_is_kept_if_the_sources_change_under_a_running_program():
    shutil.copytree(Path(bvd_core.__file__).parent, "bvd_core")
    Path("program.py").write_text("import bvd_core; open('bvd_core/new.py', 'w')" + PROGRAM)
    assert run() == ["42", "0"] and not list(Path("cache").rglob("*.nbi"))


def test_each_processor_has_its_own_folder():
    run(), run(NUMBA_CPU_NAME="generic")
    assert len(list(Path("cache/bvd").iterdir())) == 2
