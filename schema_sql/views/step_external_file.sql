-- The files that a model refers to: a row for each file and each part that it describes.
CREATE VIEW step_external_file AS
SELECT f._id, f._model, p._id AS part, f.file, f.location, f.anchor
FROM step_external_file_row f
LEFT JOIN step_part_row p ON p._model = f._model AND p.n = f.part_n;
