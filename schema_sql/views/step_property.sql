-- A row for each value of a property: validation properties, materials, users' own attributes.
-- owner is what the property describes, and part the row of step_part to which that belongs.
-- needs: property_definition_representation(definition, used_representation)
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
-- needs: derived_unit(elements)
-- needs: derived_unit_element(unit, exponent)
-- needs: shape_aspect(of_shape)
-- needs: product_definition()
CREATE VIEW step_property AS
SELECT * FROM (
  SELECT p._id, p._model,
    (SELECT _id FROM product_definition WHERE _id = coalesce(
       (SELECT definition FROM property_definition WHERE _id = coalesce(
          (SELECT of_shape FROM shape_aspect WHERE _id = p.definition), p.definition)),
       p.definition)) AS part,
    p.name AS category,
    -- Exporters name a lone value by its representation, and one of several by its item.
    coalesce(
      CASE WHEN json_array_length(r.items) = 1 THEN nullif(trim(r.name), '') END,
      CASE WHEN i.name LIKE '_% measure' AND p.name LIKE '%validation%'
        THEN substr(i.name, 1, length(i.name) - length(' measure')) END,
      nullif(trim(i.name), ''), nullif(trim(r.name), ''), p.name) AS name,
    coalesce(
      m.value_component,
      (SELECT description FROM descriptive_representation_item WHERE _id = i._id),
      (SELECT value_component FROM value_representation_item WHERE _id = i._id),
      (SELECT the_value FROM literal_number WHERE _id = i._id),
      (SELECT the_value FROM boolean_literal WHERE _id = i._id),
      point.coordinates) AS value,
    coalesce(
      (SELECT name FROM step_named_unit WHERE _id = m.unit_component),
      (SELECT group_concat(
         u.name || CASE e.exponent WHEN 1 THEN '' ELSE printf('^%g', e.exponent) END, ' ')
       FROM derived_unit d
       CROSS JOIN json_each(iif(json_valid(d.elements), d.elements, NULL)) each
       CROSS JOIN derived_unit_element e ON e._id = each.value
       CROSS JOIN step_named_unit u ON u._id = e.unit
       WHERE d._id = m.unit_component),
      (SELECT length_unit FROM step_unit
       WHERE _id = r.context_of_items AND point._id IS NOT NULL)) AS unit,
    coalesce(replace(p.name, '_', ' ') LIKE '%validation propert%', 0) AS is_validation,
    p.description, p.definition AS owner, i._id AS item
  FROM property_definition p
  CROSS JOIN step_ref use ON use.target = p._id
  CROSS JOIN property_definition_representation link
    ON link._id = use.source AND link.definition = p._id
  CROSS JOIN representation r ON r._id = link.used_representation
  CROSS JOIN json_each(iif(json_valid(r.items), r.items, NULL)) each
  CROSS JOIN representation_item i ON i._id = each.value
  LEFT JOIN measure_with_unit m ON m._id = i._id
  LEFT JOIN cartesian_point point ON point._id = i._id
    AND NOT EXISTS (SELECT 1 FROM shape_representation WHERE _id = r._id))
WHERE value IS NOT NULL;
