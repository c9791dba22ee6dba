"""How to reach a Neo4j server."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Endpoint:
    """A server's address and login. ``database`` is None for the server's default one."""

    uri: str
    username: str
    password: str = field(repr=False)
    database: str | None = None


_chosen: ContextVar[Endpoint | None] = ContextVar("endpoint", default=None)


@contextmanager
def chosen(endpoint: Endpoint) -> Iterator[None]:
    """Send the enclosed flows to this server.

    The endpoint is no parameter of the flows, because Prefect stores those, password and all.
    """
    token = _chosen.set(endpoint)
    try:
        yield
    finally:
        _chosen.reset(token)


def named_endpoint() -> Endpoint | None:
    """The server that is `chosen`, or else the one that ``NEO4J_URI`` names, if any."""
    if endpoint := _chosen.get():
        return endpoint
    if not (uri := os.environ.get("NEO4J_URI")):
        return None
    return Endpoint(
        uri,
        os.environ.get("NEO4J_USERNAME") or "neo4j",
        os.environ.get("NEO4J_PASSWORD", ""),
        os.environ.get("NEO4J_DATABASE") or None,
    )


def without_login(url: str) -> str:
    """The address without its ``user:password@``, so that a message can show it."""
    return re.sub(r"(?<=//)[^/]*@", "", url)
