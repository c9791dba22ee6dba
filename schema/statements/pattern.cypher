// PFD_PATTERN stands for a user's pattern from a to b, and PFD_R for its r, or for null.

// name: step
// Stands for MATCH (NEAR)-[LINK:PFD_EDGE]-(FAR:PfdVertex), where NEAR is known. A path is followed
// from either end, and the union counts it once if the pattern fits it both ways. IS_WANTED gives
// each link a direction where the statement asks for one.
WITH *, NEAR AS pfd_near
CALL (pfd_near) {
  WITH pfd_near AS a
  MATCH pfd_path = PFD_PATTERN WHERE b:PfdVertex AND elementId(a) IS_WANTED elementId(b)
  RETURN b AS FAR, PFD_R AS LINK, relationships(pfd_path) AS pfd_steps
  UNION
  WITH pfd_near AS b
  MATCH pfd_path = PFD_PATTERN WHERE a:PfdVertex AND elementId(b) IS_WANTED elementId(a)
  RETURN a AS FAR, PFD_R AS LINK, reverse(relationships(pfd_path)) AS pfd_steps
  OR_ITSELF
}
MATCH (FAR:PfdVertex);

// name: itself
// The step of length 0 in *0..1.
UNION RETURN pfd_near AS FAR, null AS LINK, [] AS pfd_steps;

// name: fiber
// Stands for the look-up of the relationships that have one fiber label, with their ends.
MATCH ()-[r:PFD_EDGE {pfd_fiber: LABEL}]->() USING INDEX SEEK r:PFD_EDGE(pfd_fiber)
CALL (r) {
  MATCH PFD_PATTERN WHERE a:PfdVertex AND b:PfdVertex
  RETURN DISTINCT CASE WHEN elementId(a) < elementId(b) THEN a ELSE b END AS NEAR,
    CASE WHEN elementId(a) < elementId(b) THEN b ELSE a END AS FAR
}
WITH *;

// name: no_fiber
// The same for a pattern without r, where no relationship has labels.
CALL () { UNWIND [] AS nothing RETURN nothing AS NEAR, nothing AS FAR }
WITH *;

// name: check
// It reads nothing, but Neo4j refuses it if the pattern is wrong.
MATCH (v:PfdVertex) WITH v LIMIT 0
MATCH (v)-[r:PFD_EDGE]-(w:PfdVertex)
RETURN type(r) AS type;

// name: labelled
// One window of the relationships with labels: $all of it, or those that are no link any more.
MATCH ()-[r:PFD_EDGE {pfd_graph: $graph}]->() USING INDEX SEEK r:PFD_EDGE(pfd_graph)
WITH r SKIP $skip LIMIT $limit
CALL (r) {
  MATCH PFD_PATTERN WHERE a:PfdVertex AND b:PfdVertex AND a <> b
  RETURN count(*) AS paths
}
RETURN count(*) AS count, collect(CASE WHEN $all OR paths = 0 THEN elementId(r) END) AS elements;
