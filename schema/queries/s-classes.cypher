// The S-classes: vertices with one closed neighborhood, largest first
MATCH (v:PfdVertex {pfd_graph: $graph}) WHERE v.id IS NOT NULL
WITH v ORDER BY v.id
RETURN v.pfd_s_class AS s_class, count(*) AS size, collect(v.id) AS vertices
ORDER BY size DESC, s_class
