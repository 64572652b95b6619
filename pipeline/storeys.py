"""The number of heated storeys, from tags or else from use and surroundings."""

import numpy as np
import pandas as pd

_MOST_STOREYS = 200
_METRES_PER_FOOT = 0.3048
# An attic has about half the usable floor of a full storey.
_ATTIC_SHARE = 0.5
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


def mapped_storeys(outlines: pd.DataFrame, *, storey_height_m: float) -> "pd.Series[float]":
    """Return the storeys that `building:levels` or `height` give, and NaN where neither is usable."""
    attic = _number(outlines["roof_levels"]).clip(0, 2).fillna(0)
    counted = _number(outlines["levels"])
    counted = counted.where(counted.between(0.5, _MOST_STOREYS)) + _ATTIC_SHARE * attic
    in_feet = outlines["height"].str.contains("ft|'", na=False).to_numpy(dtype=bool)
    height = _number(outlines["height"])
    height_m = height.mask(in_feet, height * _METRES_PER_FOOT)
    measured = (height_m // storey_height_m).clip(lower=1).where(height_m > 0)
    measured = measured.where(measured <= _MOST_STOREYS).mask(outlines["building"].isin(_HALL_TAGS))
    return counted.fillna(measured)


def estimate_storeys(
    outlines: pd.DataFrame, use: "pd.Series[str]", around: pd.DataFrame, *, storey_height_m: float
) -> pd.DataFrame:
    """Return `storeys`, and as `storeys_basis` whether they were mapped or assumed."""
    mapped = mapped_storeys(outlines, storey_height_m=storey_height_m)
    usual = _USUAL_STOREYS.reindex(use)
    assumed = pd.Series(np.where(around["urban"], usual["dense"], usual["open"]), index=outlines.index)
    # A wing with no address of its own, among buildings that have one, is a low extension or back building.
    annex = ~around["has_address"] & around["addresses_are_mapped"] & use.isin(["house", "apartments"])
    one_floor = annex | outlines["building"].isin([*_HALL_TAGS, "bungalow", "kindergarten", "kiosk"])
    one_floor &= ~outlines["building"].isin(["apartments", "residential", "house", "detached", "terrace"])
    return pd.DataFrame(
        {
            "storeys": mapped.fillna(assumed.mask(one_floor, 1)),
            "storeys_basis": np.where(mapped.notna(), "tag", "assumed"),
        }
    )


def _number(tags: "pd.Series[str]") -> "pd.Series[float]":
    """Read "12 m" as 12 and "2,5" as 2.5, and a list or range such as "3;4" as its mean."""
    numbers = tags.str.replace(",", ".").str.extract(r"^\s*(-?\d+\.?\d*)(?:\s*[;-]\s*(\d+\.?\d*))?")
    return numbers.astype("float64").mean(axis=1)
