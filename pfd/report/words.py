"""What the pictures say of a result."""

from typing import Any

import pyarrow.compute as pc

from pfd.methods import product_named
from pfd.report.scene import PALETTE, Scene
from pfd.report.window import has_unchecked, is_prime
from pfd.results.summary import answer
from pfd.results.tables import Tables
from pfd.support.text import counted, printable

_MOST_NAMED = 6  # approximate factors


def answers(tables: Tables) -> list[str]:
    """One line for each component."""
    method, factors = tables.run["method"], tables.factors.to_pylist()
    components: list[dict[str, Any]] = tables.components.to_pylist()
    owned: dict[int, list[dict[str, Any]]] = {each["component"]: [] for each in components}
    for factor in factors:
        owned[factor["component"]].append(factor)
    return [
        counted(len(own), "approximate factor")
        if method == "approximate" and len(own) > _MOST_NAMED
        else answer(each | {"factors": own}, method, tables.product)
        for each, own in zip(components, owned.values(), strict=True)
    ]


def shown(id_: str, width: int = 60) -> str:
    text = printable(id_)
    return text if len(text) <= width else text[: width - 1] + "…"


def explanation(part: Tables) -> list[str]:
    """Why the answer for one component holds, and what it does not claim."""
    said, product = [], product_named(part.product)
    if not len(part.edges):
        said.append(
            f"A lone vertex is K1, the unit of the {product.title} product. It has no factors."
        )
    elif part.run["method"] == "approximate":
        said.append(
            "Edges are colored where a subproduct around them factors. Each approximate factor "
            "is one connected piece of a color; their product need not be the graph."
        )
    elif len(part.edits):
        said.append(f"The marked edits turn the graph into this product. {_how_near(part)}")
    elif len(part.factors) > 1:
        said.append(
            "Each vertex is one vertex of every factor. Two are adjacent when they are "
            + (
                "equal or adjacent in every factor, and the edge is Cartesian when they differ in "
                "just one."
                if product.diagonals
                else "adjacent in one factor, and equal in all others."
            )
        )
    elif part.components["witness"].null_count:
        lead = "No witness was found: the" if product.is_local else "The"
        said.append(f"{lead} proof is that factoring all of it gave one factor.")
    if (witness := part.components["witness"][0].as_py()) is not None:
        said.append(_proof(part, witness))
    if is_prime(part) and (bound := part.components["lower_bound"][0].as_py()):
        said.append(f"It takes at least {counted(bound, 'edit')} to make it a product.")
    if has_unchecked(part):
        vertices, edges = (pc.sum(each["checked"]).as_py() for each in (part.vertices, part.edges))
        said.append(
            f"Subproducts checked {vertices:,} of {len(part.vertices):,} vertices and {edges:,} "
            f"of {len(part.edges):,} edges{' after the edits' * (len(part.edits) > 0)}."
        )
    return said


def _how_near(part: Tables) -> str:
    bound = part.components["lower_bound"][0].as_py()
    if bound == len(part.edits):
        scope = " that keep the component connected" * (bound > 1)
        return f"They are the fewest possible{scope}: a lower bound proves it."
    least = f", but no connected one takes fewer than {bound:,}" if bound else ""
    return f"A product that takes fewer edits may exist{least}."


def edit_counts(part: Tables) -> str:
    """Such as ``16 edges removed, 1 vertex removed``."""
    said = []
    for each in part.edits["op"].value_counts().to_pylist():
        verb, noun = each["values"].split("_")
        things = counted(each["counts"], noun, "vertices" if noun == "vertex" else "")
        said.append(f"{things} {'added' if verb == 'add' else 'removed'}")
    return ", ".join(said)


def _proof(part: Tables, witness: str) -> str:
    size = 1 + sum(
        pc.sum(pc.equal(part.edges[end], witness)).as_py() for end in ("source", "target")
    )
    fact = (
        f"has {size:,} vertices, a prime number"
        if all(size % divisor for divisor in range(2, int(size**0.5) + 1))
        else f"of {size:,} vertices is itself a prime graph"
    )
    return (
        f"Vertex {shown(witness)} proves that the graph as given is prime: in a product every "
        f"closed neighborhood is a product too, but this one {fact}."
    )


def caption(part: Tables, scene: Scene) -> str:
    """How the picture is laid out, and what it leaves out."""
    window, said = scene.window, []
    if len(window.vertices) < len(part.vertices) or len(window.edges) < part.m:
        kinds = {
            "vertices": (window.vertices, len(part.vertices)),
            "edges": (window.edges, part.m),
            "edits": (window.edits, len(part.edits)),
        }
        counts = [f"{len(a):,} of {b:,} {kind}" for kind, (a, b) in kinds.items() if b]
        said.append(f"Only a part is drawn: {', '.join(counts)}.")
    if scene.by_coordinates:
        whose = "" if window.coordinates.size else " in an exact region"
        said.append(f"Vertices are placed by their coordinates{whose}.")
    elif len(window.edges):
        said.append("Vertices are placed by their distances in the graph.")
    if 0 < len(scene.factors) < len(part.factors):
        said.append(f"The {len(scene.factors)} largest of {len(part.factors):,} factors are shown.")
    if len(part.factors) > len(PALETTE):
        said.append(f"Colors repeat after {len(PALETTE)} factors.")
    return " ".join(said)
