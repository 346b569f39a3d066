-- A row for each datum and each datum target.
CREATE VIEW step_datum AS
SELECT _id, _model, part, label, is_target, shape, text, datum, feature, items
FROM step_datum_row;
