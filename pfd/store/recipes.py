"""Queries for users: the recipes in ``schema/queries``, and their own."""

import logging
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from pfd import schema
from pfd.errors import InputError, StateError
from pfd.store import catalog
from pfd.store.catalog import Network, State
from pfd.store.database import Database, Row

logger = logging.getLogger("pfd")

Answer = tuple[list[str], list[list[Any]]]

_NEED_NO_RESULT = ("neighborhood", "edge-neighborhood", "n-star", "runs")


def prepared(network: Network, recipe: str, given: Row) -> tuple[str, Row]:
    """The recipe's Cypher for this network, and its parameters once they are checked."""
    network.require_whole()
    if recipe not in _NEED_NO_RESULT:
        network.require_result()
    parameters = dict(given)
    for name in given.keys() & {"vertex", "other"}:
        parameters[name] = _key(network, given[name])
    if "other" in given and not network.read("lookup.adjacent", **parameters)[0]["found"]:
        raise InputError(
            f"{given['vertex']!r} and {given['other']!r} are not adjacent; name an edge"
        )
    if given.keys() & {"component", "factor", "color", "coordinates"}:
        _check_factors(network, parameters)
    return network.fit(schema.recipes()[recipe]), {"graph": network.name} | parameters


def run(network: Network, recipe: str, given: Row) -> Answer:
    with _unchanged(network):
        return network.db.ask(*prepared(network, recipe, given))


def run_own(db: Database, cypher: str, graph: str | None) -> Answer:
    if graph is None:
        for network in catalog.networks(db):
            if network.state not in (State.CURRENT, State.UNFACTORED):
                logger.warning(
                    "The graph %r is %s: its labels are not whole", network.name, network.state
                )
        return db.ask(cypher, {})
    network = catalog.find(db, graph)
    if network.state != State.UNFACTORED:
        network.require_result()
    with _unchanged(network):
        return db.ask(cypher, {"graph": graph})


@contextmanager
def _unchanged(network: Network) -> Iterator[None]:
    """A query takes no lock, so look afterwards whether a run wrote meanwhile."""
    yield
    if catalog.find(network.db, network.name).record != network.record:
        raise StateError(f"{network.name!r} was written during the query; run the query again")


def _key(network: Network, text: str) -> int | str:
    """The key that a typed id stands for: a string, or the integer that is written so."""
    is_integer = re.fullmatch(r"0|-?[1-9][0-9]{0,18}", text) and -(2**63) <= int(text) < 2**63
    rows = network.read("lookup.key", keys=[text, int(text)] if is_integer else [text])
    if not rows:
        raise InputError(f"{network.name!r} has no vertex {text!r}; check the id")
    key: int | str = rows[0]["key"]
    return key


def _check_factors(network: Network, parameters: Row) -> None:
    component, vertex = parameters.get("component"), parameters.get("vertex")
    if vertex is not None:
        component = network.read("lookup.key", keys=[vertex])[0]["component"]
    if not (rows := network.read("lookup.factor_sizes", component=component)):
        raise InputError(
            f"{network.name!r} has no component {component}; see `pfd query components`"
        )
    sizes, factor = rows[0]["sizes"], parameters.get("factor") or parameters.get("color") or 0
    if factor >= max(len(sizes), 1):
        raise InputError(f"component {component} has no factor {factor}; see `pfd query factors`")
    at = parameters.get("coordinates", [0] * len(sizes))
    if len(at) != len(sizes) or not all(0 <= x < size for x, size in zip(at, sizes, strict=True)):
        raise InputError(f"{at} lies outside factors of {sizes} vertices; coordinates count from 0")
