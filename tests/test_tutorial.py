"""The commands of "Your own country", as written but for fewer farms and runs."""

import re
import shlex
import shutil
from pathlib import Path

from tests.helpers import command

ROOT = Path(__file__).parents[1]
PAGE = (ROOT / "docs/your-own-country.md").read_text("utf-8").replace("\\\n", "")
SMALL = ["population.every=40", "cluster.workers=1"]
FEWER = {
    "run": [*SMALL, "replicates=2"],
    "calibrate": [*SMALL, "calibration={waves:[52],predictive_runs:8,draws:25}"],
}


def blocks(language):
    return re.findall(rf"```{language}\n(.*?)```", PAGE, re.DOTALL)


def test_it_goes_from_a_herd_list_to_a_decision(capsys):
    shutil.copytree(ROOT / "examples/bovinia", "bovinia")
    for line in re.findall(r"^bvd (.*)$", "".join(blocks("sh")), re.MULTILINE):
        words = [word for word in shlex.split(line) if not word.startswith("replicates=")]
        code, printed = command(capsys, *words, *FEWER.get(words[0], []))
        assert code == 0, (line, printed)
        if "out=options.zarr" in words:
            assert "each seed has one draw from" in printed and "other settings" not in printed
    assert all(name in Path("options.html").read_text("utf-8") for name in ("serology", "stop"))


def test_it_shows_the_files_as_they_are():
    files = [path.read_text("utf-8") for path in (ROOT / "examples/bovinia").rglob("*.[cy]*")]
    shown = blocks("csv") + blocks("yaml")
    assert len(shown) >= 3
    for block in shown:
        assert any(block in text for text in files), block
