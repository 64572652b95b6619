"""Reduce the hourly load to a few time steps."""

import numpy as np
import pandas as pd
from sklearn.cluster import KMeans

from gisdata.schemas import project as schemas

# Heat counts double against power. A heat pump's size and its peak heater's hours depend on fine steps of heat.
_WEIGHTS = np.array([2.0, 1.0])


def cluster_steps(
    loads: pd.DataFrame, temperature_c: "pd.Series[float]", *, steps: int
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Reduce the hours to steps that keep each load's peak and annual sum, and return them and each hour's step.

    This follows algorithm 2.2 of Dorfner's thesis, which pins a centroid on each peak. Hours that join such a cluster
    are then counted at the peak's level, which inflates the annual sum. Here a peak's cluster holds its own hour only,
    and k-means places the other centroids, so that every step is the mean of its hours.

    A step's temperature is weighted by heat, since it determines a heat pump's efficiency.

    Args:
        loads: `heat_kw` and `power_kw` of each hour, in kW.
        temperature_c: Air temperature of the same hours, in °C.
        steps: Number of steps, the peak hours included. Fewer result if the hours have fewer distinct loads.
    """
    loads = loads[["heat_kw", "power_kw"]]
    peak_kw = loads.max().replace(0, 1)
    scaled = (loads / peak_kw).to_numpy()
    peak_hours = np.unique(scaled.argmax(axis=0))
    other_hours = np.delete(np.arange(len(scaled)), peak_hours)
    free_steps = min(steps - len(peak_hours), len(np.unique(scaled[other_hours], axis=0)))

    cluster = np.empty(len(scaled), dtype=int)
    cluster[peak_hours] = free_steps + np.arange(len(peak_hours))
    cluster[other_hours] = KMeans(free_steps, n_init=4, random_state=0).fit_predict(_WEIGHTS * scaled[other_hours])

    weight = scaled[:, 0] + 1e-9
    table = loads.groupby(cluster).mean()
    table["hours"] = np.bincount(cluster)
    table["temperature_c"] = np.bincount(cluster, weight * temperature_c) / np.bincount(cluster, weight)
    table[["heat_scale", "power_scale"]] = (table[loads.columns] / peak_kw).to_numpy()
    table = table.sort_values(["heat_kw", "power_kw"], ascending=False)
    of_hours = pd.DataFrame({"step": table.index.get_indexer(pd.Index(cluster))})
    return schemas.TIME_STEPS.conform(table.assign(step=np.arange(len(table)))), of_hours
