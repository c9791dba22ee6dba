"""Nodes that come as dicts: what tells them apart, and which property gives them their names."""

from collections.abc import Callable, Hashable
from typing import Any

from pfd.readers.source import Origin, shown

NAMING = ("id", "key", "name", "code", "title", "uuid", "label")
PRINTED = ""  # the key of a node's own text, which no property can have
_IDENTITIES = ("identity", "elementId", "id")


def is_entity(node: dict[Any, Any]) -> bool:
    """Tell whether a node has the id that Neo4j gave it, and not just its properties."""
    wrapped = "labels" in node or "properties" in node or node.get("type") == "node"
    return wrapped and any(key in node for key in _IDENTITIES)


def identity(value: Any) -> Hashable:
    """Return a value that is equal for two mentions of one node."""
    if not isinstance(value, dict):
        return tuple(map(identity, value)) if isinstance(value, list) else value
    if is_entity(value):
        return identity(next(value[key] for key in _IDENTITIES if key in value))
    return str(value.get(PRINTED) or dict(sorted(value.items(), key=lambda item: str(item[0]))))


def naming(origin: Origin, ids: list[Any]) -> Callable[[Any], Hashable]:
    """Nodes go by a property of which each has its own value, or else by their identity."""
    properties: dict[Hashable, Any] = {key: {} for key in map(identity, ids)}
    anonymous = False
    for node in ids:
        if not isinstance(node, dict):
            continue
        own = node.get("properties") if is_entity(node) else node
        if not is_entity(node):
            anonymous = True
            if not set(node) - {PRINTED}:
                raise origin.error("a node has no id or property; return its key, as in a.id")
        if own and isinstance(own, dict):
            properties[identity(node)] = own
    for key in NAMING:
        names = {each: identity(own.get(key)) for each, own in properties.items()}
        texts = {str(each).strip() for each in names.values() if each not in (None, "")}
        if len(texts) == len(names):
            origin.note(f"nodes go by their property {shown(key)}")
            return lambda value: names[identity(value)]
    if anonymous:
        origin.warn("nodes have no ids, so any with equal properties are one; return their keys")
    return identity
