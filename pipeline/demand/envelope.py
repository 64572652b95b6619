"""The surface through which a building loses heat."""

import numpy as np
import pandas as pd
import shapely

from gisdata.geometry import Geometries
from pipeline.buildings.surroundings import WALL_GAP_M

_VENTILATION_M2_PER_M2 = 1.2
_FACTOR_RANGE = (0.6, 1.5)


def describe_envelope(shapes: Geometries, storeys: "pd.Series[float]", *, storey_height_m: float) -> pd.DataFrame:
    """Return `shared_wall_share`, and `envelope_m2_per_m2`: roof, ground and open walls per gross floor area.

    A wall is shared up to the height of the lower of two neighbours.

    Args:
        shapes: The outlines of the heated buildings only, in metres.
        storeys: Number of storeys of each.
        storey_height_m: Floor-to-floor height in m.
    """
    own, other = shapely.STRtree(shapes).query(shapes, predicate="dwithin", distance=WALL_GAP_M)
    own, other = own[own < other], other[own < other]
    around_other = shapely.buffer(shapes[other], WALL_GAP_M, join_style="mitre")
    # The stretch within the gap also runs around both corners.
    contact_m = shapely.length(shapely.intersection(shapely.boundary(shapes[own]), around_other)) - 2 * WALL_GAP_M
    floors = storeys.to_numpy()
    contact_storey_m = np.maximum(contact_m, 0) * np.minimum(floors[own], floors[other])
    shared = np.bincount(np.append(own, other), np.tile(contact_storey_m, 2), len(shapes))
    perimeter_m = shapely.length(shapes)
    share = np.minimum(shared / (perimeter_m * floors), 1)
    walls = (1 - share) * perimeter_m * storey_height_m / shapely.area(shapes)
    return pd.DataFrame({"shared_wall_share": share, "envelope_m2_per_m2": 2 / floors + walls}, index=storeys.index)


def shape_factor(envelope_m2_per_m2: "pd.Series[float]", usual_m2_per_m2: "pd.Series[float]") -> "pd.Series[float]":
    """Return the space heat per square metre, as a multiple of that of a building with the usual envelope.

    factor = (1.2 + envelope_m2_per_m2) / (1.2 + usual_m2_per_m2), kept between 0.6 and 1.5

    TABULA's average German house and block of flats need 169 and 129 kWh/m2 with 2.10 and 1.33 m2 of envelope per m2
    of gross floor. On the line through both, ventilation less gains weighs as much as 1.2 m2 of envelope.

    Args:
        envelope_m2_per_m2: Roof, ground and open walls, in m2 per m2 of gross floor.
        usual_m2_per_m2: The same for the usual building of that use.
    """
    factor = (_VENTILATION_M2_PER_M2 + envelope_m2_per_m2) / (_VENTILATION_M2_PER_M2 + usual_m2_per_m2)
    return factor.clip(*_FACTOR_RANGE)
