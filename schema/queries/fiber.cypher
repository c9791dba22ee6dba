// The fiber of a factor through a vertex
MATCH (v:PfdVertex {pfd_graph: $graph, id: $vertex}) USING INDEX SEEK v:PfdVertex(pfd_graph, id)
CALL (v) {
  // Hold the other coordinates, and let this one run through the factor.
  MATCH (chunk:PfdFactorEdges {graph: $graph, component: v.pfd_component, factor: $factor})
  WHERE chunk.row IS NOT NULL
  UNWIND chunk.sources + chunk.targets AS x
  WITH DISTINCT v.pfd_component AS c,
    v.pfd_coordinates[..$factor] + x + v.pfd_coordinates[$factor + 1..] AS at
  MATCH (u:PfdVertex {pfd_graph: $graph, pfd_component: c, pfd_coordinates: at})
  USING INDEX SEEK u:PfdVertex(pfd_graph, pfd_component, pfd_coordinates)
  RETURN u, u.pfd_fibers[$factor] AS fiber
  UNION
  // A lattice has no factors, and its fibers may wind round a twisted torus.
  WITH v WHERE v.pfd_region IS NOT NULL AND v.pfd_coordinates IS NOT NULL
  MATCH (u:PfdVertex {pfd_graph: $graph}) USING INDEX SEEK u:PfdVertex(pfd_graph, id)
  WHERE u.id IS NOT NULL AND u.pfd_fibers[$factor] = v.pfd_fibers[$factor]
  RETURN u, u.pfd_fibers[$factor] AS fiber
  UNION
  // The approximate method gives no coordinates, so follow the label on the edges.
  MATCH (v) WHERE v.pfd_coordinates IS NULL
  MATCH (v)-[own:PFD_EDGE]-(w:PfdVertex) WHERE own.pfd_color = $factor
  WITH DISTINCT own.pfd_fiber AS fiber
  MATCH (x)-[r:PFD_EDGE {pfd_fiber: fiber}]->(y) USING INDEX SEEK r:PFD_EDGE(pfd_fiber)
  UNWIND [x, y] AS u
  WITH u, fiber WHERE u.pfd_graph = $graph
  RETURN u, fiber
}
RETURN u.id AS vertex, u.pfd_coordinates AS coordinates, fiber
ORDER BY coordinates, vertex
