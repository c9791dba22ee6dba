// PfdRow stands for the label of one of the small tables, such as PfdFactor.

// name: create
UNWIND range(0, size($rows) - 1) AS i
CREATE (n:PfdRow)
SET n = $rows[i], n.graph = $graph, n.row = $first + i;

// name: page
MATCH (n:PfdRow {graph: $graph}) WHERE $first <= n.row < $first + $limit
WITH n ORDER BY n.row
RETURN collect(properties(n)) AS rows;

// name: delete
MATCH (n:PfdRow {graph: $graph}) WHERE n.row IS NOT NULL
WITH n LIMIT $limit
DETACH DELETE n
RETURN count(*) AS count;
