"""Completing a layout, by the surest means first: growth, periods, trials, guesses."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from pfd.lattice.grid import NONE
from pfd.lattice.layout import Layout
from pfd.lattice.trial import GaveUp, Trial
from pfd.lattice.wrapping import with_another_period


class Effort:
    """What a component may still spend on trials, which run in Python, and on guesses."""

    def __init__(self, n: int) -> None:
        self.trials = 2_000 + n // 10
        self.guesses = 60


class Doubt(NamedTuple):
    """A vertex that shares a square with the block, and the cells in which it could lie."""

    vertex: int
    cells: list[int]


def settled(layout: Layout, effort: Effort) -> Layout:
    layout.grow(layout.placed)
    while True:
        if len(layout.survey.jumps) and (wrapped := with_another_period(layout)):
            layout = wrapped
            continue
        if layout.grow():  # a vote that was tied may be clear by now
            continue
        placed_any, doubt = _try_front(layout, effort)
        if placed_any:
            continue
        if doubt is None or effort.guesses <= 0:
            return layout
        effort.guesses -= 1
        layout = max((_guess(layout, doubt.vertex, cell) for cell in doubt.cells), key=_fit)


def _try_front(layout: Layout, effort: Effort) -> tuple[bool, Doubt | None]:
    """Place the vertices next to the block that fit one cell only. Also give the least doubt."""
    ground, exits = layout.ground, layout.survey.exits
    has_room = (layout.occupants_after(exits[:, 0], slice(None)) == NONE).any(axis=1)
    exits = exits[has_room & ~ground.hangs[exits[:, 1]]]
    if not len(exits):
        return False, None
    shares_square = set(exits[ground.edges_in_squares(exits), 1].tolist())

    trial, placed_any, doubts = Trial(layout), False, []
    for v in np.unique(exits[:, 1]).tolist()[: max(effort.trials, 0)]:
        if trial.is_placed(v):
            continue
        effort.trials -= 1
        cluster = trial.cluster(v)
        if sum(map(trial.placed_links, cluster)) < 2:
            continue  # a lone link may be stray, or a bridge to another block
        with suppress(GaveUp):
            cells = trial.cells_for(cluster, strays=0)
            if not cells and v in shares_square:
                cells = trial.cells_for(cluster, strays=1)
            if len(cells) == 1:
                layout.put(v, cells[0])
                layout.grow(np.array([v, *filter(trial.is_placed, trial.neighbors(v))]))
                placed_any = True
            elif cells and v in shares_square:
                doubts.append(Doubt(v, _straight_first(trial, v, cells)))
    return placed_any, min(doubts, key=lambda doubt: len(doubt.cells), default=None)


def _straight_first(trial: Trial, v: int, cells: list[int]) -> list[int]:
    """A flat fin on a solid can be bent in several ways. Straight on is the likeliest."""
    grid = trial.grid
    straight = {
        grid.adjacent_cells[u, step ^ 1]
        for u in filter(trial.is_placed, trial.neighbors(v))
        for step, cell in enumerate(grid.adjacent_cells[u])
        if grid.occupant[cell] != NONE
    }
    return sorted(cells, key=lambda cell: cell not in straight)


def _guess(layout: Layout, v: int, cell: int) -> Layout:
    """A new layout: what grows if v lies in this cell."""
    placed = layout.placed
    coordinates = np.vstack([layout.coordinates_of(placed), layout.grid.coordinates[cell]])
    guess = Layout(layout.ground, np.append(placed, v), coordinates, layout.periods)
    start = np.array([v, *layout.ground.neighbors(v)])
    guess.grow(start[guess.is_placed[start]], goes_straight=True)
    return guess


def _fit(layout: Layout) -> int:
    survey = layout.survey
    return survey.steps - len(survey.gaps) - len(survey.jumps)
