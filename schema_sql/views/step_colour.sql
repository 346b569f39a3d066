-- A row for each colour that a styled item gives to its item. red, green and blue run from 0 to 1.
-- Styles nest in many ways, so this climbs from each colour through whatever styles refer to it,
-- and likewise from the item through shells, solids and representations to its part.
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
