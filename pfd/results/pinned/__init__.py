"""Holding a network to a pinned layout: the result that says how the network should be.

Nothing is searched for. `layout` makes the layout from a result, and `comparison` lays the network
on it, once `spares` has found the new nodes that stand in for dead ones. `faults` names what
differs, and `checking` holds the faults of an export against its edits.
"""
