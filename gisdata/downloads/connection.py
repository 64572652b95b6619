"""Connect from an office network, with its proxy and its own certificates, and say why a connection failed."""

import os
import re
import ssl
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import requests
import truststore
from urllib3.exceptions import MaxRetryError

from gisdata.downloads.replies import PROXY_REMEDY, BadReplyError
from gisdata.osm.quotes import quoted

_BUNDLE_VARIABLES = ("REQUESTS_CA_BUNDLE", "CURL_CA_BUNDLE")


@contextmanager
def system_certificates() -> Iterator[None]:
    """Trust the system's certificates besides those of requests, and leave `ssl` as it was afterwards.

    osmnx takes no session, so the module `ssl` is the only place to say so.
    """
    was_injected = issubclass(ssl.SSLContext, truststore.SSLContext)
    truststore.inject_into_ssl()
    try:
        yield
    except OSError as error:
        if "CA certificate bundle" not in str(error):
            raise
        raise _bad_bundle("does not exist") from None
    finally:
        if not was_injected:
            truststore.extract_from_ssl()


def explained(error: requests.RequestException, url: str) -> BadReplyError:
    """Return the cause of a failed request to a server in a planner's words."""
    first = next(iter(error.args), None)
    reason = first.reason if isinstance(first, MaxRetryError) else first
    if isinstance(error, requests.exceptions.SSLError):
        return _tls_failure(next(iter(getattr(reason, "args", ())), reason))
    # Without a connection, waiting would only delay a run that is offline.
    if isinstance(error, ValueError) or isinstance(first, MaxRetryError):
        proxy = requests.utils.select_proxy(url, requests.utils.get_environ_proxies(url))
        if not proxy:
            return BadReplyError("cannot be reached", is_temporary=False)
        address = quoted(proxy.rpartition("@")[2])  # without the password
        refusal = re.search(r"Tunnel connection failed: (\d+[\w ]*)", str(error))
        detail = f", which answers {quoted(refusal[1])}" if refusal else ""
        cause = f"cannot be reached through the proxy {address}{detail}"
        return BadReplyError(cause, is_temporary=False, remedy=PROXY_REMEDY)
    return BadReplyError("did not answer in time" if isinstance(error, requests.Timeout) else "broke off its reply")


def _tls_failure(cause: object) -> BadReplyError:
    if isinstance(cause, ssl.SSLCertVerificationError):
        detail = quoted(getattr(cause, "verify_message", None) or str(cause))
        return BadReplyError(
            f"has a certificate that is not trusted here ({detail})",
            is_temporary=False,
            remedy="If your office's proxy signs connections, have its root certificate installed in the system, "
            "or name its PEM file in the environment variable REQUESTS_CA_BUNDLE. Check the computer's date too.",
        )
    if getattr(cause, "library", None) == "X509":
        return _bad_bundle("holds no certificate")
    return BadReplyError(f"gave no secure connection, which a proxy or firewall may cause ({quoted(str(cause))})")


def _bad_bundle(fault: str) -> BadReplyError:
    variable = next((name for name in _BUNDLE_VARIABLES if os.environ.get(name)), _BUNDLE_VARIABLES[0])
    return BadReplyError(
        f"cannot be checked: {Path(os.environ.get(variable, ''))}, which {variable} names, {fault}",
        is_temporary=False,
        remedy=f"Name a PEM file in the environment variable {variable}, or remove it to use those of the system.",
    )
