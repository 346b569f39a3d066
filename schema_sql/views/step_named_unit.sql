-- Each named unit, with the factor that turns a value in it into SI units: 0.0254 for an inch.
-- The factor is NULL where conversions do not lead to an SI unit.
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
