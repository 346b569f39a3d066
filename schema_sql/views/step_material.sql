-- A row for each material of a part, however the file states it. owner is what it is stated for.
CREATE VIEW step_material AS
SELECT m._id, m._model, m.part, m.name, m.description, m.density,
  coalesce(
    m.unit_text,
    (SELECT name FROM step_named_unit WHERE _id = m.unit)
      || coalesce((SELECT ' ' || name || '^-3' FROM step_named_unit WHERE _id = m.per_cube_of), ''),
    (SELECT name FROM step_derived_unit WHERE _id = m.unit)) AS density_unit,
  m.occurrence, m.occurrence_path, m.owner
FROM step_material_row m;
