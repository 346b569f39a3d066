-- The files that a model refers to: a row for each file and each part that it describes. A file
-- is tied to a part by a document reference, by the part's own list, or through the part's shape.
-- needs: document_file(id, name)
-- needs: applied_external_identification_assignment(assigned_id, source)
-- needs: external_source(source_id)
-- needs: applied_document_reference(items)
-- needs: property_definition_representation(definition, used_representation)
-- needs: property_definition(definition)
-- needs: product_definition()
CREATE VIEW step_external_file AS
SELECT f._id, f._model, d._id AS part,
  coalesce(nullif(trim(a.assigned_id), ''), nullif(trim(f.id), ''), f.name) AS file,
  (SELECT nullif(source_id, '') FROM external_source WHERE _id = a.source) AS location
FROM document_file f
LEFT JOIN applied_external_identification_assignment a ON a._id = (
  SELECT source FROM step_ref
  WHERE target = f._id AND entity = 'applied_external_identification_assignment')
LEFT JOIN product_definition d ON d._id IN (
  SELECT each.value
  FROM step_ref r CROSS JOIN applied_document_reference reference ON reference._id = r.source
  CROSS JOIN json_each(iif(json_valid(reference.items), reference.items, NULL)) each
  WHERE r.target = f._id
  UNION ALL
  SELECT source FROM step_ref WHERE target = f._id AND attribute = 'documentation_ids'
  UNION ALL
  SELECT shape.definition
  FROM step_ref property CROSS JOIN step_ref use ON use.target = property.source
  CROSS JOIN property_definition_representation external ON external._id = use.source
  CROSS JOIN step_ref other_use ON other_use.target = external.used_representation
  CROSS JOIN property_definition_representation internal ON internal._id = other_use.source
  CROSS JOIN property_definition shape ON shape._id = internal.definition
  WHERE property.target = f._id AND property.entity = 'property_definition');
