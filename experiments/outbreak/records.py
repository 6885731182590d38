"""A replay's folder, for reading."""

import json
import os
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..errors import InputError

MANIFEST = "replay.json"
FarmLabel = str | int


class Replay:
    def __init__(self, folder: str | os.PathLike[str]) -> None:
        self.folder = Path(folder).expanduser()
        try:
            manifest = json.loads((self.folder / MANIFEST).read_text())
            self.from_day: int = manifest["from_day"]
            self.to_day: int = manifest["to_day"]
            self.farms: list[FarmLabel] = manifest["farms"]
            self._day_zero = np.datetime64(manifest["day_zero"], "s")
        except (OSError, ValueError, KeyError, TypeError):
            raise InputError(f"{self.folder} is not a replay; make one with `bvd replay`") from None

    def table(self, name: str, *filters: tuple[str, str, Any]) -> pd.DataFrame:
        file = self.folder / f"{name}.parquet"
        try:
            return pd.read_parquet(file, filters=list(filters) or None)
        except (OSError, ValueError) as error:
            raise InputError(f"{file} cannot be read ({error}); replay the run again") from None

    def farm(self, label: FarmLabel) -> FarmLabel:
        for farm in self.farms:
            if str(farm) == str(label):
                return farm
        raise InputError(
            f"there is no farm {label}; the farms are {self.farms[0]} … {self.farms[-1]}"
        )

    def date(self, day: float) -> str:
        return str(np.datetime_as_string(self._day_zero + np.timedelta64(int(day), "D"), "D"))
