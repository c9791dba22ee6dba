"""The local algorithm of M. Hellmuth (arXiv 1705.03817), which colors the thin graph G/S.

A *color* stands for a prime factor of a small subgraph. Colors that share a Cartesian edge belong
to one factor of the whole graph, and are joined. A *patch* is such a subgraph: a neighborhood, an
edge-neighborhood or an N*. In a product it is what the paper calls a subproduct. A *diagonal* is an
edge that is not Cartesian, and *twins* are vertices of one S-class.

==================  ======================================================================
Module              In the paper
==================  ======================================================================
`algorithm`         Algorithm 1. Begin here.
`subproducts`       The three kinds of subproduct
`patches`           FactorSubgraph (Algorithm 3), for a batch of patches
`checking`          The S1-condition, the checked-marks, and the merge of Algorithm 2
`coloring`          The combined coloring
`cover`             The colored graph H, which combines the batches
`continuation`      The color-continuation, and the three ways to repair it
`source`, `memo`    Nothing: they fetch the edges, and remember patches that repeat
==================  ======================================================================
"""
