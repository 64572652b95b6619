"""Let osmnx make requests, and take the servers' own replies as they arrive.

Left to itself osmnx retries without end, takes a partial reply for a whole one and asks a public DNS server.
Its tables also drop what heatplan reports, such as broken outlines and a name's other hits.
"""

import math
import socket
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import osmnx
import requests

from gisdata.downloads.replies import whole_json
from gisdata.downloads.retries import Server


def osmnx_replies(server: Server, request: Callable[[], object], is_expected: Callable[[Any], bool]) -> list[Any]:
    """Return the JSON of each reply that a call of osmnx causes. The first bad reply ends the call.

    Args:
        request: Calls osmnx.
        is_expected: Tells whether a reply's JSON has the expected structure.
    """
    replies = []

    def take(response: requests.Response, **_: object) -> None:
        if not response.is_redirect:
            replies.append(whole_json(response, is_expected))

    with _configured(server, take):
        request()
    return replies


@contextmanager
def _configured(server: Server, take: Callable[..., None]) -> Iterator[None]:
    """Set osmnx's global settings, and put them back for a program that uses osmnx too."""
    ours = {
        server.key: server.url,
        "http_user_agent": server.user_agent,
        "http_referer": server.user_agent,
        "http_accept_language": "*",  # a place's own name, not its English one
        "requests_timeout": max(round(server.settings.timeout_s), 1),
        "requests_kwargs": {"hooks": {"response": take}},
        "doh_url_template": None,
        "overpass_rate_limit": False,  # its wait for a free slot has no end either
        "max_query_area_size": math.inf,  # the caller makes the tiles
        "use_cache": False,
        "cache_only_mode": True,  # builds no table
    }
    theirs = {name: getattr(osmnx.settings, name) for name in ours}
    resolver = socket.getaddrinfo
    vars(osmnx.settings).update(ours)
    try:
        yield
    finally:
        vars(osmnx.settings).update(theirs)
        socket.getaddrinfo = resolver  # osmnx replaces it to pin the server's address
