"""Lattices of any shape: a cell of the integer grid for each vertex, from the edges alone.

A piece of a grid is a product around each vertex, and as a whole it is none. So a block is grown
from a small seed, one vertex at a time, and a vertex is placed only where the links around it
leave no choice. What is left over afterwards is read as periods, seams and faults.

Read `method` first, then `component` and `block`.
"""
