// How many relationships have each color; a non-Cartesian one has none
MATCH (v:PfdVertex {pfd_graph: $graph}) WHERE v.id IS NOT NULL
MATCH (v)-[r:PFD_EDGE]->(w:PfdVertex) WHERE w <> v
RETURN v.pfd_component AS component, r.pfd_color AS color, count(*) AS edges
ORDER BY component, color
