-- What the other views of a model's structure leave out, or only assume.
CREATE VIEW step_unresolved AS
SELECT u._id, u._model, p._id AS part, u.code, u.message
FROM step_unresolved_row u
LEFT JOIN step_part_row p ON p._model = u._model AND p.n = u.part_n;
