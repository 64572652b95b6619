"""The section of the config that names the servers."""

from typing import Annotated

from pydantic import AfterValidator, Field

from gisdata.settings import Amount, Positive, Settings


def _require_http(url: str) -> str:
    if not url.startswith(("http://", "https://")):
        raise ValueError("it should start with https:// or http://")
    return url.rstrip("/")


Url = Annotated[str, AfterValidator(_require_http)]


class DownloadSettings(Settings):
    """The servers, and the retries and time limits of requests."""

    nominatim_url: Url = "https://nominatim.openstreetmap.org"
    """The server that finds a place."""
    overpass_url: Url = "https://overpass-api.de/api"
    """The server for map data."""
    pvgis_url: Url = "https://re.jrc.ec.europa.eu/api"
    """The server for weather."""
    contact: Annotated[str, Field(pattern="^[!-~][ -~]*$")] | None = None
    """Your e-mail address, sent along so that a server's operator can reach you."""
    retries: Annotated[int, Field(ge=0, le=10)] = 3
    """Number of retries of a request that was refused or answered only in part."""
    pause_s: Amount = 15
    """The wait before the first retry. It doubles each time."""
    timeout_s: Positive = 180
    """Time limit of one request."""
