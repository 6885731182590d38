"""The built package, away from the checkout, with this environment's libraries."""

import os
import shutil
import subprocess
import sys
import sysconfig
import zipfile
from pathlib import Path

import bvd_experiments as bvd
from bvd_core.simulation import compile_kernel

ROOT = Path(__file__).parents[1]


def test_the_wheel_runs_from_any_folder(tmp_path):
    compile_kernel()
    ignored = shutil.ignore_patterns(
        ".*", "*.egg-info", "build", "*.zarr", "results", "__pycache__"
    )
    shutil.copytree(ROOT, "source", ignore=ignored)
    subprocess.run(
        [sys.executable, "-m", "build", "--wheel", "--no-isolation", "-o", "dist", "source"],
        check=True,
        capture_output=True,
    )
    (wheel,) = Path("dist").iterdir()
    zipfile.ZipFile(wheel).extractall("site")
    installed = {path.name for path in Path("site").iterdir() if path.suffix != ".dist-info"}
    assert installed == {"bvd_core", "bvd_conf", "bvd_cluster", "bvd_experiments", "hydra_plugins"}
    # -S leaves out the hook through which an editable install would supply a forgotten file.
    libraries = os.pathsep.join([str(tmp_path / "site"), sysconfig.get_path("purelib")])
    environment = os.environ | {"PYTHONPATH": libraries}
    printed = ""
    for arguments in "run -m market=paper,original days=50 cluster.workers=2 out=s", "report s":
        words = [sys.executable, "-S", "-m", "bvd_experiments.cli.main", *arguments.split()]
        done = subprocess.run(words, env=environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        printed += done.stderr + done.stdout
    assert "PI prevalence" in printed and "Wrote report.html" in printed
    assert "Compiling" not in printed  # so the wheel has every source of the kernel, unchanged


def test_every_public_name_resolves_and_is_documented():
    manual = (ROOT / "docs" / "python.md").read_text()
    assert [
        name for name in bvd.__all__ if not getattr(bvd, name).__doc__ or f"`{name}" not in manual
    ] == []
