"""A result in brief: the object that ``--json`` prints, and the line that a person reads."""

from __future__ import annotations

from collections import Counter, defaultdict
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from pfd.methods import PRODUCTS, product_named
from pfd.results.edit_lines import edit_lines
from pfd.support.text import counted, equation, label, printable, unlabel

if TYPE_CHECKING:
    from pfd.arrays.types import Array
    from pfd.model.result import Result
    from pfd.results.outline import Outline
    from pfd.results.tables import Tables

Summary = dict[str, Any]

_MOST_SHOWN = 8


def summarize(found: Result | Tables) -> Summary:
    """Of tables it reads only the components, the factors, the regions, the edits and the run."""
    from pfd.model.result import Result
    from pfd.results.outline import outline

    small = outline(found) if isinstance(found, Result) else found.outline()
    summary = _of_graph(found.product, small.run["method"], _components(small))
    summary["edits"] = _edits(small)
    summary["subproducts"] = small.run["subproducts"]
    summary |= {key: small.run[key] for key in ("within", "around", "pinned") if small.run.get(key)}
    if summary["method"] == "approximate":
        columns = (small.regions[name] for name in ("vertices", "edges", "factors"))
        summary["regions"] = [
            _component(n, m, 0, [_factor(*unlabel(text)) for text in labels], None)
            for n, m, labels in zip(*columns, strict=True)
        ]
    return summary


def summarize_each(result: Result, sizes: Array) -> list[Summary]:
    """One summary for each graph of a disjoint union, whose ids each count from 0."""
    import numpy as np

    from pfd.results.outline import outline

    graph = np.repeat(np.arange(len(sizes)), sizes)
    ids = np.arange(len(graph)) - (np.cumsum(sizes) - sizes)[graph]
    small = outline(replace(result, graph=replace(result.graph, ids=ids)))
    owner = np.empty(len(result.witnesses), np.int64)
    owner[result.component] = graph
    owned: list[list[Summary]] = [[] for _ in sizes]
    for g, component in zip(owner.tolist(), _components(small), strict=True):
        owned[g].append(component)
    return [_of_graph(result.product, result.method, components) for components in owned]


def _of_graph(product: str, method: str, components: list[Summary]) -> Summary:
    return {
        "vertices": sum(each["vertices"] for each in components),
        "edges": sum(each["edges"] for each in components),
        "product": product,
        "method": method,
        "components": components,
        "edits": [],
    }


def _edits(small: Outline) -> list[Summary]:
    columns = (small.edits[name] for name in ("op", "source", "target", "coordinates"))
    return [
        {"op": op, "source": source, "target": target}
        | ({"coordinates": cell} if op == "add_vertex" else {})
        for op, source, target, cell in zip(*columns, strict=True)
    ]


def _blocks(small: Outline) -> dict[int, list[Summary]]:
    """The blocks of each component, largest first."""
    blocks = defaultdict(list)
    names = "component", "region", "vertices", "size", "periods", "seams"
    for c, region, n, size, flat, seams in zip(*(small.regions[x] for x in names), strict=True):
        periods = [flat[at : at + len(size)] for at in range(0, len(flat), len(size))]
        block = {"vertices": n, "size": size, "periods": periods, "seams": seams, "region": region}
        blocks[c].append(block)
    return blocks


def _components(small: Outline) -> list[Summary]:
    factors = defaultdict(list)
    columns = (small.factors[name] for name in ("component", "name", "vertices", "edges"))
    for c, name, n, m in zip(*columns, strict=True):
        factors[c].append(_factor(name, n, m))
    names = "component", "vertices", "edges", "distance", "witness"
    components = [
        _component(n, m, distance, factors[c], witness)
        for c, n, m, distance, witness in zip(*(small.components[x] for x in names), strict=True)
    ]
    if small.run["method"] == "nearest":
        for each, bound in zip(components, small.components["lower_bound"], strict=True):
            each["lower_bound"] = bound
    if small.run["method"] == "lattice":
        blocks, edits = _blocks(small), defaultdict(list)
        for c, edit in zip(small.edits["component"], _edits(small), strict=True):
            edits[c].append(edit)
        for each, c in zip(components, small.components["component"], strict=True):
            each |= {"blocks": blocks[c], "faults": len(edit_lines(edits[c]))}
            if not small.run.get("pinned"):  # or else the blocks are those of another day
                each["without_cell"] = each["vertices"] - sum(x["vertices"] for x in blocks[c])
    if small.run.get("keep_labels"):  # a component's place in the list is not its number
        for each, c in zip(components, small.components["component"], strict=True):
            each["component"] = c
    return components


