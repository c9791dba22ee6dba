"""The managed Prefect server. A temporary one would cost each command ten seconds and more."""

import json
import sys

from pfd.servers.daemon import LOOPBACK, Daemon, Launch, Ports, address
from pfd.servers.home import Home, write_private

USERNAME = "pfd"
NO_TELEMETRY = {
    "DO_NOT_TRACK": "1",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
}


def daemon(home: Home) -> Daemon:
    return Daemon("Prefect", home.prefect)


def start(home: Home) -> str:
    """Have the server running, and return the URL of its API."""
    return api_url(daemon(home).ensure({"http"}, lambda ports: _configure(home, ports)))


def api_url(ports: Ports) -> str:
    return address("http", ports) + "/api"


def auth_string(home: Home) -> str:
    return f"{USERNAME}:{home.password()}"


def _configure(home: Home, ports: Ports) -> Launch:
    server = daemon(home)
    bounded_log = {
        "version": 1,
        "disable_existing_loggers": False,
        "formatters": {"plain": {"format": "%(asctime)s %(levelname)s %(name)s %(message)s"}},
        "handlers": {
            "file": {
                "class": "logging.handlers.RotatingFileHandler",
                "formatter": "plain",
                "filename": server.log.name,
                "maxBytes": 5_000_000,
                "backupCount": 1,
            }
        },
        "root": {"level": "WARNING", "handlers": ["file"]},
    }
    log_settings = server.folder / "server-logging.json"
    write_private(log_settings, json.dumps(bounded_log))
    # `prefect server start` runs this same app, but sends uvicorn's log past the bounded one.
    return Launch(
        [
            *(sys.executable, "-m", "uvicorn", "--factory", "prefect.server.api.server:create_app"),
            *("--host", LOOPBACK, "--port", str(ports["http"])),
            *("--log-config", log_settings.name, "--no-access-log"),
            *("--timeout-graceful-shutdown", "5"),
        ],
        {
            **NO_TELEMETRY,
            "PREFECT_HOME": str(server.folder),
            "PREFECT_LOGGING_SETTINGS_PATH": str(log_settings),
            "PREFECT_SERVER_API_AUTH_STRING": auth_string(home),
            # Forget runs after 90 days, or a schedule grows the database without bound.
            "PREFECT_SERVER_SERVICES_DB_VACUUM_ENABLED": "events,flow_runs",
            "PREFECT_SERVER_UI_API_URL": "/api",
            "PREFECT_SERVER_UI_SHOW_PROMOTIONAL_CONTENT": "false",
            # By default the pages are copied into site-packages, which may be read-only.
            "PREFECT_SERVER_UI_STATIC_DIRECTORY": str(server.folder / "ui"),
        },
    )
