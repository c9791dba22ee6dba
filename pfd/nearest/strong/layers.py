"""One more vertex for the factor A: a new *layer*, a copy of the other factor B.

The vertex in the new layer's cell y should be adjacent to the rectangle ``parents × N[y]`` of
placed vertices, where the parents are the new vertex's neighbors in A, and to its own layer's
cells N[y]. Every choice compares that prediction with the graph. A ``layer`` array has
the vertex in each cell y, or -1.

Where the edges leave a doubt, *likeness* decides, which `squares` defines. A vertex is most like
those that differ from it in one coordinate: its parents' vertices at y, and its layer's near y.
"""

from typing import NamedTuple

import numpy as np

from pfd.arrays.jit import inlined, kernel
from pfd.arrays.sorting import position
from pfd.arrays.types import Arcs, Array, Numbers, Vertices
from pfd.nearest.strong.squares import likeness
from pfd.nearest.strong.weights import Weights

_MARGIN = 9  # no likeness makes up for an edge score that is this far behind the best
_COMPARED = 4  # a vertex is likened to at most so many of its parents' vertices
_FEWEST_HITS = 3  # a candidate has at least one in so many of the edges to its rectangle
_TINY_LAYER = 4  # a layer with fewer cells has too few edges to ask for a clear majority
_SPARE_CELLS = 4  # a layer is given up when its empty cells outnumber the filled by more
_TO_PARENTS, _TO_LAYER = range(2)  # the columns of `View.pulls`


class View(NamedTuple):
    """A partial product, seen from the factor A that is to grow."""

    starts: Arcs  # the graph
    heads: Vertices
    xs: Numbers  # each vertex's coordinate in A, or -1
    ys: Numbers  # and in B
    cells: Vertices  # the vertex at [x, y], or -1
    around: Numbers  # row y: the size of N[y] in B, then N[y]
    placed_neighbors: Array  # how many each vertex has
    hits: Numbers  # scratch: zeros, by vertex or by coordinate
    listed: Vertices  # scratch
    pulls: Array  # scratch: (n, 2) zeros, for `_pull`
    weights: Weights


@inlined
def _neighborhood(around: Numbers, y: int) -> Numbers:
    """N[y] in B."""
    row: Numbers = around[y]
    return row[1 : row[0] + 1]


@inlined
def _adjacent(around: Numbers, y: int, z: int) -> bool:
    return position(around[y], 1, around[y, 0] + 1, z) >= 0


@kernel
def best_rectangle(view: View, v: int) -> tuple[float, int, Array]:
    """How well v's placed neighbors form a rectangle, with the y and the parents that do best."""
    starts, heads = view.starts, view.heads
    highest, best_y, best_count = 0.0, -1, 0
    parents = np.empty(starts[v + 1] - starts[v], np.int32)
    for u in heads[starts[v] : starts[v + 1]]:
        if view.xs[u] < 0:
            continue
        head_start = view.weights.like_parents * likeness(starts, heads, u, v)
        score, count = _list_parents(view, v, view.ys[u], head_start)
        if count and score > highest:
            highest, best_y, best_count = score, view.ys[u], count
            for i in range(count):
                parents[i] = view.listed[i]
    return highest, best_y, parents[:best_count]


@inlined
def _list_parents(view: View, v: int, y: int, score: float) -> tuple[float, int]:
    """List the layers in which v is adjacent to most of N[y]. Give the new score and their number.

    Each such layer adds to the score its edges to v, less those that v lacks.
    """
    starts, heads, xs, ys, cells, around, _, hits, listed, _, _ = view
    for w in heads[starts[v] : starts[v + 1]]:
        if xs[w] >= 0 and _adjacent(around, y, ys[w]):
            hits[xs[w]] += 1
    count = 0
    for w in heads[starts[v] : starts[v + 1]]:
        x = xs[w]
        if x >= 0 and hits[x]:
            gain = 2 * hits[x]
            hits[x] = 0
            for z in _neighborhood(around, y):
                gain -= cells[x, z] >= 0
            if gain > 0 or (gain == 0 and not count):
                score += gain
                listed[count] = x
                count += 1
    return score, count


@kernel
def fill_layer(view: View, v: int, y: int, parents: Numbers, layer: Vertices) -> int:
    """Fill the empty ``layer`` outward from v in cell y, setting ``ys``. Give the steps taken.

    ``fits`` has the fit of each cell's vertex to its rectangle. It is infinite until the cell is
    reached.
    """
    around, ys = view.around, view.ys
    order, fits = np.empty(len(layer), np.int32), np.empty(len(layer))
    for z in range(len(layer)):
        fits[z] = np.inf
    layer[y], ys[v], fits[y], order[0] = v, y, 0, y
    done = filled = steps = 0
    count = 1  # of the cells in `order`, which is the queue of a BFS in B
    while done < count and done - filled <= filled + _SPARE_CELLS:
        y = order[done]
        steps += _choose(view, y, parents, layer, fits, done == 0)
        done += 1
        filled += layer[y] >= 0
        if not filled:  # another vertex fits v's cell far better, and will have its own turn
            return steps
        for z in around[y, 1 : around[y, 0] + 1]:
            if fits[z] == np.inf:
                fits[z], order[count] = 0, z
                count += 1
    for i in range(done):  # again, now that each cell has neighbors on all sides
        steps += _choose(view, order[i], parents, layer, fits, False)
    return steps


