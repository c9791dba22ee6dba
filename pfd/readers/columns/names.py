"""What the names of columns say about them."""

import re
from collections import defaultdict
from collections.abc import Sequence

from pfd.readers.source import Origin, shown

Pair = tuple[int, int]

_PAIRS = (  # the likelier first, since a table may have both "source" and "start"
    "startid endid",
    "source target",
    "from to",
    "src dst",
    "src dest",
    "src tgt",
    "src trg",
    "source destination",
    "source dest",
    "origin destination",
    "origin dest",
    "start end",
    "head tail",
    "parent child",
    "sender receiver",
    "sender recipient",
    "subject object",
    "node1 node2",
    "nodea nodeb",
    "vertex1 vertex2",
    "id1 id2",
    "quelle ziel",
    "von nach",
)
_FILLER = re.compile(r"^(?:node|vertex|id)+(?=\D\D)|(?<=\w\w)(?:node|vertex|id|name|label){1,3}$")
_MEASURE = "weights?|time|timestamp|date|datetime|score|distance|cost"
_ATTRIBUTE = f"{_MEASURE}|weight.*|value.*|year|length|rating|degree|type|relation(ship)?|predicate"
_MARKS = ("12", "ab", "uv", "ij", "nm", *(pair.split() for pair in _PAIRS[1:12]))
# Cypher names a column a.km, person.name, id(a) or collect(b.name); but example.org is a vertex.
_OF_VARIABLE = re.compile(
    r"(?:[a-z]\d?|\w+(?=\.(?i:\w*id|name|key|code|title)$))(\.\w+)|([a-zA-Z]+\()[a-z][\w.]*\)"
)
_ID_SPACE = re.compile(r"(?i):(?:START|END)_ID\s*\((.*)\)")


def recognized(names: Sequence[str]) -> Pair | None:
    """Return the two columns that have common names of ends, in any case and spelling."""
    exact = [plain(name) for name in names[:1000]]
    for known in (exact, [_FILLER.sub("", name) for name in exact]):
        for source, target in map(str.split, _PAIRS):
            if source in known and target in known:
                return known.index(source), known.index(target)
    return None


def twins(names: Sequence[str]) -> list[Pair]:
    """Return the pairs of columns named alike: a.id and b.id, gene_a and gene_b, u and v."""
    names = [name[:100] for name in names[:100]]
    groups = defaultdict(list)
    for j, name in enumerate(names):
        if found := _OF_VARIABLE.fullmatch(name):
            groups[found.groups()].append(j)
    pairs = {(group[0], group[1]) for group in groups.values() if len(group) == 2}
    words = [re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=\D)(?=\d)", " ", name).lower() for name in names]
    place = {tuple(re.findall(r"[^\W_]+", each)): j for j, each in enumerate(words)}
    for parts, j in place.items():
        for first, second in _MARKS:
            after_second = second[1:] + chr(ord(second[0]) + 1)
            other = tuple(second if part == first else part for part in parts)
            third = tuple(after_second if part == first else part for part in parts)
            counting = third in place or parts == ("1",)  # as V1, V2, V3
            if other != parts and other in place and not counting:
                pairs.add((min(j, place[other]), max(j, place[other])))
    return sorted(pairs)


def is_measure(name: str) -> bool:
    return bool(re.fullmatch(_MEASURE, plain(name)))


def is_attribute(name: str) -> bool:
    """Tell whether such a column describes an edge, or a vertex as "a.year" does."""
    return bool(re.fullmatch(_ATTRIBUTE, plain(name.rpartition(".")[2])))


def lists_nodes(names: Sequence[str]) -> bool:
    known = [plain(name) for name in names[:100]]
    has_labels = known[1:2] in (["label"], ["labels"], ["name"]) or ":LABEL" in names
    return known[:1] == ["id"] and has_labels


def are_from_cypher(names: Sequence[str]) -> bool:
    return bool(names) and all(map(_OF_VARIABLE.fullmatch, names))


def chosen(origin: Origin, names: Sequence[str], width: int) -> Pair | None:
    """Return the columns that --source and --target pick, if given."""
    source, target = origin.options.source, origin.options.target
    if source is None or target is None:
        return None
    pair = _find(origin, source, names, width), _find(origin, target, names, width)
    if pair[0] == pair[1]:
        raise origin.error("--source and --target pick the same column; pass two")
    return pair


def position(wanted: str, names: Sequence[str]) -> int | None:
    """Return the column of this name, in this case or else in any."""
    if wanted in names:
        return names.index(wanted)
    folded = [name.casefold() for name in names]
    return folded.index(wanted.casefold()) if wanted.casefold() in folded else None


def id_space(name: str) -> str:
    """Return the group in neo4j-admin's ``:START_ID(Person)``. Each group has ids of its own."""
    return found[1] if (found := _ID_SPACE.search(name[:100])) else ""


def has_weights(names: Sequence[str]) -> bool:
    return any(plain(name).startswith(("weight", "value")) for name in names)


def _find(origin: Origin, wanted: str, names: Sequence[str], width: int) -> int:
    if (found := position(wanted, names)) is not None:
        return found
    if not origin.is_file:
        raise origin.error(f"no column {shown(wanted)}; pass one of {listing(names)}")
    if re.fullmatch(r"[0-9]{1,9}", wanted) and 1 <= int(wanted) <= width:
        return int(wanted) - 1
    choices = f"one of {listing(names)}, or " if names else ""
    raise origin.error(f"no column {shown(wanted)}; pass {choices}a number from 1 to {width}")


def plain(name: str) -> str:
    name = name[:100].lower()
    if typed := re.search(r":(start|end)_id", name):
        return typed[1] + "id"
    return re.sub(r"[\W_]", "", name)


def listing(names: Sequence[str]) -> str:
    return ", ".join(map(shown, names[:8])) + ", ..." * (len(names) > 8)
