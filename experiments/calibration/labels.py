"""Names and units of a fit's variables. They are no part of its checksum."""

import xarray as xr

from ..analysis.labels import YEARS, Label
from ..analysis.surveillance import label_for


def label_fit(fit: xr.DataTree) -> None:
    def label(group: str, name: str) -> Label:
        if group in ("posterior", "prior"):
            return Label(f"{group.capitalize()} draws of {name}", f"those of the setting {name}")
        long_name, units = label_for(name.removesuffix("_bound"))
        return {
            "observed_data": Label(f"{long_name}: observed", units),
            "posterior_predictive": Label(f"{long_name}: in runs of the model", units),
            "constant_data": Label(
                f"{long_name}: -1 if observed as an upper bound, 1 as a lower", "1"
            ),
        }[group]

    for node in fit.leaves:
        for name in node.data_vars:
            node.variables[name].attrs |= label(str(node.name), str(name))._asdict()
        if "year" in node.variables:
            node.variables["year"].attrs |= YEARS._asdict()
