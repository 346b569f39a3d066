-- A row for each definition of a version of a product, which is what assemblies are made of.
-- A product that has no definition still gets a row, under its own _id.
-- needs: product(id, name, description)
-- needs: product_definition_formation(id, of_product)
-- needs: product_definition(formation)
CREATE VIEW step_part AS
SELECT d._id, d._model, p.id, p.name, v.id AS version, p.description, p._id AS product
FROM product_definition d
CROSS JOIN product_definition_formation v ON v._id = d.formation
CROSS JOIN product p ON p._id = v.of_product
UNION ALL
SELECT p._id, p._model, p.id, p.name,
  (SELECT max(v.id) FROM step_ref r CROSS JOIN product_definition_formation v ON v._id = r.source
   WHERE r.target = p._id),
  p.description, p._id
FROM product p
WHERE NOT EXISTS (
  SELECT 1 FROM step_ref v CROSS JOIN step_ref d ON d.target = v.source
  WHERE v.target = p._id AND v.attribute = 'of_product' AND d.attribute = 'formation');