@inlined
def _choose(
    view: View, y: int, parents: Numbers, layer: Vertices, fits: Array, is_seed: bool
) -> int:
    """Give cell y its best vertex, which may come from a cell of the layer that it fits less.

    The cell of the seed can only keep the vertex that it has, or lose it. Give the steps taken.
    """
    starts, _, _, ys, _, _, _, hits, listed, _, weights = view
    count, rectangle_size, steps = _count_hits(view, y, parents)
    candidates = listed[:count]
    top_edge_score = -np.inf
    for w in candidates:
        if ys[w] < 0 or ys[w] == y:
            top_edge_score = max(top_edge_score, _edge_score(view, w))
    margin = _MARGIN // 2 if is_seed else _MARGIN

    parents_compared = max(_pull(view, y, parents, layer, True), 1)
    highest, best, best_fit = -np.inf, -1, 0.0
    for w in candidates:
        edge_score, rectangle_edges = _edge_score(view, w), hits[w]
        hits[w] = 0
        if is_seed and w != layer[y]:
            continue
        if _FEWEST_HITS * rectangle_edges < rectangle_size or edge_score < top_edge_score - margin:
            continue
        near, layer_edges, is_near = _in_cells_near(view, y, layer, w)
        if not _has_majority(view, rectangle_edges + layer_edges, rectangle_size + near, layer):
            continue

        like_parents, like_layer = _likenesses(view, w)
        steps += starts[w + 1] - starts[w]
        likeness_bonus = weights.like_parents * like_parents / parents_compared
        fit = _rounded(edge_score - rectangle_size + likeness_bonus)
        if ys[w] >= 0 and ys[w] != y and fits[ys[w]] >= fit:
            continue  # w fits the cell that it has at least as well

        # Count only what is above the usual likeness, so that an empty cell nearby is no loss. If
        # w comes from a cell nearby, its likeness of 1 to itself does not count either.
        like_layer -= is_near + weights.usual_likeness * near
        score = _rounded(fit + weights.like_layer * like_layer + 2 * (layer_edges - near))
        if score > highest:
            highest, best, best_fit = score, w, fit
    _pull(view, y, parents, layer, False)

    _put(view, layer, best, y)
    fits[y] = best_fit
    return steps


@inlined
def _has_majority(view: View, edges: int, predicted: int, layer: Vertices) -> bool:
    """Just half of the predicted edges are too few, since a hole has neighbors with that many."""
    allowance = view.weights.tiny_layer if len(layer) < _TINY_LAYER else 0.0
    return 2 * edges + allowance > predicted


@inlined
def _put(view: View, layer: Vertices, w: int, y: int) -> None:
    """Empty the cell y, and move w into it unless w is -1."""
    ys = view.ys
    if layer[y] >= 0:
        ys[layer[y]] = -1
    if w >= 0:
        if ys[w] >= 0:
            layer[ys[w]] = -1
        ys[w] = y
    layer[y] = w


@inlined
def _count_hits(view: View, y: int, parents: Numbers) -> tuple[int, int, int]:
    """List the unplaced neighbors of the rectangle, and count in ``hits`` their edges to it.

    Give the length of the list, the number of vertices in the rectangle, and the steps taken.
    """
    starts, heads, xs, _, cells, around, _, hits, listed, _, _ = view
    count = size = steps = 0
    for x in parents:
        for z in _neighborhood(around, y):
            u = cells[x, z]
            if u < 0:
                continue
            size += 1
            steps += starts[u + 1] - starts[u]
            for w in heads[starts[u] : starts[u + 1]]:
                if xs[w] < 0:
                    listed[count] = w
                    count += hits[w] == 0  # so the entry stays only at the first hit
                    hits[w] += 1
    return count, size, steps


@inlined
def _edge_score(view: View, w: int) -> float:
    """2 for each predicted edge that w has, less its other edges to placed vertices."""
    stray_edges = view.placed_neighbors[w] - view.hits[w]
    return float(2 * view.hits[w] - view.weights.stray_edge * stray_edges)


@inlined
def _in_cells_near(view: View, y: int, layer: Vertices, w: int) -> tuple[int, int, int]:
    """Count the vertices in the layer's cells next to y.

    Give how many there are besides w, how many of those are adjacent to w, and 1 if w is there too.
    """
    starts, heads = view.starts, view.heads
    count = adjacent = holds_w = 0
    for z in _neighborhood(view.around, y):
        u = layer[z]
        if z == y or u < 0:
            continue
        if u == w:
            holds_w = 1
        else:
            count += 1
            adjacent += position(heads, starts[w], starts[w + 1], u) >= 0
    return count, adjacent, holds_w


