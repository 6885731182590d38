"""Fit the regions jointly, and write the draws that come with them and the README's picture."""

import argparse
import json
from pathlib import Path

import bvd_conf
import bvd_experiments as bvd
from bvd_experiments.files.posterior import draws_of, regions_of
from bvd_experiments.reporting.figures.observed import fit_figure
from bvd_experiments.reporting.figures.style import rendered, styled

REGIONS = ["switzerland", "germany", "ireland"]
_PICTURE = Path(__file__).parents[1] / "docs" / "fit.png"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=Path("results/regions.zarr"), help="the fit")
    joint = bvd.calibrate(region=REGIONS, out=parser.parse_args().out)
    for region, fit in regions_of(joint).items():
        draws = draws_of(fit, region)
        facts = {
            "source": f"the regions' joint fit, to {region.title()}'s {fit.attrs['fitted_years']}",
            "fingerprint": fit.attrs["fingerprint"],
            "warnings": draws.warnings,
            "keys": draws.keys,
        }
        rows = [[float(f"{value:.4g}") for value in row] for row in draws.rows]
        file = Path(bvd_conf.__file__).parent / "region" / f"{region}.json"
        file.write_text(json.dumps(facts | {"rows": rows}, separators=(",", ":")) + "\n")
        print(f"Wrote {file}", *draws.warnings or (), sep="\n")
    with styled():
        figure = fit_figure(joint, ["pi_found_percent", "farms_found_percent"])
        _PICTURE.write_bytes(rendered(figure, "png"))


if __name__ == "__main__":
    main()
