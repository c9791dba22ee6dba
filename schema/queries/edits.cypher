// The edits that turn the graph into the nearest product found, or mend its lattice
MATCH (e:PfdEdit {graph: $graph}) WHERE e.row IS NOT NULL
RETURN e.component AS component, e.op AS op, e.source AS source, e.target AS target,
  e.coordinates AS coordinates
ORDER BY e.row
