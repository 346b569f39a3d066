-- A row for each root and each way down from one, with the part's placement in the root's frame.
-- _id is the last step's row of step_assembly, and `occurrences` has those of all the steps.
--
-- SQLite takes no condition into a recursive query, so each model is walked in a subquery of its
-- own, which hands its rows on as JSON. A condition on _model then spares the other models.
CREATE VIEW step_occurrence AS
SELECT json_extract(o.value, '$[0]') AS _id, m.id AS _model,
  json_extract(o.value, '$[1]') AS part, json_extract(o.value, '$[2]') AS path,
  json_extract(o.value, '$[3]') AS level, json_extract(o.value, '$[4]') AS product_id,
  json_extract(o.value, '$[5]') AS name, json_extract(o.value, '$[6]') AS quantity,
  json_extract(o.value, '$[7]') AS bodies, json_extract(o.value, '$[8]') AS x,
  json_extract(o.value, '$[9]') AS y, json_extract(o.value, '$[10]') AS z,
  json_extract(o.value, '$[11]') AS xx, json_extract(o.value, '$[12]') AS xy,
  json_extract(o.value, '$[13]') AS xz, json_extract(o.value, '$[14]') AS yx,
  json_extract(o.value, '$[15]') AS yy, json_extract(o.value, '$[16]') AS yz,
  json_extract(o.value, '$[17]') AS zx, json_extract(o.value, '$[18]') AS zy,
  json_extract(o.value, '$[19]') AS zz, json_extract(o.value, '$[20]') AS occurrences
FROM step_model m CROSS JOIN json_each((
  WITH RECURSIVE way(_id, part, part_n, path, level, quantity, occurrences,
      x, y, z, xx, xy, xz, yx, yy, yz, zx, zy, zz) AS (
    SELECT NULL, _id, n, iif(trim(name) = '', id, name), 0, 1, '',
      0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0
    FROM step_part_row WHERE _model = m.id AND root NOTNULL
    UNION ALL
    SELECT a._id, a.child, a.child_n, w.path || '/' || a.step, w.level + 1,
        w.quantity * a.quantity, w.occurrences || ',' || a._id,
        w.x + w.xx * a.x + w.yx * a.y + w.zx * a.z,
        w.y + w.xy * a.x + w.yy * a.y + w.zy * a.z,
        w.z + w.xz * a.x + w.yz * a.y + w.zz * a.z,
        w.xx * a.xx + w.yx * a.xy + w.zx * a.xz,
        w.xy * a.xx + w.yy * a.xy + w.zy * a.xz,
        w.xz * a.xx + w.yz * a.xy + w.zz * a.xz,
        w.xx * a.yx + w.yx * a.yy + w.zx * a.yz,
        w.xy * a.yx + w.yy * a.yy + w.zy * a.yz,
        w.xz * a.yx + w.yz * a.yy + w.zz * a.yz,
        w.xx * a.zx + w.yx * a.zy + w.zx * a.zz,
        w.xy * a.zx + w.yy * a.zy + w.zy * a.zz,
        w.xz * a.zx + w.yz * a.zy + w.zz * a.zz
    FROM way w CROSS JOIN step_assembly_row a ON a.parent = w.part
    WHERE NOT a.closes_a_cycle)
  SELECT json_group_array(json_array(w._id, part, path, level, p.id, p.name, quantity, p.bodies,
    x, y, z, xx, xy, xz, yx, yy, yz, zx, zy, zz, '[' || substr(occurrences, 2) || ']'))
  FROM way w CROSS JOIN step_part_row p ON p._model = m.id AND p.n = w.part_n)) o;
