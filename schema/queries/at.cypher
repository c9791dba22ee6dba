// The vertex at given coordinates
MATCH (v:PfdVertex {pfd_graph: $graph, pfd_component: $component, pfd_coordinates: $coordinates})
USING INDEX SEEK v:PfdVertex(pfd_graph, pfd_component, pfd_coordinates)
RETURN v.id AS vertex, v.pfd_coordinates AS coordinates, v.pfd_fibers AS fibers
