"""A user's program for pfd 0.2.0 as of commit 888df40, which it passes.

It uses what that release added. Each folder NAME beside it is its export of NAME.txt.
"""

import inspect
import json
import tempfile
from contextlib import redirect_stdout
from dataclasses import asdict
from io import StringIO
from pathlib import Path

import networkx as nx
import pyarrow.parquet as pq

import pfd
from pfd.cli import main, parser
from pfd.methods import Method
from pfd.readers import ReadOptions
from pfd.servers import prepare

HERE = Path(__file__).parent
FLAGS_OF_EXPORT = {
    "cartesian": ["--product", "cartesian", "--method", "nearest"],
    "regions": ["--method", "approximate"],
}


def command(*words):
    with redirect_stdout(StringIO()) as out:
        assert main(list(map(str, words))) == 0
    return out.getvalue()


def python():
    torus = nx.cartesian_product(nx.cycle_graph(5), nx.cycle_graph(6))
    result = pfd.factor(torus, product="cartesian")
    assert (result.product, result.lower_bound, result.witness) == ("cartesian", None, None)
    assert [each.name for each in result.factors] == ["C5", "C6"]
    assert result.coordinates[2, 1] == (2, 1)
    assert result.components[0].index == 0
    assert pfd.is_prime(torus)
    assert not pfd.is_prime(torus, product="cartesian")

    torus.remove_edge((2, 2), (2, 3))
    near = pfd.factor(torus, "nearest", product="cartesian")
    assert near.edits == [pfd.Edit("add_edge", (2, 2), (2, 3), None)]
    assert (near.distance, near.lower_bound, near.components[0].lower_bound) == (1, 1, 1)

    kings = nx.strong_product(nx.path_graph(9), nx.path_graph(9))
    ball = pfd.factor(kings, around=(4, 4), radius=3)
    assert repr(ball) == "<Factorization: P7 ⊠ P7>"
    assert ball.to_dict()["around"].keys() >= {"vertex", "radius"}
    assert len(pfd.factor(HERE / "cartesian.txt", source="1", target="2").coordinates) == 36
    assert issubclass(pfd.ServerError, pfd.PfdError)
    assert issubclass(pfd.StateError, pfd.PfdError)


def commands(folder):
    for name, flags in FLAGS_OF_EXPORT.items():
        file = HERE / f"{name}.txt"
        found = json.loads(command("factor", file, *flags, "--json", "--out", folder / name))
        assert found.keys() >= {"vertices", "edges", "product", "method", "components"}
        for path in (HERE / name).iterdir():
            old = pq.read_table(path)
            new = pq.read_table(folder / name / path.name, columns=old.column_names)
            assert new.to_pylist() == old.to_pylist(), path
            assert new.schema.types == old.schema.types
        assert command("verify", file, HERE / name).startswith("OK")
    command("generate", "P3xC4", folder / "small.txt", "--product", "cartesian")
    assert command("factor", folder / "small.txt", "--product", "cartesian") == "K2 □ K2 □ P3\n"
    for line in [
        "run f --product cartesian --keep-labels",
        "attach g --label L --label M --type T --type U --key k",
        "factor --graph g --no-keep-labels --no-write",
        "factor --label L --type T --key k --around v --radius 3",
        "query changes --graph g",
        "refresh --graph g --out d --json --method nearest --keep-labels --workers 2",
        "serve --every 60 --product cartesian --keep-labels",
        "db start --browser",
    ]:
        parser().parse_args(line.split())


def connection():
    """Running these takes servers, so only their arguments are tried."""
    inspect.signature(pfd.connect).bind("bolt://h", auth=("u", "p"), database="d")
    inspect.signature(prepare).bind(False, None, neo4j=False, profile=False)
    for method, (positional, keywords) in {
        "load": ("graph name", "replace"),
        "attach": ("name", "label type key"),
        "factor": ("name method", "product keep_labels threshold pick seed time_limit within"),
        "result": ("name", ""),
        "query": ("recipe", "graph vertex other factor color fiber coordinates component"),
        "cypher": ("text", "graph"),
        "graphs": ("", ""),
        "refresh": ("graph", "out method product keep_labels"),
        "export": ("name folder format", ""),
        "drop": ("name", ""),
        "close": ("", ""),
    }.items():
        check_signature(getattr(pfd.Connection, method), f"self {positional}", keywords)


def flows():
    """What users' flows and stored deployments name."""
    from pfd.flows.factor import factor
    from pfd.flows.refresh import refresh

    method = Method("nearest", 1, "max", 2, 3.0, 4, "cartesian", True)
    assert (method.product, method.keep_labels) == ("cartesian", True)
    assert ReadOptions(delimiter="tab", comments=False, sheet="s", encoding="utf-8").sheet == "s"
    check_signature(factor.fn, "name method wait out report")
    check_signature(refresh.fn, "graphs method out cluster flags quiet")
    flags = {"name": "nearest", "product": "cartesian", "keep_labels": True}
    refresh.validate_parameters({"graphs": None, "method": asdict(method), "flags": flags})


def check_signature(function, positional, keywords=""):
    """The function takes arguments of these names, the positional ones in this order."""
    names = positional.split()
    bound = inspect.signature(function).bind(*names, **dict.fromkeys(keywords.split()))
    assert list(bound.arguments)[: len(names)] == names, function


if __name__ == "__main__":
    python()
    with tempfile.TemporaryDirectory() as name:
        commands(Path(name))
    connection()
    flows()
