// All fibers of a factor, with their sizes
MATCH (v:PfdVertex {pfd_graph: $graph, pfd_component: $component}) WHERE v.id IS NOT NULL
// Under the approximate method only edges have fibers.
WITH coalesce(v.pfd_fibers[$factor], head(COLLECT {
  MATCH (v)-[r:PFD_EDGE]-(w:PfdVertex) WHERE r.pfd_color = $factor
  RETURN r.pfd_fiber
})) AS fiber WHERE fiber IS NOT NULL
RETURN fiber, count(*) AS vertices
ORDER BY fiber
