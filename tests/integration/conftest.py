"""One Neo4j and one Prefect server for the whole suite, and never the user's own.

Neo4j runs in a container where a Docker engine answers, and is a throwaway managed one elsewhere.
``PFD_TEST_HOME`` names a home whose managed servers are used instead, and left running.
"""

import os
import shutil
from collections.abc import Iterator
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from unittest.mock import patch

import pytest

from pfd.servers import control, prefect_server, prepare
from pfd.servers.home import Home
from pfd.servers.startup import overlap
from tests.integration.neo import cypher, name, users  # noqa: F401 (fixtures)
from tests.servers.backends import Container, Managed, Servers

os.environ.update(prefect_server.NO_TELEMETRY)  # a test module may import Prefect when collected


@pytest.hookimpl(tryfirst=True)  # before `-m` selects
def pytest_collection_modifyitems(items: list[pytest.Item]) -> None:
    for item in items:
        if item.path.is_relative_to(Path(__file__).parent):
            item.add_marker("server")


@pytest.fixture(scope="session", autouse=True)
def servers(tmp_path_factory: pytest.TempPathFactory) -> Iterator[Servers]:
    """Start both servers, and name them in the environment: ``NEO4J_URI``, ``PFD_HOME``, ..."""
    kept = os.environ.get("PFD_TEST_HOME")
    with ExitStack() as cleanup:
        cleanup.enter_context(patch.dict(os.environ))
        for key in [key for key in os.environ if key.startswith(("NEO4J_", "PREFECT_"))]:
            del os.environ[key]
        os.environ["PFD_HOME"] = kept or str(tmp_path_factory.mktemp("pfd home"))
        home = Home.current()
        if not kept:
            cleanup.callback(shutil.rmtree, home.path)
            cleanup.callback(control.stop, home)

        neo4j: Servers
        if not kept and (container := Container.if_docker_answers(home.password())):
            cleanup.callback(container.remove)
            overlap([partial(prefect_server.start, home)], meanwhile=container.create)
            neo4j = container
        else:
            control.start(home)
            neo4j = Managed(home)
        # Named for both kinds, so that pfd treats them alike: it restarts neither after a kill.
        os.environ.update(
            NEO4J_URI=neo4j.endpoint.uri,
            NEO4J_USERNAME=neo4j.endpoint.username,
            NEO4J_PASSWORD=neo4j.endpoint.password,
        )
        prepare()
        yield neo4j
