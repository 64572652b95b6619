"""The number of heated storeys: from the user, from tags, or from similar buildings nearby."""

import geopandas as gpd
import numpy as np
import pandas as pd
from numpy.typing import NDArray

from gisdata.formats import notation
from gisdata.geometry import centres
from gisdata.names import UNHEATED

# An attic has about half the usable floor of a full storey.
_ATTIC_SHARE = 0.5
_STEEP_ROOFS = ["gabled", "hipped", "half-hipped", "gambrel", "mansard", "saltbox"]
# Height says nothing about the floors of these: they are one tall room.
_HALL_TAGS = ["church", "chapel", "cathedral", "sports_hall", "warehouse", "industrial", "supermarket"]

# Assumed storeys by use: outside and inside a dense centre. A house has one storey and an attic, or two.
_USUAL_STOREYS = pd.DataFrame(
    {
        "house": (1.75, 2),
        "apartments": (2.5, 3.5),
        "commercial": (2, 3.5),
        "retail": (1, 3),
        "industrial": (1, 1),
        "school": (2, 3),
        "hospital": (3, 4),
        "public": (1.5, 2.5),
        "unheated": (1, 1),
    },
    index=["open", "dense"],
).T


# Two buildings are unlike if they differ by this distance, or by these logarithms of footprint, width and usual
# storeys. Another use, a shared wall or an address counts as much.
_UNLIKE_M, _UNLIKE_FOOTPRINT, _UNLIKE_WIDTH, _UNLIKE_STOREYS = 500, 0.7, 0.4, 0.3
_NEIGHBOURS, _FARTHEST = 12, 2.5  # one that is more unlike than this does not count
# The usual storeys weigh as much as half an identical neighbour, and no neighbour pulls by more than a tower should.
_USUAL_WEIGHT, _MOST_PULL = 0.5, 3


def known_storeys(outlines: pd.DataFrame, *, storey_height_m: float) -> pd.DataFrame:
    """Return `storeys` and `storeys_basis` where the user or the tags give storeys or a height."""

    def of_height(height_m: "pd.Series[float]") -> "pd.Series[float]":
        return (height_m // storey_height_m).clip(lower=1).mask(outlines["building"].isin(_HALL_TAGS))

    attic = notation.loose_number(outlines["roof_levels"]).clip(0, 2)
    attic = attic.fillna(outlines["roof_shape"].isin(_STEEP_ROOFS).astype(float))
    evidence = [
        ("own", outlines["storeys"]),
        ("height", of_height(outlines["height_m"])),
        ("tag", notation.storeys(outlines["levels"]) + _ATTIC_SHARE * attic),
        ("height", of_height(notation.height_m(outlines["height"]))),
    ]
    found = [storeys.notna().to_numpy() for _, storeys in evidence]
    return pd.DataFrame(
        {
            "storeys": np.select(found, [storeys for _, storeys in evidence], default=np.nan),
            "storeys_basis": np.select(found, [basis for basis, _ in evidence], default="assumed"),
        },
        index=outlines.index,
    )


def estimate_storeys(
    outlines: gpd.GeoDataFrame, use: "pd.Series[str]", around: pd.DataFrame, *, storey_height_m: float
) -> pd.DataFrame:
    """Return `storeys`, and as `storeys_basis` how they were found."""
    known = known_storeys(outlines, storey_height_m=storey_height_m)
    table = _USUAL_STOREYS.reindex(use)
    usual = pd.Series(np.where(around["urban"], table["dense"], table["open"]), index=outlines.index)
    # A wing with no address of its own, among buildings that have one, is a low extension or back building.
    annex = ~around["has_address"] & around["addresses_are_mapped"] & use.isin(["house", "apartments"])
    is_hall = outlines["building"].isin([*_HALL_TAGS, "bungalow", "kindergarten", "kiosk"])
    is_hall |= outlines["amenity"].isin(["place_of_worship"])
    annex &= ~outlines["building"].isin(["apartments", "residential", "house", "detached", "terrace"])
    usual = usual.mask(is_hall | (annex & outlines["use"].isna()), 1)

    comparable = (use != UNHEATED) & ~is_hall
    teachers, learners = (comparable & mask for mask in (known["storeys"].notna(), known["storeys"].isna()))
    more = pd.Series(0.0, index=outlines.index)
    if teachers.any() and learners.any():
        traits = _traits(outlines, use, around, usual)
        pulls = (known["storeys"] - usual)[teachers].clip(-_MOST_PULL, _MOST_PULL).to_numpy()
        more[learners] = _pull_of_neighbours(traits[teachers], pulls, traits[learners])
    return pd.DataFrame(
        {
            "storeys": known["storeys"].fillna((usual + more).clip(lower=1)),
            "storeys_basis": known["storeys_basis"].mask(more != 0, "neighbours"),
        }
    )


def heated_share(storeys: NDArray[np.float64]) -> NDArray[np.float64]:
    """Return the share of gross floor area that is neither wall nor unheated room: thesis (4.1)."""
    return np.select([storeys < 4, storeys < 7], [0.75, 0.80], default=0.85)


def _traits(
    outlines: gpd.GeoDataFrame, use: "pd.Series[str]", around: pd.DataFrame, usual: "pd.Series[float]"
) -> NDArray[np.float64]:
    """Place the buildings in a space in which a distance of 1 means unlike."""
    sizes = np.column_stack([around["footprint_m2"], around["width_m"], usual])
    scales = [_UNLIKE_FOOTPRINT, _UNLIKE_WIDTH, _UNLIKE_STOREYS]
    kinds = pd.get_dummies(use).join(around[["attached", "has_address"]]).to_numpy(dtype=float)
    return np.column_stack([centres(outlines) / _UNLIKE_M, np.log(np.maximum(sizes, 0.1)) / scales, kinds])


def _pull_of_neighbours(
    teachers: NDArray[np.float64], pulls: NDArray[np.float64], learners: NDArray[np.float64]
) -> NDArray[np.float64]:
    """Return by how many storeys the most similar buildings exceed the usual, to a quarter.

    Being local, the estimate stays as it is when the data changes in another part of town.
    """
    from sklearn.neighbors import KDTree  # slow to import, and `extract` needs only `known_storeys`

    distance, nearest = KDTree(teachers).query(learners, k=min(_NEIGHBOURS, len(teachers)))
    weight = np.exp(-(distance**2) / 2) * (distance < _FARTHEST)
    mean = (weight * pulls[nearest]).sum(axis=1) / (weight.sum(axis=1) + _USUAL_WEIGHT)
    return np.asarray(np.round(4 * mean) / 4, dtype=float)
