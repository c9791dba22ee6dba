// The vertices that edits touch (nearest), or that have unchecked edges (approximate), worst first
CALL () {
  MATCH (e:PfdEdit {graph: $graph}) WHERE e.row IS NOT NULL
  UNWIND [e.source, e.target] AS vertex
  WITH vertex, e WHERE vertex IS NOT NULL
  RETURN vertex, e.op AS why
  UNION ALL
  MATCH (c:PfdComponent {graph: $graph, row: 0}) WHERE c.distance IS NULL
  MATCH (v:PfdVertex {pfd_graph: $graph}) WHERE v.id IS NOT NULL
  MATCH (v)-[r:PFD_EDGE]-(w:PfdVertex) WHERE r.pfd_checked = false
  RETURN toString(v.id) AS vertex, 'unchecked' AS why
}
WITH vertex, why ORDER BY why
RETURN vertex, count(*) AS times, collect(DISTINCT why) AS why
ORDER BY times DESC, vertex
