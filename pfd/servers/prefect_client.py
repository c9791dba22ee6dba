"""The environment that Prefect reads on import, in this process and in those that it starts."""

import json
import os
import re
import sys
from base64 import b64encode
from contextlib import suppress

from pfd.errors import ServerError
from pfd.servers import prefect_server
from pfd.servers.daemon import LOOPBACK
from pfd.servers.home import Home

_ANSWER_SECONDS = 5


def named_url(home: Home) -> str | None:
    """``PREFECT_API_URL``, unless it names the managed server, as after ``use_managed``."""
    url = os.environ.get("PREFECT_API_URL", "").rstrip("/")
    ports = prefect_server.daemon(home).record().ports
    return None if not url or (ports and url == prefect_server.api_url(ports)) else url


def isolate(home: Home) -> None:
    """Keep Prefect quiet, unreported, and away from the user's own profile."""
    with suppress(OSError):  # with both servers named, pfd works without a home
        home.path.mkdir(mode=0o700, parents=True, exist_ok=True)  # or Prefect prints a warning
    os.environ.update(prefect_server.NO_TELEMETRY, PREFECT_HOME=str(home.prefect))
    if not os.environ.get("PREFECT_LOGGING_LEVEL"):
        # Mute the handlers, not the loggers: runs keep their logs on the server.
        os.environ.setdefault("PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL", "CRITICAL")
        os.environ.setdefault("PREFECT_LOGGING_HANDLERS_DEBUG_LEVEL", "CRITICAL")


def use_managed(home: Home) -> None:
    """Have the managed server running, and send Prefect to it."""
    url = prefect_server.start(home)
    os.environ.update(PREFECT_API_URL=url, PREFECT_API_AUTH_STRING=prefect_server.auth_string(home))
    os.environ.pop("PREFECT_API_KEY", None)
    # A proxy cannot reach our loopback, and must not see the password.
    direct = os.environ.get("no_proxy") or os.environ.get("NO_PROXY", "")
    if not {LOOPBACK, "*"} & set(direct.split(",")):
        os.environ.update(
            dict.fromkeys(("no_proxy", "NO_PROXY"), f"{direct},{LOOPBACK}".strip(","))
        )


def reload() -> None:
    """Have a Prefect that was imported too early read the environment again."""
    if context := sys.modules.get("prefect.context"):
        context.refresh_global_settings_context()


def check(url: str) -> None:
    """Fail now if the user's server is not there: Prefect would retry, then print a traceback."""
    if fault := _fault(url):
        shown = re.sub(r"(?<=//)[^/]*@", "", url)  # no password in a message
        raise ServerError(f"cannot use the Prefect server at {shown}: {fault}")


def _fault(url: str) -> str | None:
    """Greet the server with the login and certificates that Prefect's client would use."""
    import ssl

    import httpx

    setting = os.environ.get
    unchecked = setting("PREFECT_API_TLS_INSECURE_SKIP_VERIFY", "").lower() in ("1", "true")
    try:
        headers = json.loads(setting("PREFECT_CLIENT_CUSTOM_HEADERS") or "{}")
        if login := setting("PREFECT_API_AUTH_STRING"):
            headers["Authorization"] = f"Basic {b64encode(login.encode()).decode()}"
        elif key := setting("PREFECT_API_KEY"):
            headers["Authorization"] = f"Bearer {key}"
        authority = setting("PREFECT_API_SSL_CERT_FILE")
        trust = ssl.create_default_context(cafile=authority) if authority else True
        status = httpx.get(
            f"{url}/hello", headers=headers, verify=not unchecked and trust, timeout=_ANSWER_SECONDS
        ).status_code
    except (httpx.HTTPError, httpx.InvalidURL, OSError, ValueError) as error:
        return f"{str(error).rstrip('.')}; check PREFECT_API_URL, or unset it to use pfd's own"
    if status in (401, 403):
        return "it refuses the login; check PREFECT_API_AUTH_STRING or PREFECT_API_KEY"
    if status >= 400:
        return f"it answers with status {status}; PREFECT_API_URL usually ends in /api"
    return None
