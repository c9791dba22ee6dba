// The vertices that no factored subproduct has checked
MATCH (v:PfdVertex {pfd_graph: $graph, pfd_checked: false}) WHERE v.id IS NOT NULL
RETURN v.id AS vertex, v.pfd_component AS component
ORDER BY component, vertex
