"""The commands of the README and of the examples, as written but for fewer runs."""

import re
import shlex
import shutil
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

from tests.helpers import command

ROOT = Path(__file__).parents[1]
FEWER = {
    "run": ["replicates=2", "cluster.workers=1"],
    "sensitivity": ["replicates=1", "samples=2", "population.every=200", "cluster.workers=1"],
    "calibrate": ["calibration={waves:[40],predictive_runs:8,draws:25}", "cluster.workers=1"],
}


def scaled_down(line):
    words = shlex.split(line, comments=True)[1:]
    fewer = FEWER.get(words[0], []) + ["population.every=600"] * ("region=" in line)
    keys = tuple(setting.split("=")[0] + "=" for setting in fewer)
    return [word for word in words if not word.startswith(keys)] + fewer


@pytest.mark.parametrize(
    ("page", "pattern"),
    [("README.md", r"(?:^|/bin/)(bvd \w.*)$"), ("examples/README.md", r"`(bvd .*)`")],
)
def test_every_command_runs(capsys, page, pattern):
    shutil.copytree(ROOT / "examples", "examples")
    text = (ROOT / page).read_text().replace("\\\n", "")
    code_only = "\n".join(re.findall(r"```sh\n(.*?)```", text, re.DOTALL)) or text
    lines = re.findall(pattern, code_only, re.MULTILINE)
    assert len(lines) > 5
    for line in lines:
        code, printed = command(capsys, *scaled_down(line))
        assert code == 0, (line, printed)


def test_the_notebook_goes_from_farms_to_a_decision():
    folder = shutil.copytree(ROOT / "examples", "examples")
    notebook = nbformat.read(Path(folder, "decision.ipynb"), 4)
    notebook.cells[1].source += "\nWAVES, SEEDS = [24], 8"
    NotebookClient(notebook, resources={"metadata": {"path": folder}}).execute()
    outputs = [
        output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", [])
    ]
    assert sum("image/png" in output for output in outputs) == 3
    assert "best_probability" in outputs[-1]["text/plain"]
