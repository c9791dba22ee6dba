// name: survey
// One scan: how many vertices there are, and an example of each fault.
MATCH (v:PfdVertex)
WITH v, v.pfd_graph AS owner, v.id AS key
RETURN count(*) AS vertices,
  count(*) - count(owner) AS unclaimed,
  min(CASE WHEN owner <> $graph THEN owner END) AS other,
  min(CASE WHEN NOT key IS :: INTEGER NOT NULL | STRING NOT NULL THEN elementId(v) END) AS unfit;

// name: node
MATCH (v) WHERE elementId(v) = $element
RETURN properties(v) AS properties;

// name: repeated
MATCH (v:PfdVertex)
WITH toString(v.id) AS key, count(*) AS times WHERE times > 1
RETURN key, times LIMIT 1;

// name: has_edge
RETURN EXISTS { (:PfdVertex)-[:PFD_EDGE]->(:PfdVertex) } AS found;

// name: shares_nodes
RETURN EXISTS { (:PfdVertex:OtherLabel) } AS found;

// name: key_index
CREATE INDEX index_name IF NOT EXISTS FOR (v:PfdVertex) ON (v.pfd_graph, v.id);

// name: coordinates_index
CREATE INDEX index_name IF NOT EXISTS
FOR (v:PfdVertex) ON (v.pfd_graph, v.pfd_component, v.pfd_coordinates);

// name: fiber_index
CREATE INDEX index_name IF NOT EXISTS FOR ()-[r:PFD_EDGE]-() ON (r.pfd_fiber);

// name: drop_index
DROP INDEX index_name IF EXISTS;

// name: claim
// The first SET takes the node's lock, so of two networks that claim at once only one succeeds.
MATCH (v:PfdVertex) WHERE v.pfd_graph IS NULL
CALL (v) {
  SET v.pfd_checked = null
  SET v.pfd_graph = coalesce(v.pfd_graph, $graph)
} IN TRANSACTIONS OF $limit ROWS;

// name: release_edges
// With $all false, only the strays: nodes that have lost their label. No index can find those.
MATCH (v {pfd_graph: $graph}) WHERE $all OR NOT v:PfdVertex
MATCH (v)-[r:PFD_EDGE]-() WHERE NOT $all OR startNode(r) = v OR NOT v:PfdVertex
CALL (r) { SET r += $nulls } IN TRANSACTIONS OF $limit ROWS;

// name: release_vertices
MATCH (v {pfd_graph: $graph}) WHERE $all OR NOT v:PfdVertex
CALL (v) { SET v += $nulls } IN TRANSACTIONS OF $limit ROWS;
