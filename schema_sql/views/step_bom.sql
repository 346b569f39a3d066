-- How many a model holds in all of each leaf part, and of each assembly with a shape of its own.
-- The quantity is NULL below a cycle. `part` is the first of the copies that a row adds up.
CREATE VIEW step_bom AS
SELECT b._model, p.id AS product_id, p.name, b.quantity, p.version, b.note, p._id AS part
FROM step_bom_row b
CROSS JOIN step_part_row p ON p._model = b._model AND p.n = b.part_n;
