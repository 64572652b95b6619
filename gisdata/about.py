"""What every output says about its origin."""

from importlib import metadata

# Raised when a stored file changes so that an earlier reader would misread it. See docs/architecture.md.
FORMAT_VERSION = 2
ATTRIBUTION = "Map data © OpenStreetMap contributors, ODbL"


def program_version() -> str:
    """Return the installed version of heatplan."""
    return metadata.version("heatplan")


def provenance(*, from_osm: bool = True) -> dict[str, str | int]:
    """Return the keys that each result file carries. Results from a user's own tables owe OSM no credit."""
    origin: dict[str, str | int] = {"format_version": FORMAT_VERSION, "heatplan_version": program_version()}
    return origin | {"attribution": ATTRIBUTION} if from_osm else origin
