"""RESRO's comparison: a region with and without district heating and CHP, which compete for its biomass.

heatplan init region --osm liechtenstein.osm.pbf
python -m workflows.examples.raster_comparison region comparison
"""

import sys
from pathlib import Path

import pandas as pd

from workflows.solve.raster import solve_raster

SHARED = {"raster.cell_size_m": 250, "solver.gap": 0.01}
# As in RESRO (Hausl, Biberacher and Gadocha 2012), fossil fuels compete. At the prices of 2045 hardly any are burnt.
SHARED |= {"policy.fossil_fuels": True, "policy.target_year": 2030}
CASES = {
    "with": {"plants.biomass_chp.enabled": True, "on_site.gas_micro_chp.enabled": True},
    "without": {"network.enabled": False, "on_site.gas_micro_chp.enabled": False},
}
FIGURES = ("objective_eur", "gap", "co2_t", "renewable_share", "import_share")


def compare(source: Path, out: Path) -> pd.DataFrame:
    """Solve both cases into folders of their own, and write their figures side by side."""
    columns = {}
    for name, settings in CASES.items():
        summary = solve_raster(source, out / name, SHARED | settings)
        parts = ("heat_kwh", "plant_heat_kwh", "power_kwh", "fuel_kwh")
        mixes = {f"{part} {key}": kwh for part in parts for key, kwh in summary[part].items()}
        columns[name] = {key: summary[key] for key in FIGURES} | mixes
    table = pd.DataFrame(columns).fillna(0)
    table.to_csv(out / "comparison.csv", index_label="figure")
    return table


if __name__ == "__main__":
    print(compare(Path(sys.argv[1]), Path(sys.argv[2])).to_string(float_format="{:,.3f}".format))
