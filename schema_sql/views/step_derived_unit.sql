-- Each unit that is a product of powers of named ones, with a name such as 'kilogram metre^-3'.
-- needs: derived_unit(elements)
-- needs: derived_unit_element(unit, exponent)
CREATE VIEW step_derived_unit AS
SELECT d._id, d._model,
  (SELECT group_concat(
     u.name || CASE e.exponent WHEN 1 THEN '' ELSE printf('^%g', e.exponent) END, ' ')
   FROM json_each(iif(json_valid(d.elements), d.elements, NULL)) each
   CROSS JOIN derived_unit_element e ON e._id = each.value
   CROSS JOIN step_named_unit u ON u._id = e.unit) AS name
FROM derived_unit d;
