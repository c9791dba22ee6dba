// Every statement of a migration can run twice, so one that was cut off is simply run again.
CREATE CONSTRAINT pfd_schema IF NOT EXISTS FOR (s:PfdSchema) REQUIRE s.name IS UNIQUE;
CREATE CONSTRAINT pfd_graph IF NOT EXISTS FOR (g:PfdGraph) REQUIRE g.name IS UNIQUE;
CREATE CONSTRAINT pfd_lock IF NOT EXISTS FOR (l:PfdLock) REQUIRE l.graph IS UNIQUE;
CREATE CONSTRAINT pfd_vertex IF NOT EXISTS FOR (v:PfdVertex) REQUIRE (v.pfd_graph, v.id) IS UNIQUE;
CREATE INDEX pfd_coordinates IF NOT EXISTS
FOR (v:PfdVertex) ON (v.pfd_graph, v.pfd_component, v.pfd_coordinates);
CREATE INDEX pfd_fiber IF NOT EXISTS FOR ()-[r:PFD_EDGE]-() ON (r.pfd_fiber);
CREATE INDEX pfd_run IF NOT EXISTS FOR (n:PfdRun) ON (n.graph);
CREATE INDEX pfd_component IF NOT EXISTS FOR (n:PfdComponent) ON (n.graph, n.row);
CREATE INDEX pfd_factor IF NOT EXISTS FOR (n:PfdFactor) ON (n.graph, n.row);
CREATE INDEX pfd_factor_edges IF NOT EXISTS FOR (n:PfdFactorEdges) ON (n.graph, n.row);
CREATE INDEX pfd_edit IF NOT EXISTS FOR (n:PfdEdit) ON (n.graph, n.row);
CREATE INDEX pfd_region IF NOT EXISTS FOR (n:PfdRegion) ON (n.graph, n.row);
