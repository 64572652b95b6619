"""Ask a server a bounded number of times, and accept only a whole answer."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

import requests

from gisdata.about import program_version
from gisdata.downloads.connection import explained, system_certificates
from gisdata.downloads.replies import BadReplyError
from gisdata.downloads.settings import DownloadSettings
from gisdata.errors import DownloadError

Result = TypeVar("Result")

_LONGEST_PAUSE_S = 120
# A server that asks for a longer rest is not waited for.
_LONGEST_REST_S = 900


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

    def ask(self, request: Callable[[], Result], parts_done: Callable[[], int] = lambda: 0) -> Result:
        """Call `request` until it succeeds. The count of failures starts again whenever `parts_done` has grown."""
        failures = 0
        done = parts_done()
        while True:
            try:
                with system_certificates():
                    return request()
            except requests.RequestException as error:
                problem = explained(error, self.url)
            except BadReplyError as error:
                problem = error
            failures = 1 if parts_done() > done else failures + 1
            done = parts_done()
            if not problem.is_temporary or failures > self.settings.retries or problem.rest_s > _LONGEST_REST_S:
                raise self._failure(problem, failures)
            pause_s = max(problem.rest_s, min(self.settings.pause_s * 2 ** (failures - 1), _LONGEST_PAUSE_S))
            self.report(f"{self.url} {problem}; asking again in {pause_s:.0f} s")
            time.sleep(pause_s)

    def _failure(self, problem: BadReplyError, failures: int) -> DownloadError:
        tries = f" ({failures} tries)" if failures > 1 else ""
        when = f"in {math.ceil(problem.rest_s / 60)} min" if problem.rest_s else "later"
        remedy = problem.remedy or f"Try again {when}, or name another server in download.{self.key}."
        return DownloadError(f"{self.url} {problem}{tries}.\n{remedy}")
