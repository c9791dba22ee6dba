"""The vertices within some steps of one, and the edges among them. Nothing else is read."""

import numpy as np

from pfd.arrays.adjacency import Adjacency
from pfd.methods import around
from pfd.model.graph import Graph
from pfd.store import attaching
from pfd.store.catalog import Network, keys_spelled
from pfd.store.run.directory import Directory, nodes_of


def read_ball(network: Network, key: str, radius: int) -> Graph:
    """One pull for each step, and one for the edges."""
    reached: dict[str, object] = _center(network, key)
    parts = [rim := nodes_of(network, [list(node) for node in reached.items()])]
    for _ in range(radius):
        new = []
        for page in rim.pull(network, "rim", np.arange(len(rim))):
            new += [node for node in page["nodes"] if node[0] not in reached]
            reached.update(page["nodes"])
            around.check_size(key, radius, len(reached))
        if not new:
            break
        parts.append(rim := nodes_of(network, new))
    ball, ends, count = Directory.joined(network, parts), [], 0
    everyone = np.arange(len(ball), dtype=np.int32)
    for page in ball.pull(network, "relationships", everyone):
        ends.append(np.array([page["tails"], page["heads"]])[:, page["heads"] >= 0])
        around.check_size(key, radius, len(ball), count := count + ends[-1].shape[1])
    ids = np.array(ball.keys(everyone), object)
    return Graph(ids, Adjacency.from_edges(len(ball), *np.hstack(ends)))


def _center(network: Network, text: str) -> dict[str, object]:
    """The node's key by its element id. One that pfd has not claimed is not in pfd's index."""
    keys = keys_spelled(text)
    found = network.read("read.find_claimed", keys=keys) if network.state else []
    if not found and network.is_attached:
        found = network.read("read.find", keys=keys)
    if not found:
        raise around.unknown(text)
    if len(found) > 1:
        attaching.check_keys_differ(network)
    return {found[0]["element"]: found[0]["key"]}
