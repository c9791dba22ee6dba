"""Start, stop and describe both managed servers, whatever servers the environment names."""

from dataclasses import dataclass
from functools import partial

from pfd.servers import neo4j_server, prefect_server
from pfd.servers.daemon import address
from pfd.servers.home import Home
from pfd.servers.startup import overlap


@dataclass(frozen=True)
class Status:
    """``running`` is about Neo4j. An address is None unless its server is ready."""

    running: bool
    uri: str | None
    username: str
    password_file: str
    browser_url: str | None
    prefect_url: str | None
    prefect_username: str
    home: str


def status(home: Home) -> Status:
    neo4j = neo4j_server.daemon(home).serving()
    prefect = prefect_server.daemon(home).serving()
    return Status(
        running=bool(neo4j),
        uri=address("bolt", neo4j) if neo4j else None,
        username=neo4j_server.USERNAME,
        password_file=str(home.password_file),
        browser_url=address("http", neo4j) + "/browser/" if "http" in neo4j else None,
        prefect_url=prefect_server.api_url(prefect) if prefect else None,
        prefect_username=prefect_server.USERNAME,
        home=str(home.path),
    )


def start(home: Home, browser: bool = False) -> None:
    overlap([partial(neo4j_server.start, home, browser), partial(prefect_server.start, home)])


def stop(home: Home) -> list[str]:
    """Stop both servers, and name those that were running."""
    daemons = neo4j_server.daemon(home), prefect_server.daemon(home)
    running = [daemon for daemon in daemons if daemon.process()]
    overlap([daemon.stop for daemon in running])
    return [daemon.name for daemon in running]
