// name: key
UNWIND $keys AS key
MATCH (v:PfdVertex {pfd_graph: $graph, id: key}) USING INDEX SEEK v:PfdVertex(pfd_graph, id)
RETURN key, v.pfd_component AS component;

// name: adjacent
MATCH (v:PfdVertex {pfd_graph: $graph, id: $vertex}) USING INDEX SEEK v:PfdVertex(pfd_graph, id)
RETURN EXISTS { (v)-[:PFD_EDGE]-(w:PfdVertex {id: $other}) WHERE w <> v } AS found;

// name: factor_sizes
MATCH (:PfdComponent {graph: $graph, row: $component})
RETURN COLLECT {
  MATCH (f:PfdFactor {graph: $graph, component: $component}) WHERE f.row IS NOT NULL
  RETURN f.vertices ORDER BY f.factor
} AS sizes;
