"""Opening the database, and a stored graph in it, for a command or a flow."""

from collections.abc import Iterator
from contextlib import contextmanager

from pfd.servers import neo4j_endpoint
from pfd.store import catalog
from pfd.store.catalog import Network
from pfd.store.database import Database
from pfd.store.migrate import open_format


@contextmanager
def connected(create: bool = False) -> Iterator[Database]:
    """Connect to the server that the environment names, or else to the managed one.

    With ``create``, a database that pfd has not used yet gets pfd's indexes and constraints.
    """
    with Database(neo4j_endpoint()) as db:
        open_format(db, at_least=int(create))
        yield db


@contextmanager
def held(name: str, create: bool = False, wait: bool = True) -> Iterator[Network]:
    """Open a graph for writing, and hold its lock. Unless ``create`` is set, it must exist."""
    catalog.check_name(name)
    with connected(create) as db:
        if not create:
            catalog.find(db, name).require_known()
        with catalog.locked(db, name, wait) as network:
            yield network


@contextmanager
def opened(name: str) -> Iterator[Network]:
    """Open a graph for reading, which also works on a read-only database.

    No lock is taken, so the reader asks `Network.was_written` whether a run came in between.
    """
    with connected() as db:
        network = catalog.at_rest(db, name)
        network.require_known()
        yield network
