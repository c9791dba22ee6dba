// The neighborhood ⟨N[v]⟩ of a vertex
MATCH (v:PfdVertex {pfd_graph: $graph, id: $vertex}) USING INDEX SEEK v:PfdVertex(pfd_graph, id)
MATCH (v)-[:PFD_EDGE*0..1]-(u:PfdVertex)
WITH collect(DISTINCT u) AS members
UNWIND members AS u
RETURN u.id AS vertex, COLLECT {
  MATCH (u)-[:PFD_EDGE]-(x) WHERE x IN members AND x <> u
  RETURN DISTINCT x.id AS neighbor ORDER BY neighbor
} AS neighbors
ORDER BY vertex
