-- The length and angle units of each context, with their factors to metres and radians.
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
