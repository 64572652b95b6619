"""What each step of a tighter emission cap costs, starting from today's heaters, as Biberacher and Gadocha (2009) ask.

heatplan init region --osm liechtenstein.osm.pbf --area Schaan
python -m workflows.examples.raster_emission_curve region curve
"""

import sys
from pathlib import Path

import pandas as pd

from gisdata.errors import InfeasibleError
from gisdata.figures.charts import chart, plain
from workflows.solve.raster import solve_raster

SHARED = {"raster.cell_size_m": 250, "raster.periods": "months", "existing_heaters.enabled": True}
SHARED |= {"policy.fossil_fuels": True, "policy.co2_price_eur_per_t": 0, "solver.gap": 0.01}
CAP_SHARES = (0.85, 0.7, 0.55, 0.4, 0.3, 0.2, 0.15, 0.1)


def emission_curve(source: Path, out: Path, cap_shares: tuple[float, ...] = CAP_SHARES) -> pd.DataFrame:
    """Solve without a cap, then with ever lower shares of those emissions, until one cannot be met."""
    summaries = [solve_raster(source, out / "no cap", SHARED | {"policy.co2_cap_t": None})]
    for share in cap_shares:
        cap = {"policy.co2_cap_t": round(share * summaries[0]["co2_t"], 1)}
        try:
            summaries.append(solve_raster(source, out / f"{share:.0%}", SHARED | cap))
        except InfeasibleError as refusal:
            print(refusal, file=sys.stderr)
            break
    curve = pd.DataFrame(summaries)[["co2_t", "objective_eur", "lower_bound_eur", "renewable_share"]]
    curve["step_eur_per_t"] = -curve["objective_eur"].diff() / curve["co2_t"].diff()
    curve.to_csv(out / "curve.csv", index=False)
    with chart(out / "curve.png", (7, 4.2), summaries[0]["attribution"]) as figure:
        axes = figure.subplots()
        axes.plot(curve["co2_t"], curve["objective_eur"] / 1e6, marker="o")
        axes.set(xlabel="Emissions in t of CO₂ a year", ylabel="Million EUR a year", xlim=(0, None))
        plain(axes, f"Cost of heat and power in {summaries[0]['area']}")
    return curve


if __name__ == "__main__":
    print(emission_curve(Path(sys.argv[1]), Path(sys.argv[2])).to_string(float_format="{:,.2f}".format))
