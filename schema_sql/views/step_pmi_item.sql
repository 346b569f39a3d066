-- A row for each face, edge or other geometry that a tolerance, dimension or datum applies to.
CREATE VIEW step_pmi_item AS
SELECT pmi AS _id, _model, part, pmi, item
FROM step_pmi_item_row;
