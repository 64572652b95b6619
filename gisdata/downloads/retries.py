"""Ask a server a bounded number of times, and accept only a whole answer."""

import time
from collections.abc import Callable
from dataclasses import dataclass

import requests
from urllib3.exceptions import MaxRetryError

from gisdata.about import program_version
from gisdata.downloads.settings import DownloadSettings
from gisdata.errors import DownloadError

_LONGEST_PAUSE_S = 120
_MOST_QUOTED = 200


class BadReplyError(Exception):
    """A reply that cannot be used. `is_temporary` says whether asking again may help."""

    def __init__(self, cause: str, *, is_temporary: bool = True, pause_s: float = 0) -> None:
        super().__init__(cause)
        self.is_temporary = is_temporary
        self.pause_s = pause_s


@dataclass(frozen=True)
class Server:
    """A server, by its key under `download`, and the function that reports a wait to the user."""

    key: str
    settings: DownloadSettings
    report: Callable[[str], None]

    @property
    def url(self) -> str:
        """Its address."""
        return str(getattr(self.settings, self.key))

    @property
    def user_agent(self) -> str:
        """How heatplan names itself, as Nominatim's usage policy demands."""
        return f"heatplan/{program_version()} ({self.settings.contact or 'municipal heat planning'})"

    def ask(self, request: Callable[[], object], parts_done: Callable[[], int] = lambda: 0) -> None:
        """Call `request` until it succeeds. The count of failures starts again whenever `parts_done` has grown."""
        failures = 0
        done = parts_done()
        while True:
            try:
                request()
                return
            except requests.RequestException as error:
                problem = _explained(error)
            except BadReplyError as error:
                problem = error
            failures = 1 if parts_done() > done else failures + 1
            done = parts_done()
            if not problem.is_temporary or failures > self.settings.retries:
                tries = f" ({failures} tries)" if failures > 1 else ""
                raise DownloadError(
                    f"{self.url} {problem}{tries}.\nTry again later, or name another server in download.{self.key}."
                )
            pause_s = min(max(problem.pause_s, self.settings.pause_s * 2 ** (failures - 1)), _LONGEST_PAUSE_S)
            self.report(f"{self.url} {problem}; asking again in {pause_s:.0f} s")
            time.sleep(pause_s)


def require_success(response: requests.Response) -> None:
    """Refuse a reply whose status is an error."""
    if response.ok:
        return
    asked_pause = response.headers.get("Retry-After", "")
    is_plain = "html" not in response.headers.get("Content-Type", "")
    detail = f": {quoted(response.text)}" if is_plain and response.text.strip() else ""
    raise BadReplyError(
        f"answered with status {response.status_code}{detail}",
        is_temporary=response.status_code == requests.codes.too_many_requests or response.status_code >= 500,
        pause_s=int(asked_pause) if asked_pause.isdecimal() else 0,
    )


def quoted(text: str) -> str:
    """Return a server's own words, on one line and without control characters."""
    return "".join(filter(str.isprintable, " ".join(text.split())))[:_MOST_QUOTED]


def _explained(error: requests.RequestException) -> BadReplyError:
    if isinstance(error, requests.exceptions.SSLError):
        return BadReplyError("has a certificate that is not trusted here", is_temporary=False)
    # Without a connection, waiting would only delay a run that is offline.
    if isinstance(error, ValueError) or isinstance(next(iter(error.args), None), MaxRetryError):
        return BadReplyError("cannot be reached", is_temporary=False)
    return BadReplyError("did not answer in time" if isinstance(error, requests.Timeout) else "broke off its reply")
