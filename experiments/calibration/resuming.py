"""Finding a fit again that an earlier edition of the regions began or finished."""

import contextlib
import json
from collections.abc import Sequence
from pathlib import Path

from rich.console import Console

from ..engine.resuming import Match, in_its_edition
from ..errors import BvdError
from ..files.posterior import is_fit, open_fit
from ..storage import folder_at
from ..study.joining import changed
from .fitting import DEFINITION, fit_path, work_folder
from .joint import Joint, read_joint
from .problem import essence


def joint_in_its_edition(
    arguments: Sequence[str], config_dir: Path | None, console: Console
) -> Joint:
    return in_its_edition(read_joint, arguments, config_dir, console, _match)


def _match(joint: Joint) -> Match:
    request, path = joint.first.request, fit_path(joint)
    if not request.invocation.overwrite:
        with contextlib.suppress(BvdError, OSError, ValueError):  # the fit says what is wrong
            work = work_folder(folder_at(path))
            stored = open_fit(path).attrs["definition"] if is_fit(path) else work.read(DEFINITION)
            if stored:
                differences = changed(essence(json.loads(stored)), essence(joint.definition()))
                return Match(request, path, len(set(differences)))
    return Match(request, path, None)
