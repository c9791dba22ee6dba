// name: put
CREATE (:PfdPart {graph: $graph, bundle: $bundle, row: $row, table: $table, data: $data});

// name: get
MATCH (p:PfdPart {graph: $graph, bundle: $bundle}) WHERE p.row = $row
RETURN p.table AS table, p.data AS data LIMIT 1;

// name: prune
MATCH (p:PfdPart {graph: $graph}) WHERE p.bundle IS NOT NULL AND NOT p.bundle IN $kept
WITH p LIMIT $limit / 1000 + 1
DELETE p
RETURN count(*) AS count;
