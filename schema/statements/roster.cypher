// The roster lies on the graph's PfdChanges node, which every release deletes with the graph.

// name: read
MATCH (c:PfdChanges {graph: $graph})
RETURN c.roster AS roster;

// name: write
MERGE (c:PfdChanges {graph: $graph})
SET c.roster = $roster;
