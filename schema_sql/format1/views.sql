-- The ready-made views as format 1 has them. A repository of that format is held against these for
-- as long as it is not migrated, so they never change.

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

-- needs: colour_rgb(name, red, green, blue)
-- needs: pre_defined_colour(name)
-- needs: styled_item(item)
-- needs: representation_relationship(rep_1, rep_2)
-- needs: representation_relationship_with_transformation()
-- needs: shape_definition_representation(definition)
-- needs: property_definition(definition)
-- needs: product_definition()
CREATE VIEW step_colour AS
WITH RECURSIVE
  standard(name, red, green, blue) AS (
    VALUES ('black', 0.0, 0.0, 0.0), ('red', 1.0, 0.0, 0.0), ('green', 0.0, 1.0, 0.0),
      ('blue', 0.0, 0.0, 1.0), ('yellow', 1.0, 1.0, 0.0), ('magenta', 1.0, 0.0, 1.0),
      ('cyan', 0.0, 1.0, 1.0), ('white', 1.0, 1.0, 1.0)),
  shade AS (
    SELECT _id, name, red, green, blue FROM colour_rgb
    UNION ALL
    SELECT c._id, c.name, red, green, blue
    FROM pre_defined_colour c LEFT JOIN standard ON standard.name = lower(c.name)),
  bearer(_id, entity, applies_to, name, red, green, blue) AS (
    SELECT r.source, r.entity,
      CASE WHEN r.entity LIKE 'curve%' THEN 'curve' WHEN r.entity LIKE 'point%' THEN 'point'
        WHEN r.entity LIKE 'text%' THEN 'text' WHEN r.entity LIKE 'symbol%' THEN 'symbol'
        ELSE 'surface' END,
      name, red, green, blue
    FROM shade CROSS JOIN step_ref r ON r.target = shade._id
    UNION
    SELECT r.source, r.entity, applies_to, name, red, green, blue
    FROM bearer CROSS JOIN step_ref r ON r.target = bearer._id
    WHERE bearer.entity <> 'styled_item' AND r.entity LIKE '%style%')
SELECT s._id, s._model,
  (WITH RECURSIVE holder(_id) AS (
     SELECT s.item
     UNION
     SELECT CASE WHEN r.entity <> 'representation_relationship' THEN r.source ELSE (
       SELECT iif(rep_1 = r.target, rep_2, rep_1) FROM representation_relationship
       WHERE _id = r.source AND NOT EXISTS (
         SELECT 1 FROM representation_relationship_with_transformation WHERE _id = r.source)) END
     FROM holder CROSS JOIN step_ref r ON r.target = holder._id
     WHERE r.attribute IN ('curve_3d', 'edge_geometry', 'edge_element', 'edge_list', 'bound',
       'bounds', 'face_geometry', 'cfs_faces', 'closed_shell_element', 'outer', 'voids',
       'sbsm_boundary', 'elements', 'items', 'rep_1', 'rep_2'))
   SELECT d._id
   FROM holder CROSS JOIN step_ref r ON r.target = holder._id
   CROSS JOIN shape_definition_representation link ON link._id = r.source
   CROSS JOIN property_definition shape ON shape._id = link.definition
   CROSS JOIN product_definition d ON d._id = shape.definition) AS part,
  s.item, (SELECT _type FROM step_instance WHERE _id = s.item) AS item_type,
  applies_to, bearer.name, red, green, blue,
  CASE WHEN min(red, green, blue) >= 0 AND max(red, green, blue) <= 1
    THEN printf('#%02x%02x%02x', round(red * 255), round(green * 255), round(blue * 255)) END AS hex
FROM bearer CROSS JOIN styled_item s ON s._id = bearer._id
WHERE bearer.entity = 'styled_item';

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

-- needs: named_unit()
-- needs: si_unit(prefix, name)
-- needs: conversion_based_unit(name, conversion_factor)
-- needs: context_dependent_unit(name)
-- needs: measure_with_unit(value_component, unit_component)
CREATE VIEW step_named_unit AS
SELECT u._id, u._model,
  coalesce(
    (SELECT coalesce(prefix, '') || name FROM si_unit WHERE _id = u._id),
    (SELECT lower(name) FROM conversion_based_unit WHERE _id = u._id),
    (SELECT lower(name) FROM context_dependent_unit WHERE _id = u._id)) AS name,
  (WITH RECURSIVE conversion(unit, factor, steps) AS (
     SELECT u._id, 1.0, 0
     UNION ALL
     SELECT m.unit_component, factor * m.value_component, steps + 1
     FROM conversion
     CROSS JOIN conversion_based_unit c ON c._id = conversion.unit
     CROSS JOIN measure_with_unit m ON m._id = c.conversion_factor
     WHERE steps < 32 AND typeof(m.value_component) IN ('integer', 'real'))
   SELECT factor
     * CASE coalesce(si.prefix, '')
         WHEN 'exa' THEN 1e18 WHEN 'peta' THEN 1e15 WHEN 'tera' THEN 1e12 WHEN 'giga' THEN 1e9
         WHEN 'mega' THEN 1e6 WHEN 'kilo' THEN 1e3 WHEN 'hecto' THEN 1e2 WHEN 'deca' THEN 1e1
         WHEN '' THEN 1 WHEN 'deci' THEN 1e-1 WHEN 'centi' THEN 1e-2 WHEN 'milli' THEN 1e-3
         WHEN 'micro' THEN 1e-6 WHEN 'nano' THEN 1e-9 WHEN 'pico' THEN 1e-12
         WHEN 'femto' THEN 1e-15 WHEN 'atto' THEN 1e-18 END
     / CASE si.name WHEN 'gram' THEN 1000 ELSE 1 END
   FROM conversion CROSS JOIN si_unit si ON si._id = conversion.unit) AS factor
FROM named_unit u;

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

CREATE VIEW step_type_count AS
SELECT _model, _type AS type, count(*) AS count FROM step_instance GROUP BY _model, _type;

-- needs: global_unit_assigned_context(context_identifier, units)
-- needs: length_unit()
-- needs: plane_angle_unit()
CREATE VIEW step_unit AS
SELECT c._id, c._model, c.context_identifier AS context,
  length.name AS length_unit, length.factor AS length_factor,
  angle.name AS angle_unit, angle.factor AS angle_factor
FROM global_unit_assigned_context c
LEFT JOIN step_named_unit length ON length._id = (
  SELECT u._id FROM json_each(iif(json_valid(c.units), c.units, NULL)) each
  CROSS JOIN length_unit u ON u._id = each.value)
LEFT JOIN step_named_unit angle ON angle._id = (
  SELECT u._id FROM json_each(iif(json_valid(c.units), c.units, NULL)) each
  CROSS JOIN plane_angle_unit u ON u._id = each.value);
