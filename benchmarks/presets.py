"""Fit the regions to all their years, and write the draws that come with them."""

import argparse
import json
from pathlib import Path

import bvd_conf
import bvd_experiments as bvd
from bvd_experiments.files.posterior import draws_of

REGIONS = ("germany", "ireland")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("regions", nargs="*", default=REGIONS)
    parser.add_argument(
        "--fits", type=Path, default=Path("results"), help="where the fits are kept"
    )
    arguments = parser.parse_args()
    for region in arguments.regions:
        fit = bvd.calibrate({"region": region, "out": arguments.fits / f"{region}.zarr"})
        draws = draws_of(fit, f"the fit of region={region}")
        facts = {
            "source": f"the region's fit to {fit.attrs['fitted_years']}",
            "fingerprint": fit.attrs["fingerprint"],
            "warnings": json.loads(fit.attrs["warnings"]),
            "keys": draws.keys,
        }
        rows = [[float(f"{value:.4g}") for value in row] for row in draws.rows]
        file = Path(bvd_conf.__file__).parent / "region" / f"{region}.json"
        file.write_text(json.dumps(facts | {"rows": rows}, separators=(",", ":")) + "\n")
        print(f"Wrote {file}", *facts["warnings"], sep="\n")


if __name__ == "__main__":
    main()
