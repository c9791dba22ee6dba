"""A file of several graphs gives the folders DIR/1, DIR/2, ... and the names NAME-1, NAME-2, ..."""

from collections.abc import Iterator
from itertools import chain, islice
from typing import TypeVar

Item = TypeVar("Item")


def numbered(graphs: Iterator[Item]) -> Iterator[tuple[str, Item]]:
    """Each graph with its number as text. A file's only graph has the empty text."""
    first_two = list(islice(graphs, 2))
    are_several = len(first_two) > 1
    for number, graph in enumerate(chain(first_two, graphs), 1):
        yield str(number) if are_several else "", graph
