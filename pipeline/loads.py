"""The town's hourly load, and its reduction to a few time steps."""

import numpy as np
import pandas as pd
from sklearn.cluster import KMeans

from gisdata import schemas
from pipeline.settings import DemandSettings


def hourly_loads(
    buildings: pd.DataFrame,
    heat_profiles: pd.DataFrame,
    power_profiles: pd.DataFrame,
    settings: DemandSettings,
) -> pd.DataFrame:
    """Spread each use's annual demand over its profile, whose hours sum to 1: `heat_kw` and `power_kw`."""
    annual = buildings.groupby("use")[["heat_demand_kwh", "power_demand_kwh"]].sum()
    annual = annual.reindex(list(settings.uses), fill_value=0)
    heat = heat_profiles[[use.heat_profile for use in settings.uses.values()]]
    power = power_profiles[[use.power_profile for use in settings.uses.values()]]
    return pd.DataFrame(
        {
            "heat_kw": heat.to_numpy() @ annual["heat_demand_kwh"].to_numpy(),
            "power_kw": power.to_numpy() @ annual["power_demand_kwh"].to_numpy(),
        },
        index=heat_profiles.index,
    )


def cluster_steps(loads: pd.DataFrame, temperature_c: "pd.Series[float]", *, steps: int) -> pd.DataFrame:
    """Reduce the hours to steps that keep each load's peak and annual sum: thesis algorithm 2.2.

    The thesis pins a centroid on each peak. Hours that join such a cluster are then counted at the peak's
    level, which inflates the annual sum. Here a peak's cluster holds its own hour only, and k-means places
    the other centroids, so that every step is the mean of its hours.

    A step's temperature is weighted by heat, since it serves to tell a heat pump's efficiency.
    """
    loads = loads[["heat_kw", "power_kw"]]
    peak_kw = loads.max().replace(0, 1)
    scaled = (loads / peak_kw).to_numpy()
    peak_hours = np.unique(scaled.argmax(axis=0))
    other_hours = np.delete(np.arange(len(scaled)), peak_hours)
    free_steps = min(steps - len(peak_hours), len(np.unique(scaled[other_hours], axis=0)))

    cluster = np.empty(len(scaled), dtype=int)
    cluster[peak_hours] = free_steps + np.arange(len(peak_hours))
    cluster[other_hours] = KMeans(free_steps, n_init=4, random_state=0).fit_predict(scaled[other_hours])

    weight = scaled[:, 0] + 1e-9
    table = loads.groupby(cluster).mean()
    table["hours"] = np.bincount(cluster)
    table["temperature_c"] = np.bincount(cluster, weight * temperature_c) / np.bincount(cluster, weight)
    table[["heat_scale", "power_scale"]] = (table[loads.columns] / peak_kw).to_numpy()
    table = table.sort_values(["heat_kw", "power_kw"], ascending=False)
    return schemas.TIME_STEPS.conform(table.assign(step=np.arange(len(table))))
