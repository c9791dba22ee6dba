// name: key
UNWIND $keys AS key
MATCH (v:PfdVertex {pfd_graph: $graph, id: key}) USING INDEX SEEK v:PfdVertex(pfd_graph, id)
RETURN key, v.pfd_component AS component;

// name: adjacent
MATCH (v:PfdVertex {pfd_graph: $graph, id: $vertex}) USING INDEX SEEK v:PfdVertex(pfd_graph, id)
RETURN EXISTS {
  MATCH (v)-[:PFD_EDGE]-(w:PfdVertex) WHERE w.id = $other AND w <> v
  RETURN w
} AS found;

// name: first_component
MATCH (c:PfdComponent {graph: $graph}) WHERE c.row IS NOT NULL
RETURN min(c.component) AS component;

// name: factor_sizes
MATCH (c:PfdComponent {graph: $graph, component: $component}) WHERE c.row IS NOT NULL
WITH c LIMIT 1
RETURN COLLECT {
  MATCH (f:PfdFactor {graph: $graph, component: $component}) WHERE f.row IS NOT NULL
  RETURN f.vertices ORDER BY f.factor
} AS sizes;

// name: block_sizes
MATCH (r:PfdRegion {graph: $graph, component: $component}) WHERE r.row IS NOT NULL
RETURN r.size AS size;

// name: inside
// How many of the coordinates are vertices of their factors. Kept labels may skip numbers.
MATCH (chunk:PfdFactorEdges {graph: $graph, component: $component})
WHERE chunk.row IS NOT NULL AND $at[chunk.factor] IN chunk.sources + chunk.targets
RETURN count(DISTINCT chunk.factor) AS count;

// name: unclaimed
MATCH (v:PfdVertex) WHERE v.id IN $keys
RETURN true AS found LIMIT 1;

// name: unlabelled
MATCH (v:PfdVertex)
WHERE v.pfd_graph IS NULL OR v.pfd_component IS NULL
  OR (v.pfd_coordinates IS NULL XOR v.pfd_fibers IS NULL)
RETURN count(*) AS count, min(v.id) AS key;

// name: labelled
MATCH (v:PfdVertex {pfd_graph: $graph}) WHERE v.id IS NOT NULL AND v.pfd_component IS NOT NULL
RETURN count(*) AS count;
