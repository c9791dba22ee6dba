"""A user's path pattern, which stands for one link in the place of a relationship.

The pattern becomes part of pfd's statements, some of which write. So it is read here first, and
only one path from ``a`` to ``b`` gets through. What is wrong inside a node or a relationship is
left for Neo4j to find: no clause fits there but in a subquery, and those are refused.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Self

from pfd.errors import InputError

_TOKEN = re.compile(
    r"""
      '(?:[^'\\]|\\.)*' | "(?:[^"\\]|\\.)*"  # a string
    | (?:`[^`]*`)+ | \w+                     # a name or a number
    | // | /\* | \.\. | \S
    """,
    re.VERBOSE | re.DOTALL,
)
_CLOSER = {"(": ")", "[": "]", "{": "}"}
_REFUSED = {
    **dict.fromkeys(["'", '"', "`"], "has a quote that is not closed"),
    **dict.fromkeys(["//", "/*"], "has a comment"),
    ";": "has a semicolon",
    "$": "has a parameter",
}
_SUBQUERIES = ("exists", "count", "collect", "call")
_OWN_PREFIXES = ("pfd_", "Pfd", "PFD_")
_EXAMPLE = "(a)-[r:CABLE {status: 'up'}]-(b)"


@dataclass(frozen=True)
class Pattern:
    text: str
    types: list[str]  # of the relationship named r, which gets the edge's labels; none without it

    @classmethod
    def parse(cls, text: str) -> Self:
        """Raises `InputError` unless the text is one path of bounded length from a to b."""
        if "\\u" in text.lower():  # Cypher decodes these before it looks for quotes
            raise _refusal("has a \\u escape")
        tokens = _TOKEN.findall(text)
        _check_tokens(tokens)
        parts = list(_parts(tokens))
        _check_path(parts)
        _check_lengths(parts)
        return cls(text.strip(), _types_of_r(parts))


def _check_tokens(tokens: list[str]) -> None:
    for token, following in pairwise([*tokens, ""]):
        if token in _REFUSED:
            raise _refusal(_REFUSED[token])
        if token.lower() in _SUBQUERIES and following == "{":
            raise _refusal("has a subquery")
        if _name(token).startswith(_OWN_PREFIXES):
            raise _refusal(f"uses {token}, a name of pfd's own")


def _parts(tokens: list[str]) -> Iterator[list[str]]:
    """Each outermost bracket with all that is inside it, and each token between them."""
    part, closers = [], []
    for token in tokens:
        part.append(token)
        if token in _CLOSER:
            closers.append(_CLOSER[token])
        elif token in _CLOSER.values() and not (closers and closers.pop() == token):
            raise _refusal(f"has a {token} that closes nothing")
        if not closers:
            yield part
            part = []
    if closers:
        raise _refusal(f"lacks a {closers[-1]}")


def _check_path(parts: list[list[str]]) -> None:
    for first, *_ in parts:
        if first in ("*", "+"):
            raise _refusal("has a path of any length", "bound it, as in {1,3}")
        if first not in (*_CLOSER, "-", "<", ">"):
            raise _refusal(f"must be one path and nothing else, but has {first!r} beside it")
    ends = {_name(part[1]) for part in parts[:1] + parts[-1:] if part[0] == "("}
    if ends != {"a", "b"}:
        raise _refusal("does not join (a) to (b), as its first and last node")


def _check_lengths(parts: list[list[str]]) -> None:
    """A path of any length could lead through all of the database."""
    for part in parts:
        is_open_quantifier = part[0] == "{" and part[-2] == ","
        is_open_range = any(
            "*" in head and not head[-1].isdigit() for head in _relationship_heads(part)
        )
        if is_open_quantifier or is_open_range:
            raise _refusal("has a path of any length", "bound it, as in *1..3")


def _types_of_r(parts: list[list[str]]) -> list[str]:
    for part in parts:
        for head in _relationship_heads(part):
            if head and _name(head[0]) == "r":
                signs, types = head[1::2], head[2::2]
                if part[0] != "[" or not types or signs != [":"] + ["|"] * (len(types) - 1):
                    raise _refusal("must make r one relationship, with a type")
                return sorted({_name(each) for each in types})
    return []


def _relationship_heads(part: list[str]) -> Iterator[list[str]]:
    """The variable, types and length of each relationship in a part: what precedes its filters."""
    for at, (before, token) in enumerate(pairwise(["-", *part])):
        if (before, token) == ("-", "["):
            rest = part[at + 1 :]
            end = next(i for i, each in enumerate(rest) if each.lower() in ("]", "{", "where"))
            yield rest[:end]


def _name(token: str) -> str:
    return token[1:-1].replace("``", "`") if token.startswith("`") else token


def _refusal(fault: str, way_out: str = f"write one like {_EXAMPLE}") -> InputError:
    return InputError(f"the pattern {fault}; {way_out}")