@inlined
def _pull(view: View, y: int, parents: Numbers, layer: Vertices, on: bool) -> int:
    """Set or clear the pulls of the parents' vertices at y, and of the layer's next to y.

    A vertex u pulls each of N[u] by 1 / √|N[u]|. The pulls on N[w] then add up to w's likenesses,
    so a candidate costs one pass, to however many it is compared. Give how many parents pull.
    """
    cells, pulling = view.cells, 0
    for x in parents:
        if cells[x, y] >= 0 and pulling < _COMPARED:
            _pull_by(view, cells[x, y], _TO_PARENTS, on)
            pulling += 1
    for z in _neighborhood(view.around, y):
        if z != y and layer[z] >= 0:
            _pull_by(view, layer[z], _TO_LAYER, on)
    return pulling


@inlined
def _pull_by(view: View, u: int, kind: int, on: bool) -> None:
    starts, heads, pulls = view.starts, view.heads, view.pulls
    pull = 1 / np.sqrt(starts[u + 1] - starts[u])
    for arc in range(starts[u], starts[u + 1]):
        pulls[heads[arc], kind] = pulls[heads[arc], kind] + pull if on else 0


@inlined
def _likenesses(view: View, w: int) -> tuple[float, float]:
    """The sums of w's likenesses to the two kinds of vertices that pull."""
    starts, heads, pulls = view.starts, view.heads, view.pulls
    by_parents = by_layer = 0.0
    for arc in range(starts[w], starts[w + 1]):
        by_parents += pulls[heads[arc], _TO_PARENTS]
        by_layer += pulls[heads[arc], _TO_LAYER]
    scale = 1 / np.sqrt(starts[w + 1] - starts[w])
    return by_parents * scale, by_layer * scale


@inlined
def _rounded(score: float) -> float:
    """Equal scores must tie, in whatever order their terms were added."""
    return float(np.floor(score * 2**20 + 0.5) / 2**20)


@kernel
def judge_layer(view: View, layer: Vertices) -> tuple[int, int, int, Array]:
    """The layer's right, missing and extra half edges, and its parents by majority.

    Half edges are counted because an edge within the layer is met from both its ends. This clears
    the ``ys`` that `fill_layer` set.
    """
    count, right, missing, extra = _sort_edges(view, layer)
    parents, chosen = np.empty(count, np.int32), 0
    for x in view.listed[:count]:
        found = view.hits[x]
        view.hits[x] = 0
        is_only = count == 1  # it must then be a parent, so that the factor stays connected
        predicted = _predicted_edges(view, layer, x, found, is_only)
        if predicted >= 0:
            parents[chosen] = x
            chosen += 1
            right += 2 * found
            missing += 2 * (predicted - found)
        else:
            extra += 2 * found
    for v in layer:
        if v >= 0:
            view.ys[v] = -1
    return right, missing, extra, parents[:chosen]


@inlined
def _sort_edges(view: View, layer: Vertices) -> tuple[int, int, int, int]:
    """List the possible parents, with their edges to the layer in ``hits``, and judge the rest.

    Give the length of the list, and the right, missing and extra half edges among the rest.
    """
    starts, heads, xs, ys, _, around, _, hits, listed, _, _ = view
    count = right = missing = extra = 0
    for y in range(len(layer)):
        missing += around[y, 0] - 1  # until they are found
        v = layer[y]
        if v < 0:
            continue
        for w in heads[starts[v] : starts[v + 1]]:
            if w == v or ys[w] < 0:
                continue
            is_in_layer = xs[w] < 0
            if not _adjacent(around, y, ys[w]):
                extra += 1 if is_in_layer else 2
            elif is_in_layer:
                right += 1
                missing -= 1
            else:
                listed[count] = xs[w]
                count += hits[xs[w]] == 0
                hits[xs[w]] += 1
    return count, right, missing, extra


@inlined
def _predicted_edges(view: View, layer: Vertices, x: int, found: int, is_forced: bool) -> int:
    """How many edges should join the layer to a parent x.

    Unless x is forced on it, give -1 if under half of those at the filled cells were ``found``.
    """
    predicted = at_filled_cells = 0
    for y in range(len(layer)):
        for z in _neighborhood(view.around, y):
            predicted += view.cells[x, z] >= 0
            at_filled_cells += view.cells[x, z] >= 0 and layer[y] >= 0
        if at_filled_cells > 2 * found and not is_forced:
            return -1
    return predicted


@kernel
def place_layer(view: View, x: int, layer: Vertices) -> Array:
    """Give the layer's vertices the coordinate x, and list their unplaced neighbors."""
    starts, heads, xs, ys, _, _, placed_neighbors, hits, listed, _, _ = view
    for y in range(len(layer)):
        if layer[y] >= 0:
            xs[layer[y]], ys[layer[y]] = x, y
    count = 0
    for v in layer:
        if v < 0:
            continue
        for w in heads[starts[v] : starts[v + 1]]:
            placed_neighbors[w] += 1
            if xs[w] < 0 and not hits[w]:
                hits[w], listed[count] = 1, w
                count += 1
    for w in listed[:count]:
        hits[w] = 0
    return listed[:count]
