-- Format 2: how grave each finding is, whether a model is sound, and what its parts measure. No
-- stored row changes, so every hash of format 1 still holds. What format 1 stored was never ranked,
-- and keeps NULL in the new columns.

ALTER TABLE step_finding ADD COLUMN severity /* error, warning or note; NULL until ranked */ TEXT;
ALTER TABLE step_finding ADD COLUMN part /* the title of the part that it is about */ TEXT;

ALTER TABLE step_model ADD COLUMN sound /* 1 or 0; NULL until its findings are ranked */ INTEGER;

-- In the seal's hash, these have their lines after that of waivers_sha256, unless they are NULL.
ALTER TABLE step_seal ADD COLUMN sound /* NULL in a seal of format 1 */ INTEGER;
ALTER TABLE step_seal ADD COLUMN measures_sha256 /* NULL in a seal of format 1 */ TEXT;

CREATE TABLE step_measure_row (
  -- What a part or an assembly measures, in millimetres. NULL is what could not be measured.
  model INTEGER NOT NULL REFERENCES step_model,
  place INTEGER NOT NULL,     -- of its product_definition among the file's instances, from 0
  instance INTEGER NOT NULL,  -- the number in the file
  product_id TEXT NOT NULL,
  name TEXT NOT NULL,
  is_root INTEGER NOT NULL,
  solids INTEGER,
  volume REAL,
  area REAL,
  centroid TEXT,              -- JSON: [x, y, z]
  box TEXT,                   -- JSON: three minima, three maxima
  stated TEXT NOT NULL,       -- JSON: what the file states, beside what was computed
  not_measured TEXT,          -- why a value is missing
  PRIMARY KEY (model, place)
);

CREATE VIEW step_measure AS
SELECT m.first_id + r.place AS _id, r.model AS _model, m.first_id + r.place AS part,
       r.product_id, r.name, r.is_root, r.solids, r.volume, r.area, r.centroid, r.box, r.stated,
       r.not_measured
FROM step_measure_row r JOIN step_model m ON m.id = r.model;
