// The factors of each component
MATCH (f:PfdFactor {graph: $graph}) WHERE f.row IS NOT NULL
RETURN f.component AS component, f.factor AS factor, f.vertices AS vertices, f.edges AS edges,
  f.name AS name
ORDER BY component, factor
