-- A row for each size and each distance. lower and upper are deviations from value.
CREATE VIEW step_dimension AS
SELECT _id, _model, part, type, value, unit, lower, upper, minimum, maximum, fit, modifiers, text,
  items
FROM step_dimension_row;
