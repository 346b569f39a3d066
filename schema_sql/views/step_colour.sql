-- A row for each colour that holds for an item. red, green, blue and transparency run from 0 to 1.
CREATE VIEW step_colour AS
SELECT c._id, c._model, c.part, c.item,
  (SELECT _type FROM step_instance WHERE _id = c.item) AS item_type,
  c.applies_to, c.name, c.red, c.green, c.blue,
  CASE WHEN min(red, green, blue) >= 0 AND max(red, green, blue) <= 1
    THEN printf('#%02x%02x%02x', round(red * 255), round(green * 255), round(blue * 255)) END AS hex,
  c.occurrence, c.transparency, c.occurrence_path, c.context
FROM step_colour_row c;
