"""Let osmnx make requests, and take the servers' own replies from its cache.

Left to itself osmnx retries without end, takes a partial reply for a whole one and asks a public DNS server.
Its tables also drop what heatplan reports, such as broken outlines and a name's other hits.
"""

import json
import socket
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import osmnx
import requests

from gisdata.downloads.retries import BadReplyError, Server, quoted, require_success

# A city is asked for in tiles of this size, so that no request runs into the server's time limit.
_TILE_M2 = 100e6


def replies(
    server: Server, request: Callable[[], object], is_expected: Callable[[Any], bool], folder: Path
) -> Iterator[Any]:
    """Yield the JSON of each reply that a call of osmnx causes.

    Args:
        request: Calls osmnx. It is repeated after a temporary failure.
        is_expected: Tells whether a reply's JSON has the expected structure.
        folder: Holds the replies in a temporary subfolder.
    """

    def check(response: requests.Response, **_: object) -> None:
        if response.is_redirect:
            return
        require_success(response)
        try:
            content = json.loads(response.content)
        except ValueError:
            raise BadReplyError("sent a reply that is cut short or is not JSON") from None
        if isinstance(content, dict) and "remark" in content:
            raise BadReplyError(f"sent only part of the data: {quoted(str(content['remark']))}")
        if not is_expected(content):
            raise BadReplyError("sent something else than was asked for", is_temporary=False)

    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".partial", dir=folder) as cache:
        with _configured(server, cache, check):
            server.ask(request, parts_done=lambda: len(list(Path(cache).iterdir())))
        for path in sorted(Path(cache).iterdir()):
            yield json.loads(path.read_bytes())


@contextmanager
def _configured(server: Server, cache: str, check: Callable[..., None]) -> Iterator[None]:
    """Set osmnx's global settings, and put them back for a program that uses osmnx too."""
    ours = {
        server.key: server.url,
        "http_user_agent": server.user_agent,
        "http_referer": server.user_agent,
        "http_accept_language": "*",  # a place's own name, not its English one
        "requests_timeout": max(round(server.settings.timeout_s), 1),
        "requests_kwargs": {"hooks": {"response": check}},
        "doh_url_template": None,
        "overpass_rate_limit": False,  # its wait for a free slot has no end either
        "max_query_area_size": _TILE_M2,
        "use_cache": True,
        "cache_only_mode": True,
        "cache_folder": cache,
    }
    theirs = {name: getattr(osmnx.settings, name) for name in ours}
    resolver = socket.getaddrinfo
    vars(osmnx.settings).update(ours)
    try:
        yield
    finally:
        vars(osmnx.settings).update(theirs)
        socket.getaddrinfo = resolver  # osmnx replaces it to pin the server's address
