// A factor as a graph: its edges, between coordinates
MATCH (chunk:PfdFactorEdges {graph: $graph, component: $component, factor: $factor})
WHERE chunk.row IS NOT NULL
UNWIND range(0, size(chunk.sources) - 1) AS i
RETURN chunk.sources[i] AS source, chunk.targets[i] AS target
ORDER BY source, target
