-- What each model is a model of: the parts that are in no assembly. Products that only name a
-- material or a document are left out.
-- needs: product_related_product_category(name)
-- needs: make_from_usage_option(related_product_definition)
CREATE VIEW step_root AS
SELECT p._id, p._model, p.id, p.name, p.version
FROM step_part p
WHERE NOT EXISTS (
    SELECT 1 FROM step_ref r CROSS JOIN step_assembly a ON a._id = r.source
    WHERE r.target = p._id AND a.child = p._id)
  AND NOT EXISTS (
    SELECT 1 FROM step_ref occurrence CROSS JOIN step_ref r ON r.target = occurrence.source
    CROSS JOIN step_assembly a ON a._id = r.source
    WHERE occurrence.target = p._id AND occurrence.entity = 'product_definition_occurrence'
      AND a.child = p._id)
  AND NOT EXISTS (
    SELECT 1 FROM step_ref r CROSS JOIN make_from_usage_option m ON m._id = r.source
    WHERE r.target = p._id AND m.related_product_definition = p._id)
  AND NOT EXISTS (
    SELECT 1 FROM step_ref r CROSS JOIN product_related_product_category c ON c._id = r.source
    WHERE r.target = p.product AND lower(c.name) IN ('document', 'raw material'));
