"""Completing a layout, by the surest means first: growth, periods, trials, guesses."""

from collections import Counter
from itertools import chain
from typing import NamedTuple

import numpy as np

from pfd.lattice.grid import NONE
from pfd.lattice.layout import Layout
from pfd.lattice.trial import GaveUp, Trial
from pfd.lattice.wrapping import with_another_period

_FEW_CUTS = 0.1  # gaps for each step; with fewer, a cell without a gap is far the likelier


class Effort:
    """What a component may still spend on trials, which run in Python, and on guesses."""

    def __init__(self, n: int) -> None:
        self.trials = 2_000 + n // 10
        self.guesses = 60


class Doubt(NamedTuple):
    """A vertex that shares a square with the block, and the cells in which it could lie."""

    vertex: int
    cells: list[int]


def completed(layout: Layout, effort: Effort) -> Layout:
    """Deduce all that follows, guess at the narrowest doubt, and repeat until no guess is left."""
    layout.grow(layout.placed)
    undecidable: set[int] = set()
    while True:
        layout, doubts = _deduced(layout, effort)
        for doubt in sorted(doubts, key=lambda doubt: len(doubt.cells)):
            if doubt.vertex not in undecidable and effort.guesses > 0:
                effort.guesses -= 1
                if guess := _best_guess(layout, doubt, effort):
                    layout = guess
                    break
                undecidable.add(doubt.vertex)
        else:
            return layout


def _deduced(layout: Layout, effort: Effort) -> tuple[Layout, list[Doubt]]:
    """The layout with all that follows from it without a guess, and the doubts that remain."""
    while True:
        if len(layout.survey.jumps) and (wrapped := with_another_period(layout)):
            layout = wrapped
        elif not layout.grow():  # a vote that was tied may have become clear
            placed_any, doubts = _try_front(layout, effort)
            if not placed_any:
                return layout, doubts


def _try_front(layout: Layout, effort: Effort) -> tuple[bool, list[Doubt]]:
    """Place the vertices next to the block that fit one cell only, and list those that fit more."""
    ground, exits = layout.ground, layout.survey.exits
    has_room = (layout.occupants_after(exits[:, 0], slice(None)) == NONE).any(axis=1)
    exits = exits[has_room & ~ground.hangs[exits[:, 1]]]
    if not len(exits):
        return False, []
    shares_square = set(exits[ground.edges_in_squares(exits), 1].tolist())

    trial, placed_any = Trial(layout), False
    choices: dict[int, list[int]] = {}
    for v in np.unique(exits[:, 1]).tolist()[: max(effort.trials, 0)]:
        if trial.is_placed(v):
            continue
        effort.trials -= 1
        cells = choices[v] = _cells_for(trial, v, may_have_stray=v in shares_square)
        if len(cells) == 1:
            layout.put(v, cells[0])
            layout.grow(np.array([v, *filter(trial.is_placed, trial.neighbors(v))]))
            placed_any = True
    if placed_any or _place_without_gaps(trial, choices):
        return True, []
    open_choices = ((v, cells) for v, cells in choices.items() if cells and v in shares_square)
    return False, [Doubt(v, _straight_first(trial, v, cells)) for v, cells in open_choices]


def _cells_for(trial: Trial, v: int, may_have_stray: bool) -> list[int]:
    cluster = trial.cluster(v)
    if sum(map(trial.placed_links, cluster)) < 2:
        return []  # a lone link may be stray, or a bridge to another block
    try:
        cells = trial.cells_for(cluster, strays=0)
        return trial.cells_for(cluster, strays=1) if may_have_stray and not cells else cells
    except GaveUp:
        return []


def _place_without_gaps(trial: Trial, choices: dict[int, list[int]]) -> bool:
    """Place each vertex that would miss no link in just one cell, unless another wants that too.

    A vertex at the border also fits the cell of a dead node next to it, at the cost of many gaps.
    """
    layout = trial.layout
    if len(layout.survey.gaps) >= _FEW_CUTS * layout.survey.steps:
        return False
    wanted = {
        v: [cell for cell in cells if not trial.has_gap(v, cell, {})] or cells
        for v, cells in choices.items()
    }
    claims = Counter(chain.from_iterable(wanted.values()))
    placed: set[int] = set()
    for v, cells in wanted.items():
        # Once a neighbor is placed, the choices of v are out of date.
        if len(cells) == 1 and claims[cells[0]] == 1 and placed.isdisjoint(trial.neighbors(v)):
            layout.put(v, cells[0])
            placed.add(v)
    return bool(placed)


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


def _best_guess(layout: Layout, doubt: Doubt, effort: Effort) -> Layout | None:
    """The choice from which most grows. None means that two are as good, and blame other links."""
    guesses = [_guess(layout, doubt.vertex, cell) for cell in doubt.cells]
    flaws_before = _flaws(layout)
    # A wrong choice could blame a sound link, so then each choice is followed further.
    if any(_flaws(guess) != flaws_before for guess in guesses):
        guesses = [_deduced(guess, effort)[0] for guess in guesses]
    best = max(guesses, key=_fit)
    rivals = [guess for guess in guesses if _fit(guess) == _fit(best)]
    flaws_of_best = _flaws(best)
    return best if all(_flaws(rival) == flaws_of_best for rival in rivals) else None


def _flaws(layout: Layout) -> set[tuple[int, ...]]:
    return set(map(tuple, np.vstack([layout.survey.jumps, layout.gap_ends]).tolist()))


def _guess(layout: Layout, v: int, cell: int) -> Layout:
    """A new layout: what grows if v lies in this cell."""
    placed = layout.placed
    coordinates = np.vstack([layout.coordinates_of(placed), layout.grid.coordinates[cell]])
    guess = Layout(layout.ground, np.append(placed, v), coordinates, layout.periods)
    start = np.array([v, *layout.ground.neighbors(v)])
    guess.grow(start[guess.is_placed[start]], goes_straight=True)
    return guess


def _fit(layout: Layout) -> int:
    """Unlike `Survey.score`, this ignores links that leave the block, which is still growing."""
    survey = layout.survey
    return survey.steps - len(survey.gaps) - len(survey.jumps)
