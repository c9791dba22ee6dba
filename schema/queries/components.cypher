// The components, each with its number of edits and the witness that it is prime
MATCH (c:PfdComponent {graph: $graph}) WHERE c.row IS NOT NULL
RETURN c.component AS component, c.vertices AS vertices, c.edges AS edges,
  c.distance AS distance, c.witness AS witness
ORDER BY component
