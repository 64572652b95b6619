"""Tell a whole reply from a refusal and from a part."""

import json
import re
import time
from collections.abc import Callable
from email.utils import mktime_tz, parsedate_tz
from typing import Any

import requests

from gisdata.osm.quotes import quoted

# Overpass asks for this much after a status 429.
_LEAST_REST_S = 30
PROXY_REMEDY = (
    "Ask your IT department for the proxy's address and login, and set the environment variable HTTPS_PROXY, "
    "as in http://user:password@proxy:8080. Or give an extract with --osm."
)


class BadReplyError(Exception):
    """A reply that cannot be used.

    Args:
        is_temporary: Asking again may help.
        is_too_much: Asking for less may help.
        rest_s: How long the server wants to be left alone.
        remedy: What to do, if it is not to try later or elsewhere.
    """

    def __init__(
        self, cause: str, *, is_temporary: bool = True, is_too_much: bool = False, rest_s: float = 0, remedy: str = ""
    ) -> None:
        super().__init__(cause)
        self.is_temporary = is_temporary
        self.is_too_much = is_too_much
        self.rest_s = rest_s
        self.remedy = remedy


def whole_json(response: requests.Response, is_expected: Callable[[Any], bool]) -> Any:
    """Return a reply's JSON. `is_expected` tells whether it has the expected structure."""
    require_success(response)
    try:
        content = json.loads(response.content)
    except ValueError:
        if response.content.lstrip().startswith(b"<"):
            raise BadReplyError("sent a web page in place of data, as a busy server or a proxy does") from None
        raise BadReplyError("sent a reply that is cut short or is not JSON") from None
    if isinstance(content, dict) and "remark" in content:
        remark = quoted(str(content["remark"]))
        is_too_much = bool(re.search("timed out|out of memory", remark))
        raise BadReplyError(f"sent only part of the data: {remark}", is_too_much=is_too_much)
    if not is_expected(content):
        raise BadReplyError("sent something else than was asked for", is_temporary=False)
    return content


def require_success(response: requests.Response) -> None:
    """Refuse a reply whose status is an error."""
    if response.ok:
        return
    status = response.status_code
    if status == requests.codes.proxy_authentication_required:
        raise BadReplyError("lies behind a proxy that wants a login", is_temporary=False, remedy=PROXY_REMEDY)
    is_plain = "html" not in response.headers.get("Content-Type", "")
    detail = f": {quoted(response.text)}" if is_plain and response.text.strip() else ""
    is_throttled = status == requests.codes.too_many_requests
    raise BadReplyError(
        f"answered with status {status}{detail}",
        is_temporary=is_throttled or status >= 500,
        is_too_much=status == requests.codes.gateway_timeout,
        rest_s=max(_asked_rest_s(response), _LEAST_REST_S if is_throttled else 0),
    )


def _asked_rest_s(response: requests.Response) -> float:
    """Read Retry-After, which holds seconds or a date."""
    asked = response.headers.get("Retry-After", "").strip()
    if asked.isdecimal():
        return int(asked)
    date = parsedate_tz(asked)
    return mktime_tz(date) - time.time() if date else 0
