"""What a component's result claims, and so what its picture may show."""

from pfd.methods import product_named
from pfd.results.tables import Tables


def is_lattice(part: Tables) -> bool:
    """Whether the method looked for cells and blocks in place of factors."""
    return bool(part.run["method"] == "lattice")


def is_approximate(part: Tables) -> bool:
    return bool(part.run["method"] == "approximate")


def is_pinned(part: Tables) -> bool:
    """Whether the labels are those of a pinned layout, which the graph was only compared with."""
    return bool(part.run.get("pinned"))


def names_faults(part: Tables) -> bool:
    """Whether the edits are faults. Those of `nearest` may only be a way to some product."""
    return is_lattice(part) or is_pinned(part)


def is_prime(part: Tables) -> bool:
    """Whether the one factor is the component itself."""
    return len(part.factors) == 1 and not is_approximate(part)


def uses_subproducts(part: Tables) -> bool:
    """Whether the vertices of this very graph were checked by factoring subproducts."""
    return product_named(part.product).is_local and not is_lattice(part) and not is_pinned(part)


def has_unchecked(part: Tables) -> bool:
    """Whether the subproducts may have left some vertices and edges unchecked."""
    is_inexact = len(part.edits) > 0 or (is_approximate(part) and len(part.edges) > 0)
    return is_inexact and uses_subproducts(part)
