// The edits, factors and faults that the last run to change the result found new or gone
MATCH (c:PfdChanges {graph: $graph})
CALL (c) {
  UNWIND range(0, size(c.edit_ops) - 1) AS i
  RETURN i, c.edit_changes[i] AS change, 'edit' AS kind, c.edit_components[i] AS component,
    c.edit_ops[i] AS op, c.edit_sources[i] AS source,
    CASE WHEN c.edit_ops[i] ENDS WITH 'edge' THEN c.edit_targets[i] END AS target, null AS factor
  UNION ALL
  UNWIND range(0, size(c.factor_names) - 1) AS i
  RETURN i, c.factor_changes[i] AS change, 'factor' AS kind, c.factor_components[i] AS component,
    null AS op, null AS source, null AS target, c.factor_names[i] AS factor
  UNION ALL
  UNWIND range(0, size(coalesce(c.fault_kinds, [])) - 1) AS i  // format 2 has none
  RETURN i, c.fault_changes[i] AS change, 'fault' AS kind,
    c.fault_components[i] AS component,
    c.fault_kinds[i] AS op, c.fault_sources[i] AS source,
    CASE WHEN c.fault_kinds[i] ENDS WITH 'link' THEN c.fault_targets[i] END AS target,
    null AS factor
}
RETURN c.run AS run, change, kind, component, op, source, target, factor
ORDER BY kind, i
