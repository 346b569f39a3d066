-- A row for each line of a tolerance frame. The lines of a composite frame have the same `frame`.
CREATE VIEW step_tolerance AS
SELECT _id, _model, part, type, value, unit, zone, modifiers, datums, text,
  maximum, displacement, projected, per_unit, extent, frame, line, datum_ids, items
FROM step_tolerance_row;
