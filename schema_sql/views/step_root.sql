-- What each model is a model of: the parts that are in no assembly. Products that only name a
-- material or a document are left out.
CREATE VIEW step_root AS
SELECT _id, _model, id, name, version FROM step_part_row WHERE root NOTNULL;
