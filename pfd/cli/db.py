"""``pfd db``: the Neo4j and Prefect servers that pfd manages."""

from __future__ import annotations

import json
from argparse import ArgumentParser, Namespace, _SubParsersAction
from typing import TypeVar

Parser = TypeVar("Parser", bound=ArgumentParser)


def register(commands: _SubParsersAction[Parser]) -> None:
    about = "start, stop or look at the Neo4j and Prefect servers that pfd manages"
    db = commands.add_parser("db", help=about, description=about)
    actions = db.add_subparsers(dest="action", metavar="ACTION", required=True)

    start = actions.add_parser("start", help="start both servers and leave them running")
    start.add_argument("--browser", action="store_true", help="also serve Neo4j Browser")
    start.set_defaults(handler=_start, json=False)

    stop = actions.add_parser("stop", help="stop both servers; their data is kept")
    stop.set_defaults(handler=_stop)

    status = actions.add_parser("status", help="show where the servers are and how to log in")
    status.add_argument("--json", action="store_true", help="print one JSON object")
    status.set_defaults(handler=_status)


def _start(args: Namespace) -> int:
    from pfd.servers import control, home

    control.start(home.Home.current(), args.browser)
    return _status(args)


def _stop(args: Namespace) -> int:
    from pfd.servers import control, home

    stopped = control.stop(home.Home.current())
    print(f"Stopped {' and '.join(stopped)}" if stopped else "No server was running")
    return 0


def _status(args: Namespace) -> int:
    from pfd.servers import control, home

    status = control.status(home.Home.current())
    if args.json:
        print(json.dumps(vars(status)))
        return 0
    rows = {
        "Neo4j": _login(status.uri, status.username),
        "Browser": status.browser_url,
        "Prefect": _login(status.prefect_url, status.prefect_username),
        "Password": f"in {status.password_file}" if status.uri or status.prefect_url else None,
        "Data": f"in {status.home}",
    }
    for label, text in rows.items():
        if text:
            print(f"{label:<10}{text}")
    return 0


def _login(address: str | None, username: str) -> str:
    return f"{address} (user {username})" if address else "not running"
