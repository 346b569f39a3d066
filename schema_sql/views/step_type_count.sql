-- How many instances of each type a model has.
CREATE VIEW step_type_count AS
SELECT _model, _type AS type, count(*) AS count FROM step_instance GROUP BY _model, _type;
