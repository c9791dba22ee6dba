// Format 3 may hold lattices, pinned layouts, and networks whose links are paths of a pattern, all
// of which a reader of format 2 would mistake. What is stored in format 2 is valid in it as it is.
CREATE INDEX pfd_fault IF NOT EXISTS FOR (n:PfdFault) ON (n.graph, n.row);
CREATE INDEX pfd_part IF NOT EXISTS FOR (n:PfdPart) ON (n.graph, n.bundle);
