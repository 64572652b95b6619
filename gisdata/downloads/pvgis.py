"""Download a typical year of weather from the European Commission's PVGIS."""

import re
from pathlib import Path

import requests
from pyproj import Geod

from gisdata.downloads.replies import BadReplyError, require_success
from gisdata.downloads.retries import Server
from gisdata.errors import InputError
from gisdata.formats.files import replacing
from gisdata.weather.files import read_weather

# New buildings move a town's centre a little, which should not cause another download.
_SAME_PLACE_M = 2000
_LONGEST_WAIT_S = 60


def typical_year(longitude: float, latitude: float, folder: Path, server: Server) -> Path:
    """Return the place's file in `folder`, as PVGIS writes it, after downloading it unless it is there."""
    for path in sorted(folder.glob("pvgis_*.csv")):
        place = re.fullmatch(r"pvgis_(-?\d+\.\d+)_(-?\d+\.\d+)", path.stem)
        if place and Geod(ellps="WGS84").inv(longitude, latitude, float(place[2]), float(place[1]))[2] < _SAME_PLACE_M:
            return path
    path = folder / f"pvgis_{latitude:.3f}_{longitude:.3f}.csv"

    def request() -> None:
        response = requests.get(
            f"{server.url}/tmy",
            params={"lat": f"{latitude:.3f}", "lon": f"{longitude:.3f}", "outputformat": "csv"},
            headers={"User-Agent": server.user_agent},
            timeout=min(server.settings.timeout_s, _LONGEST_WAIT_S),
        )
        require_success(response)
        with replacing({"year": path}, folder / ".partial") as temp_paths:
            temp_paths["year"].write_bytes(response.content)
            try:
                read_weather(temp_paths["year"])
            except InputError:
                raise BadReplyError("sent no whole year") from None

    server.ask(request)
    return path
