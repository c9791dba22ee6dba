// The edges to add or remove (nearest), or those left unchecked (approximate)
CALL () {
  MATCH (e:PfdEdit {graph: $graph}) WHERE e.row IS NOT NULL AND e.target IS NOT NULL
  RETURN e.source AS source, e.target AS target, e.op AS why
  UNION
  MATCH (c:PfdComponent {graph: $graph, row: 0}) WHERE c.distance IS NULL
  MATCH (v:PfdVertex {pfd_graph: $graph}) WHERE v.id IS NOT NULL
  MATCH (v)-[r:PFD_EDGE]->(w:PfdVertex) WHERE r.pfd_checked = false
  RETURN toString(v.id) AS source, toString(w.id) AS target, 'unchecked' AS why
}
RETURN source, target, why
ORDER BY why, source, target
