// Each statement gathers the vertices of a batch of subproducts, and gives the edges that leave
// them. Patches overlap, so their union is pulled once and they are cut from it in Python.

// name: neighborhoods
// N[x] for each x. An edge-neighborhood is N[x] ∪ N[y], so its batch lists both ends here.
UNWIND $xs AS key
MATCH (x:PfdVertex {pfd_graph: $graph, id: key}) USING INDEX SEEK x:PfdVertex(pfd_graph, id)
UNWIND [x] + [(x)-[:PFD_EDGE]-(v) | v] AS v
WITH DISTINCT v WHERE v:PfdVertex
WITH v, toString(v.id) AS tail
MATCH (v)-[:PFD_EDGE]->(w:PfdVertex)
RETURN collect(tail) AS tails, collect(toString(w.id)) AS heads;

// name: n_stars
// The union of N[z] over all z in N[x] ∩ N[y], for each edge xy.
UNWIND range(0, size($xs) - 1) AS i
MATCH (x:PfdVertex {pfd_graph: $graph, id: $xs[i]}) USING INDEX SEEK x:PfdVertex(pfd_graph, id)
MATCH (y:PfdVertex {pfd_graph: $graph, id: $ys[i]}) USING INDEX SEEK y:PfdVertex(pfd_graph, id)
UNWIND [x, y] + [(x)-[:PFD_EDGE]-(z:PfdVertex)-[:PFD_EDGE]-(y) | z] AS z
WITH DISTINCT z
UNWIND [z] + [(z)-[:PFD_EDGE]-(v) | v] AS v
WITH DISTINCT v WHERE v:PfdVertex
WITH v, toString(v.id) AS tail
MATCH (v)-[:PFD_EDGE]->(w:PfdVertex)
RETURN collect(tail) AS tails, collect(toString(w.id)) AS heads;
