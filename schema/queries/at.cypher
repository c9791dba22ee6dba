// The vertex at given coordinates; in a lattice, that of each block
MATCH (v:PfdVertex {pfd_graph: $graph, pfd_component: $component, pfd_coordinates: $coordinates})
USING INDEX SEEK v:PfdVertex(pfd_graph, pfd_component, pfd_coordinates)
RETURN v.id AS vertex, v.pfd_coordinates AS coordinates, v.pfd_fibers AS fibers,
  v.pfd_region AS region
ORDER BY region