def _component(
    n: int, m: int, distance: int | None, factors: list[Summary], witness: str | None
) -> Summary:
    return {"vertices": n, "edges": m, "distance": distance, "factors": factors, "witness": witness}


def _factor(name: str | None, n: int, m: int) -> Summary:
    return {"vertices": n, "edges": m, "name": name}


def describe(summary: Summary) -> str:
    """One line, such as ``K2 ⊠ P16 ⊠ P31``."""
    method, components = summary["method"], summary["components"]
    product = summary.get("product", PRODUCTS[0])
    if pinned := summary.get("pinned"):  # the line names the layout, and counts faults, not edits
        components = [each | {"distance": 0} for each in components]
    if len(components) == 1:
        line = answer(components[0], method, product)
        if (witness := components[0]["witness"]) is not None and method in ("local", "classical"):
            line += f" (witness: vertex {printable(witness)})"
    elif components:
        line = f"{len(components):,} components: {_answers(components, method, product)}"
    else:
        line = "the empty graph"
    if regions := summary.get("regions"):
        line += f"; largest exact region: {answer(regions[0], 'local', product)}"
    if within := summary.get("within"):
        line += f"; within {counted(within['k'], 'edit')}: {within['answer']} ({within['reason']})"
    if pinned:
        line += f"; pinned, {counted(pinned['faults'], 'fault')}"
    return line


def _answers(components: list[Summary], method: str, product: str) -> str:
    """The distinct answers of many components, each with the number of times that it occurs."""
    distinct = list(Counter(answer(each, method, product) for each in components).items())
    if len(distinct) > _MOST_SHOWN:  # after the largest, products matter more than primes
        sign = product_named(product).sign
        distinct[1:] = sorted(distinct[1:], key=lambda each: sign not in each[0])
    shown, left_out = distinct[:_MOST_SHOWN], distinct[_MOST_SHOWN:]
    parts = [f"{text} ({times:,} times)" if times > 1 else text for text, times in shown]
    if left_out:
        parts.append(f"and {sum(times for _, times in left_out):,} more")
    # To name the product once is enough.
    first, under, others = "; ".join(parts).partition(_under(product))
    return first + under + others.replace(under, "")


def answer(component: Summary, method: str, product: str) -> str:
    """What was found of one component."""
    if method == "lattice":
        return _lattice_answer(component, product)
    labels = [label(f["name"], f["vertices"], f["edges"]) for f in component["factors"]]
    if method == "approximate" and component["edges"]:
        return f"approximate factors: {', '.join(labels) or 'none'}"
    if len(labels) == 1:
        searched = ", and no product was found near it" * (method == "nearest")
        return f"{labels[0]} is prime{_under(product)}{searched}"
    line = equation(labels, product_named(product).sign)
    if distance := component["distance"]:
        line += f" after {counted(distance, 'edit')}"
        if component.get("lower_bound") == distance:
            # Fewer edits might split the component into several products, but not fewer than one.
            line += ", the fewest possible" + " that keep it connected" * (distance > 1)
    return line


def _lattice_answer(component: Summary, product: str) -> str:
    """Such as ``Cartesian lattice of 5 × 6 cells with periods (5, 0) (0, 6), 1 fault``."""
    if not (blocks := component["blocks"]):
        graph = label(None, component["vertices"], component["edges"])
        return f"{graph} is no lattice{_under(product)}" if component["edges"] else "K1"
    largest = blocks[0]
    line = f"{product_named(product).title.capitalize()} lattice"
    if len(blocks) > 1:
        line += f" in {len(blocks):,} blocks, the largest"
    line += f" of {' × '.join(map(str, largest['size']))} cells"
    if periods := [f"({', '.join(map(str, period))})" for period in largest["periods"]]:
        line += f" with period{'s' * (len(periods) > 1)} {' '.join(periods)}"
    if seams := sum(block["seams"] for block in blocks):
        line += f", {counted(seams, 'link')} in seams"
    if without := component.get("without_cell"):
        line += f", {counted(without, 'vertex', 'vertices')} without a cell"
    if component["distance"]:
        line += f", {counted(component['faults'], 'fault')}"
    return line


def _under(product: str) -> str:
    return f" under the {product_named(product).title} product"
