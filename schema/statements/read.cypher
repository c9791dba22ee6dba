// name: page
// The next vertices by key, and the edges that leave them, as flat lists in one record: a record
// for each edge would take fifteen times as long.
MATCH (v:PfdVertex {pfd_graph: $graph}) USING INDEX SEEK v:PfdVertex(pfd_graph, id)
WHERE v.id >= $first
WITH v ORDER BY v.pfd_graph, v.id LIMIT $limit
WITH collect(v) AS page
CALL (page) {
  UNWIND range(0, size(page) - 1) AS i
  WITH i, page[i] AS v
  MATCH (v)-[r:PFD_EDGE]->(w:PfdVertex) WHERE w <> v
  RETURN collect(i) AS tails, collect(toString(w.id)) AS heads,
    count(*) - count(r.pfd_checked) AS bare
}
RETURN [v IN page | v.id] AS keys, tails, heads,
  bare + size([v IN page WHERE v.pfd_checked IS NULL]) AS unlabelled;

// name: labelled_page
MATCH (v:PfdVertex {pfd_graph: $graph}) USING INDEX SEEK v:PfdVertex(pfd_graph, id)
WHERE v.id >= $first
WITH v ORDER BY v.pfd_graph, v.id LIMIT $limit
WITH collect(v) AS page
CALL (page) {
  UNWIND range(0, size(page) - 1) AS i
  WITH i, page[i] AS v
  MATCH (v)-[r:PFD_EDGE]->(w:PfdVertex) WHERE w <> v
  RETURN collect(i) AS tails, collect(toString(w.id)) AS heads, collect(r) AS edges
}
RETURN [v IN page | v.id] AS keys, tails, heads,
  {
    component: [v IN page | v.pfd_component],
    coordinates: [v IN page | v.pfd_coordinates],
    fibers: [v IN page | v.pfd_fibers],
    s_class: [v IN page | v.pfd_s_class],
    backbone: [v IN page | v.pfd_backbone],
    checked: [v IN page | v.pfd_checked],
    checked_by: [v IN page | v.pfd_checked_by],
    region: [v IN page | v.pfd_region],
    region_coordinates: [v IN page | v.pfd_region_coordinates]
  } AS vertices,
  {
    color: [r IN edges | r.pfd_color],
    fiber: [r IN edges | r.pfd_fiber],
    checked: [r IN edges | r.pfd_checked],
    checked_by: [r IN edges | r.pfd_checked_by]
  } AS edges;
