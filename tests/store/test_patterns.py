"""What is taken for a pattern, before any server sees it."""

import pytest

from pfd.errors import InputError
from pfd.schema.patterns import Pattern


@pytest.mark.parametrize(
    ("text", "types"),
    [
        ("(a)--(b)", []),
        ("(b)<-[r:B|`A ``1```]-(a:Switch)", ["A `1`", "B"]),
        ("(a)-[:HAS_PORT]->()-[r:CABLE {status: 'up'}]-()<-[:HAS_PORT]-(b)", ["CABLE"]),
        ("(a)-[r:CABLE WHERE r.lanes * r.speed > 100]-(b {note: 'it\\'s; // ) $x'})", ["CABLE"]),
        ("(a)-[:VIA*1..3]-(b)", []),
        ("(a) (()-[:VIA]-()){1,3} (b)", []),
    ],
)
def test_a_path_from_a_to_b(text, types):
    assert Pattern.parse(text) == Pattern(text, types)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "does not join"),
        ("(a)", "does not join"),
        ("(a)-[r:T]-(c)", "does not join"),
        ("(a)-[r:T]-(), (b)", "one path"),
        ("(a)-[r:T]-(b) SET a.x = 1", "'SET'"),
        ("(a)-[r:T]-(b) DELETE r WITH a MATCH (b)", "'DELETE'"),
        ("(a)-[r:T]-(b); MATCH (b)", "semicolon"),
        ("(a)-[r:T]-(b) // (b)", "comment"),
        ("(a)-[r:T]-(b {x: 'open})", "quote"),
        ("(a)-[r:T]-(b {x: '\\u0027'})", "escape"),
        ("(a)-[r:T]-(b))", "closes nothing"),
        ("(a)-[r:T-(b)", "lacks a ]"),
        ("(a)-[r:T {x: $x}]-(b)", "parameter"),
        ("(a)-[r:T]-(b WHERE EXISTS { MATCH (n) })", "subquery"),
        ("(a)-[r:T {pfd_color: 0}]-(b)", "pfd's own"),
        ("(a)-[*]-(b)", "any length"),
        ("(a)-[:T*2..]-(b)", "any length"),
        ("(a)-[:T]-+(b)", "any length"),
        ("(a)-[:T]-{1,}(b)", "any length"),
        ("(a)-[r]-(b)", "with a type"),
        ("(a)-[r:T*1..2]-(b)", "one relationship"),
    ],
)
def test_anything_else_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        Pattern.parse(text)
