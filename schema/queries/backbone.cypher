// The backbone: the vertices whose neighborhood lies within no larger one
MATCH (v:PfdVertex {pfd_graph: $graph, pfd_backbone: true}) WHERE v.id IS NOT NULL
RETURN v.id AS vertex, v.pfd_component AS component, v.pfd_coordinates AS coordinates
ORDER BY component, vertex
