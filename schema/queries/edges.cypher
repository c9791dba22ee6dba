// The edges of one color: those along that factor
MATCH (v:PfdVertex {pfd_graph: $graph, pfd_component: $component}) WHERE v.id IS NOT NULL
MATCH (v)-[r:PFD_EDGE]->(w:PfdVertex) WHERE r.pfd_color = $color
RETURN v.id AS source, w.id AS target, r.pfd_fiber AS fiber
ORDER BY fiber, source, target
