// name: vertices
UNWIND $keys AS key
CREATE (:PfdVertex {pfd_graph: $graph, id: key});

// name: edges
// One seek for each vertex of the batch, not two for each edge.
UNWIND range(0, size($keys) - 1) AS i
MATCH (v:PfdVertex {pfd_graph: $graph, id: $keys[i]}) USING INDEX SEEK v:PfdVertex(pfd_graph, id)
WITH v ORDER BY i
WITH collect(v) AS vertices
UNWIND range(0, size($tails) - 1) AS e
WITH vertices[$tails[e]] AS v, vertices[$heads[e]] AS w
CREATE (v)-[:PFD_EDGE]->(w);

// name: rename
MATCH (v:PfdVertex {pfd_graph: $graph}) USING INDEX SEEK v:PfdVertex(pfd_graph, id)
WHERE v.id IS NOT NULL
WITH v LIMIT $limit
SET v.pfd_graph = $name
RETURN count(*) AS count;

// name: delete_edges
// Apart from the vertices, since one hub can have more edges than a transaction should hold.
MATCH (v:PfdVertex {pfd_graph: $graph}) USING INDEX SEEK v:PfdVertex(pfd_graph, id)
WHERE v.id IS NOT NULL
MATCH (v)-[r:PFD_EDGE]->()
CALL (r) { DELETE r } IN TRANSACTIONS OF $limit ROWS;

// name: delete_vertices
MATCH (v:PfdVertex {pfd_graph: $graph})
CALL (v) { DETACH DELETE v } IN TRANSACTIONS OF $limit ROWS;
