"""Edits in a person's words: what is wrong with the graph, and not what would mend it."""

from collections import defaultdict
from typing import Any

from pfd.support.text import PLACEHOLDER, printable

_MOST_NEIGHBORS = 4  # that are named beside a dead node


def edit_lines(edits: list[dict[str, Any]]) -> list[str]:
    """One line for each fault. The links of a dead or stray node are part of its line."""
    dead = {edit["source"]: edit for edit in edits if edit["op"] == "add_vertex"}
    stray = [edit["source"] for edit in edits if edit["op"] == "remove_vertex"]
    whole_nodes = {"add_edge": set(dead), "remove_edge": set(stray)}
    neighbors, links = defaultdict(list), []
    for edit in edits:
        if edit["op"] in whole_nodes:
            u, v = edit["source"], edit["target"]
            neighbors[edit["op"], u].append(v)
            neighbors[edit["op"], v].append(u)
            if whole_nodes[edit["op"]].isdisjoint((u, v)):
                kind = "missing" if edit["op"] == "add_edge" else "stray"
                links.append(f"{kind} link: {u} – {v}")

    lines = [
        f"dead node{_name(key)}{_place(edit)}{_beside(neighbors['add_edge', key])}"
        for key, edit in dead.items()
    ]
    lines += [f"stray node: {key}{_beside(neighbors['remove_edge', key])}" for key in stray]
    return [printable(line) for line in lines + links]


def _name(key: str) -> str:
    """Only a stored graph knows the key that a dead node had."""
    return "" if PLACEHOLDER.fullmatch(key) else f": {key}"


def _place(edit: dict[str, Any]) -> str:
    return f" at ({', '.join(map(str, edit['coordinates']))})" if edit["coordinates"] else ""


def _beside(neighbors: list[str]) -> str:
    more = len(neighbors) - _MOST_NEIGHBORS
    named = ", ".join(neighbors[:_MOST_NEIGHBORS]) + f" and {more:,} more" * (more > 0)
    return f", next to {named}" if neighbors else ""
