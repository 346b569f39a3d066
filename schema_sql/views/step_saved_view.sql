-- A row for each saved view, with the number of annotations that it shows.
CREATE VIEW step_saved_view AS
SELECT _id, _model, part, name, camera, annotations
FROM step_saved_view_row;
