-- A row for each direct use of one part in another. parent and child are _ids of step_part. x, y
-- and z are the child's origin in the parent's frame, in millimetres; xx, xy and xz are its x axis.
CREATE VIEW step_assembly AS
SELECT a._id, a._model,
  a.parent, p.id AS parent_id, p.name AS parent_name,
  a.child, c.id AS child_id, c.name AS child_name,
  a.id AS occurrence_id, a.name AS occurrence_name, a.designator AS reference_designator,
  a.quantity, a.x, a.y, a.z, a.xx, a.xy, a.xz, a.yx, a.yy, a.yz, a.zx, a.zy, a.zz
FROM step_assembly_row a
CROSS JOIN step_part_row p ON p._model = a._model AND p.n = a.parent_n
CROSS JOIN step_part_row c ON c._model = a._model AND c.n = a.child_n;
