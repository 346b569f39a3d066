-- How many of each leaf part a model holds in all. The quantity is NULL below a cycle.
--
-- The paths to a part can be exponentially many, and a recursive query may not aggregate. So each
-- row of `wave` is one round of a topological sort, with the parts reached so far as a JSON array
-- of [part, quantity, links followed to it, links to it in all]. A part whose links have all been
-- followed has its total, and passes it down in the next round. None on a cycle gets that far.
CREATE VIEW step_bom AS
WITH RECURSIVE
  link AS (SELECT parent, child FROM step_assembly),
  top AS (
    SELECT _id FROM step_root
    UNION SELECT parent FROM link WHERE parent NOT IN (SELECT child FROM link)),
  wave(parts) AS (
    SELECT json_group_array(json_array(_id, 1, 0, 0)) FROM top
    UNION ALL
    SELECT (
      SELECT json_group_array(json_array(part, quantity, followed, links))
      FROM (
        SELECT part, sum(followed) AS followed,
          coalesce(max(links), (
            SELECT count(*) FROM step_assembly
            WHERE child = part AND _id IN (
              SELECT source FROM step_ref WHERE target = part
              UNION ALL
              SELECT r.source FROM step_ref o CROSS JOIN step_ref r ON r.target = o.source
              WHERE o.target = part AND o.entity = 'product_definition_occurrence'))) AS links,
          CASE WHEN count(quantity) = count(*) AND abs(total(quantity)) < 1e300
            THEN total(quantity) END AS quantity
        FROM (
          SELECT json_extract(value, '$[0]') AS part, json_extract(value, '$[1]') AS quantity,
            json_extract(value, '$[2]') AS followed, json_extract(value, '$[3]') AS links
          FROM json_each(wave.parts) WHERE followed < links
          UNION ALL
          SELECT a.child, a.quantity * json_extract(value, '$[1]'), 1, NULL
          FROM json_each(wave.parts)
          CROSS JOIN step_ref r ON r.target = json_extract(value, '$[0]')
          CROSS JOIN step_assembly a ON a._id = r.source AND a.parent = r.target
          WHERE json_extract(value, '$[2]') = json_extract(value, '$[3]'))
        GROUP BY part))
    FROM wave WHERE EXISTS (
      SELECT 1 FROM json_each(wave.parts)
      WHERE json_extract(value, '$[2]') = json_extract(value, '$[3]'))),
  leaf AS (
    SELECT part, max(quantity) AS quantity
    FROM (
      SELECT json_extract(value, '$[0]') AS part, json_extract(value, '$[1]') AS quantity
      FROM wave, json_each(wave.parts)
      WHERE json_extract(value, '$[2]') = json_extract(value, '$[3]')
      UNION ALL SELECT child, NULL FROM link)
    WHERE part NOT IN (SELECT parent FROM link)
    GROUP BY part)
SELECT p._model, p.id AS product_id, p.name,
  CASE WHEN count(quantity) < count(*) THEN NULL
    WHEN total(quantity) = CAST(total(quantity) AS INTEGER) AND total(quantity) < 1e15
    THEN CAST(total(quantity) AS INTEGER) ELSE total(quantity) END AS quantity,
  p.version
FROM leaf JOIN step_part p ON p._id = leaf.part
GROUP BY p._model, p.id, p.name, p.version;
