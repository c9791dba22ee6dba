"""Cells and faults, against the planted truth."""

import networkx as nx
import numpy as np
import pytest

from tests.lattice.shapes import (
    box,
    damaged,
    in_squares,
    joined_boxes,
    judged,
    shape,
    torus,
    true_vertices,
    where,
)

SHAPES = {
    "L": lambda rng: (where((16, 16), lambda x, y: x < 8 or y < 8), ()),
    "ring": lambda rng: (where((21, 21), lambda x, y: 12 < (x - 10) ** 2 + (y - 10) ** 2 < 99), ()),
    "boxes in 2D": lambda rng: (joined_boxes(rng, 2, 6, 3, 10), ()),
    "boxes in 3D": lambda rng: (joined_boxes(rng, 3, 3, 3, 5), ()),
    "cylinder": lambda rng: (box(9, 11), [(9, 0)]),
    "twisted torus": lambda rng: torus((8, 5), (0, 12)),
    "twisted torus in 3D": lambda rng: torus((4, 0, 4), (0, 4, 4), (0, 0, 8)),
}
CARTESIAN_SHAPES = {
    "boxes in 4D": lambda rng: (joined_boxes(rng, 4, 2, 3, 4), ()),
    "one cell thick": lambda rng: (where((2, 7, 12), lambda _, x, y: x > 3 or y > 5), ()),
    "torus with a triangle": lambda rng: torus((3, 0, 0), (0, 5, 0), (0, 0, 7)),
    "twisted ring of four": lambda rng: torus((8, 2), (0, 4)),
}
CASES = [(name, False) for name in SHAPES | CARTESIAN_SHAPES] + [(name, True) for name in SHAPES]


def drawn(name, is_strong, seed):
    rng = np.random.default_rng(seed)
    cells, periods = (SHAPES | CARTESIAN_SHAPES)[name](rng)
    return shape(cells, rng, periods, is_strong), periods, rng


@pytest.mark.parametrize(("name", "is_strong"), CASES)
def test_an_intact_shape_gets_its_true_cells(name, is_strong):
    for seed in range(2):
        intact, periods, _ = drawn(name, is_strong, seed)
        verdict = judged(intact, intact.edges)
        assert verdict.true_cells == set(range(len(intact.cells)))
        assert verdict.result.edits == []
        [block] = verdict.result.blocks
        assert len(block.periods) == len(periods)
        assert sorted(block.size) == sorted(np.ptp(intact.cells, axis=0) + 1)


@pytest.mark.parametrize(("name", "is_strong"), [x for x in CASES if "ring of four" not in x[0]])
def test_the_edits_are_the_damage(name, is_strong):
    for seed in range(2):
        intact, _, rng = drawn(name, is_strong, seed)
        edges, cut, stray = damaged(intact, rng, cuts=3, strays=2)
        verdict = judged(intact, edges)
        # A corner that loses a link hangs by the other, and could lie in two cells.
        without_cell = {v for v, cell in verdict.result.coordinates.items() if cell is None}
        assert without_cell.isdisjoint(nx.k_core(nx.Graph(edges - stray), 2))
        assert verdict.missing == {edge for edge in cut if without_cell.isdisjoint(edge)}
        assert verdict.stray == {edge for edge in stray if without_cell.isdisjoint(edge)}


def with_a_fifth_cut(cells, periods, seed):
    """The verdict on a shape that has lost a fifth of its links, and those links."""
    rng = np.random.default_rng(seed)
    intact = shape(cells, rng, periods)
    edges, cut, _ = damaged(intact, rng, cuts=len(intact.edges) // 5)
    return judged(intact, edges), cut


@pytest.mark.parametrize("seed", range(4))
def test_a_torus_with_a_fifth_of_its_links_cut(seed):
    cells, periods = torus((5, 0, 0), (0, 6, 0), (0, 0, 7))
    verdict, cut = with_a_fifth_cut(cells, periods, seed)
    assert len(verdict.true_cells) >= 0.98 * len(cells)
    assert verdict.missing <= cut
    assert not verdict.stray


@pytest.mark.parametrize("seed", range(4))
def test_a_torus_with_rings_of_four_and_many_cuts_keeps_its_three_axes(seed):
    cells, periods = torus((4, 0, 0), (0, 4, 0), (0, 0, 8))
    verdict, cut = with_a_fifth_cut(cells, periods, seed)
    assert [block.size for block in verdict.result.blocks] == [(4, 4, 8)]
    assert verdict.missing <= cut


@pytest.mark.parametrize("is_strong", [False, True])
def test_no_sound_link_is_blamed_among_random_holes(is_strong):
    """Such shapes have pinches, corridors and hanging cells, where a guess could go wrong."""
    for seed in range(20):
        rng = np.random.default_rng(seed)
        intact = shape(
            {cell for cell in sorted(box(14, 14)) if rng.random() > 0.15}, rng, (), is_strong
        )
        verdict = judged(intact, intact.edges)
        assert not verdict.missing | verdict.stray
        assert all(
            verdict.result.coordinates[v] is not None
            for v in in_squares(intact) & set(verdict.result.components[0].vertices)
        )


@pytest.mark.parametrize("is_strong", [False, True])
@pytest.mark.parametrize("dead", [(1, 1), (1, 3), (1, 1, 1), (1, 1, 2), (1, 2, 2)])
def test_a_dead_node_next_to_the_border(dead, is_strong):
    intact = shape(box(*[5] * len(dead)) - {dead}, np.random.default_rng(0), (), is_strong)
    verdict = judged(intact, intact.edges)
    assert verdict.true_cells == set(range(len(intact.cells)))
    assert not verdict.missing
    assert [edit.op for edit in verdict.result.edits].count("add_vertex") == 1


def test_the_judge_finds_a_wrong_cell():
    intact = shape(box(4, 5), np.random.default_rng(0))
    cells = dict(enumerate(intact.cells))
    assert true_vertices(intact, cells, set(cells), []) == set(cells)
    cells[0], cells[1] = cells[1], cells[0]
    assert true_vertices(intact, cells, set(cells), []).isdisjoint({0, 1})
