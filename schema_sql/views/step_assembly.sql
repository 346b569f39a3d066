-- A row for each direct use of one part in another. parent and child are _ids of step_part.
-- From its second edition, AP242 may put a product_definition_occurrence before the child.
-- needs: assembly_component_usage(id, name, relating_product_definition, related_product_definition)
-- needs: assembly_component_usage(reference_designator)
-- needs: next_assembly_usage_occurrence()
-- needs: quantified_assembly_component_usage(quantity)
-- needs: specified_higher_usage_occurrence()
-- needs: promissory_usage_occurrence()
-- needs: product_definition_occurrence(definition, quantity)
-- needs: measure_with_unit(value_component)
-- needs: product(id, name)
-- needs: product_definition_formation(of_product)
-- needs: product_definition(formation)
CREATE VIEW step_assembly AS
SELECT u._id, u._model,
  parent._id AS parent, parent_product.id AS parent_id, parent_product.name AS parent_name,
  child._id AS child, child_product.id AS child_id, child_product.name AS child_name,
  u.id AS occurrence_id, u.name AS occurrence_name, u.reference_designator,
  CASE WHEN coalesce(q.quantity, o.quantity) IS NULL THEN 1 ELSE (
    SELECT value_component FROM measure_with_unit
    WHERE _id = coalesce(q.quantity, o.quantity) AND typeof(value_component) IN ('integer', 'real'))
  END AS quantity
FROM assembly_component_usage u
LEFT JOIN quantified_assembly_component_usage q ON q._id = u._id
LEFT JOIN product_definition_occurrence o ON o._id = u.related_product_definition
CROSS JOIN product_definition parent ON parent._id = u.relating_product_definition
CROSS JOIN product_definition_formation parent_version ON parent_version._id = parent.formation
CROSS JOIN product parent_product ON parent_product._id = parent_version.of_product
CROSS JOIN product_definition child
  ON child._id = coalesce(o.definition, u.related_product_definition)
CROSS JOIN product_definition_formation child_version ON child_version._id = child.formation
CROSS JOIN product child_product ON child_product._id = child_version.of_product
WHERE EXISTS (SELECT 1 FROM next_assembly_usage_occurrence WHERE _id = u._id)
  OR (q._id IS NOT NULL
      AND NOT EXISTS (SELECT 1 FROM specified_higher_usage_occurrence WHERE _id = u._id)
      AND NOT EXISTS (SELECT 1 FROM promissory_usage_occurrence WHERE _id = u._id));
