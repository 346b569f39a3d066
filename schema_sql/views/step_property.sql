-- A row for each value of a property: validation properties, materials, users' own attributes.
-- owner is what the property describes, and part the row of step_part to which that belongs.
-- needs: property_definition(name, description, definition)
-- needs: representation(name, items, context_of_items)
-- needs: shape_representation()
-- needs: representation_item(name)
-- needs: measure_with_unit(value_component, unit_component)
-- needs: descriptive_representation_item(description)
-- needs: value_representation_item(value_component)
-- needs: literal_number(the_value)
-- needs: boolean_literal(the_value)
-- needs: cartesian_point(coordinates)
CREATE VIEW step_property AS
SELECT * FROM (
  SELECT o._id, o._model, o.part,
    p.name AS category,
    -- Exporters name a lone value by its representation, and one of several by its item.
    coalesce(
      CASE WHEN i._id = o.material THEN coalesce(nullif(trim(r.name), ''), 'material name') END,
      CASE WHEN json_array_length(r.items) = 1 THEN nullif(trim(r.name), '') END,
      CASE WHEN i.name LIKE '_% measure' AND p.name LIKE '%validation%'
        THEN substr(i.name, 1, length(i.name) - length(' measure')) END,
      nullif(trim(i.name), ''), nullif(trim(r.name), ''), p.name) AS name,
    coalesce(
      CASE WHEN i._id = o.material THEN i.name END,
      m.value_component,
      (SELECT description FROM descriptive_representation_item WHERE _id = i._id),
      (SELECT value_component FROM value_representation_item WHERE _id = i._id),
      (SELECT the_value FROM literal_number WHERE _id = i._id),
      (SELECT the_value FROM boolean_literal WHERE _id = i._id),
      point.coordinates) AS value,
    coalesce(
      (SELECT name FROM step_named_unit WHERE _id = m.unit_component),
      (SELECT name FROM step_derived_unit WHERE _id = m.unit_component),
      (SELECT length_unit FROM step_unit
       WHERE _id = r.context_of_items AND point._id IS NOT NULL)) AS unit,
    coalesce(replace(p.name, '_', ' ') LIKE '%validation propert%', 0) AS is_validation,
    p.description, p.definition AS owner, i._id AS item, o.occurrence, o.occurrence_path
  FROM step_property_row o
  CROSS JOIN property_definition p ON p._id = o._id
  CROSS JOIN representation r ON r._id = o.representation
  CROSS JOIN json_each(iif(json_valid(r.items), r.items, NULL)) each
  CROSS JOIN representation_item i ON i._id = each.value
  LEFT JOIN measure_with_unit m ON m._id = i._id
  LEFT JOIN cartesian_point point ON point._id = i._id
    AND NOT EXISTS (SELECT 1 FROM shape_representation WHERE _id = r._id))
WHERE value IS NOT NULL;
