-- Format 2: how grave each finding is, whether a model is sound, what its parts measure, and seals
-- that cover other files and are signed. No stored row changes, so every hash of format 1 still
-- holds. What format 1 stored was never ranked, and keeps NULL in the new columns.

ALTER TABLE step_finding ADD COLUMN severity /* error, warning or note; NULL until ranked */ TEXT;
ALTER TABLE step_finding ADD COLUMN part /* the title of the part that it is about */ TEXT;

ALTER TABLE step_model ADD COLUMN sound /* 1 or 0; NULL until its findings are ranked */ INTEGER;

-- In the seal's hash, these have their lines after that of waivers_sha256, unless they are NULL.
ALTER TABLE step_seal ADD COLUMN sound /* NULL in a seal of format 1 */ INTEGER;
ALTER TABLE step_seal ADD COLUMN measures_sha256 /* NULL in a seal of format 1 */ TEXT;
ALTER TABLE step_seal ADD COLUMN parts_sha256 /* NULL unless sealed with its parts */ TEXT;
ALTER TABLE step_seal ADD COLUMN attachments_sha256 /* NULL if it has none */ TEXT;

CREATE TABLE step_bound_part (
  -- Which model a reference to another file stands for, in a model that is sealed with its parts.
  model INTEGER NOT NULL REFERENCES step_seal,
  position INTEGER NOT NULL,      -- from 0
  referrer_sha256 TEXT NOT NULL,  -- step_model.sha256 of the model that refers, at any depth
  stub INTEGER NOT NULL,          -- the number, in that file, of the part that stands in
  reference TEXT NOT NULL,        -- the path by which it refers
  original_sha256 TEXT NOT NULL,  -- step_model.sha256 of the model meant
  seal_sha256 TEXT NOT NULL,      -- its seal; empty where files refer to each other in a ring
  PRIMARY KEY (model, position)
);

CREATE TABLE step_attachment (
  -- Another file that a seal covers, such as a drawing.
  model INTEGER NOT NULL REFERENCES step_seal,
  position INTEGER NOT NULL,  -- from 0
  name TEXT NOT NULL,
  size INTEGER NOT NULL,
  sha256 TEXT NOT NULL,
  PRIMARY KEY (model, position)
);

CREATE TABLE step_attachment_piece (
  -- An attachment's bytes: join its pieces in order, and give them to zstd -d.
  sha256 TEXT NOT NULL,
  piece INTEGER NOT NULL,  -- from 0
  zstd BLOB NOT NULL,
  PRIMARY KEY (sha256, piece)
);

CREATE TABLE step_signature (
  model INTEGER NOT NULL REFERENCES step_seal,
  position INTEGER NOT NULL,  -- from 0
  statement TEXT NOT NULL,    -- what was signed: it names the seal and the log's last entry
  cms BLOB NOT NULL,          -- a detached signature of it (RFC 5652), in DER
  sha256 TEXT NOT NULL,       -- of cms
  PRIMARY KEY (model, position)
);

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

CREATE TABLE step_folder (
  -- Where an imported file lay, so that the files which it refers to are found by their paths.
  model INTEGER PRIMARY KEY REFERENCES step_model,
  folder TEXT NOT NULL,  -- an absolute path; a zip file with several models counts as a folder
  -- The members of that zip file which were stored already: a line of SHA-256, tab and path each.
  known_files TEXT NOT NULL DEFAULT ''
);

-- The tables from here on are worked out from a model's original, and stand behind the views whose
-- names lack `_row`. `n` counts a model's rows from 0, and a column such as `part_n` holds an `n`
-- of step_part_row.

CREATE TABLE step_part_row (
  _model INTEGER NOT NULL REFERENCES step_model,
  n INTEGER NOT NULL,
  _id INTEGER,                  -- NULL for a part that only the REFERENCE section names
  number INTEGER NOT NULL,      -- in the file
  id TEXT NOT NULL,
  name TEXT NOT NULL,
  version TEXT NOT NULL,
  root INTEGER,                 -- its place among the roots, from 0; NULL if it is none
  bodies INTEGER NOT NULL,      -- its own
  fingerprint INTEGER NOT NULL, -- of its shape
  PRIMARY KEY (_model, n)
) WITHOUT ROWID;

CREATE TABLE step_assembly_row (
  _model INTEGER NOT NULL REFERENCES step_model,
  n INTEGER NOT NULL,
  _id INTEGER NOT NULL,
  parent INTEGER,
  child INTEGER,
  parent_n INTEGER NOT NULL,
  child_n INTEGER NOT NULL,
  id TEXT NOT NULL,
  name TEXT NOT NULL,
  designator TEXT,
  quantity,
  step TEXT NOT NULL,              -- what a path calls it
  closes_a_cycle INTEGER NOT NULL,
  -- The child's origin in millimetres, then its x, y and z axes, in the parent's frame.
  x REAL, y REAL, z REAL,
  xx REAL, xy REAL, xz REAL,
  yx REAL, yy REAL, yz REAL,
  zx REAL, zy REAL, zz REAL,
  PRIMARY KEY (_model, n)
) WITHOUT ROWID;
CREATE INDEX step_assembly_by_id ON step_assembly_row (_id);
CREATE INDEX step_assembly_by_parent ON step_assembly_row (parent);
CREATE INDEX step_assembly_by_child ON step_assembly_row (child);

CREATE TABLE step_bom_row (
  _model INTEGER NOT NULL REFERENCES step_model,
  n INTEGER NOT NULL,
  part_n INTEGER NOT NULL,
  quantity,
  note TEXT,
  PRIMARY KEY (_model, n)
) WITHOUT ROWID;

CREATE TABLE step_external_file_row (
  _model INTEGER NOT NULL REFERENCES step_model,
  n INTEGER NOT NULL,
  _id INTEGER NOT NULL,
  part_n INTEGER,
  file TEXT NOT NULL,
  location TEXT,
  anchor TEXT,
  is_definition INTEGER NOT NULL,  -- 0 if the file may be a mere attachment
  PRIMARY KEY (_model, n)
) WITHOUT ROWID;

CREATE TABLE step_unresolved_row (
  _model INTEGER NOT NULL REFERENCES step_model,
  n INTEGER NOT NULL,
  _id INTEGER NOT NULL,
  part_n INTEGER,
  code TEXT NOT NULL,
  message TEXT NOT NULL,
  PRIMARY KEY (_model, n)
) WITHOUT ROWID;

-- Colours, properties and materials, with the part and the use that each belongs to. The views of
-- the same names without `_row` show them. All references are `_id`s.

CREATE TABLE step_colour_row (
  _model INTEGER NOT NULL REFERENCES step_model,
  n INTEGER NOT NULL,
  _id INTEGER NOT NULL,  -- the styled_item
  part INTEGER,
  occurrence INTEGER,
  occurrence_path TEXT,  -- JSON; NULL unless it has several uses
  context INTEGER,
  item INTEGER,
  applies_to TEXT NOT NULL,
  name TEXT,
  red, green, blue, transparency,
  PRIMARY KEY (_model, n)
) WITHOUT ROWID;
CREATE INDEX step_colour_by_item ON step_colour_row (item);
CREATE INDEX step_colour_by_part ON step_colour_row (part);

CREATE TABLE step_property_row (
  _model INTEGER NOT NULL REFERENCES step_model,
  n INTEGER NOT NULL,
  _id INTEGER NOT NULL,  -- the property_definition
  part INTEGER,
  occurrence INTEGER,
  occurrence_path TEXT,
  representation INTEGER NOT NULL,
  material INTEGER,      -- the item, if any, whose name is that of a material
  PRIMARY KEY (_model, n)
) WITHOUT ROWID;
CREATE INDEX step_property_by_id ON step_property_row (_id);
CREATE INDEX step_property_by_part ON step_property_row (part);

CREATE TABLE step_material_row (
  _model INTEGER NOT NULL REFERENCES step_model,
  n INTEGER NOT NULL,
  _id INTEGER NOT NULL,  -- what states it
  part INTEGER,
  occurrence INTEGER,
  occurrence_path TEXT,
  owner INTEGER,
  name TEXT,
  description TEXT,
  density,
  unit INTEGER,
  per_cube_of INTEGER,   -- a length unit, where `unit` is only that of mass
  unit_text TEXT,        -- where the file has the density as a text
  PRIMARY KEY (_model, n)
) WITHOUT ROWID;
CREATE INDEX step_material_by_part ON step_material_row (part);

-- Tolerances, dimensions, datums and saved views. `text` reads as on a drawing. `items` counts an
-- element's rows in step_pmi_item_row, and is NULL if they were too many to follow.

CREATE TABLE step_tolerance_row (
  _model INTEGER NOT NULL REFERENCES step_model,
  n INTEGER NOT NULL,
  _id INTEGER NOT NULL,  -- the geometric_tolerance
  part INTEGER,
  text TEXT,
  items INTEGER,
  type TEXT NOT NULL,
  value REAL,
  unit TEXT,
  zone TEXT,
  modifiers TEXT,        -- JSON
  datums TEXT,           -- as A|B(M)|C-D
  maximum REAL,
  displacement REAL,     -- of an unequally disposed profile
  projected REAL,
  per_unit TEXT,
  extent TEXT,
  frame INTEGER NOT NULL,  -- the top line of its frame, which may be itself
  line INTEGER NOT NULL,   -- in that frame, from 1
  datum_ids TEXT,          -- JSON: the datums that it names
  PRIMARY KEY (_model, n)
) WITHOUT ROWID;
CREATE INDEX step_tolerance_by_id ON step_tolerance_row (_id);

CREATE TABLE step_dimension_row (
  _model INTEGER NOT NULL REFERENCES step_model,
  n INTEGER NOT NULL,
  _id INTEGER NOT NULL,  -- the dimensional_size or dimensional_location
  part INTEGER,
  text TEXT,
  items INTEGER,
  type TEXT NOT NULL,
  value REAL,
  unit TEXT,
  lower REAL,            -- a signed deviation, as upper is
  upper REAL,
  minimum REAL,          -- a limit that the file states, as maximum is
  maximum REAL,
  fit TEXT,
  modifiers TEXT,        -- JSON
  PRIMARY KEY (_model, n)
) WITHOUT ROWID;
CREATE INDEX step_dimension_by_id ON step_dimension_row (_id);

CREATE TABLE step_datum_row (
  _model INTEGER NOT NULL REFERENCES step_model,
  n INTEGER NOT NULL,
  _id INTEGER NOT NULL,  -- the datum or datum_target
  part INTEGER,
  text TEXT,
  items INTEGER,
  label TEXT NOT NULL,
  is_target INTEGER NOT NULL,
  shape TEXT,
  datum INTEGER,         -- a target's datum, and a datum itself
  feature INTEGER,       -- a datum's datum_feature
  PRIMARY KEY (_model, n)
) WITHOUT ROWID;
CREATE INDEX step_datum_by_id ON step_datum_row (_id);

CREATE TABLE step_pmi_item_row (
  _model INTEGER NOT NULL REFERENCES step_model,
  n INTEGER NOT NULL,
  part INTEGER,
  pmi INTEGER NOT NULL,   -- a tolerance, a dimension, a datum or a target
  item INTEGER NOT NULL,  -- a face, an edge or other geometry that it applies to
  PRIMARY KEY (_model, n)
) WITHOUT ROWID;
CREATE INDEX step_pmi_item_by_pmi ON step_pmi_item_row (pmi);
CREATE INDEX step_pmi_item_by_item ON step_pmi_item_row (item);

CREATE TABLE step_saved_view_row (
  _model INTEGER NOT NULL REFERENCES step_model,
  n INTEGER NOT NULL,
  _id INTEGER NOT NULL,  -- the draughting_model
  part INTEGER,
  name TEXT,
  annotations INTEGER,   -- how many it shows
  camera INTEGER NOT NULL,
  PRIMARY KEY (_model, n)
) WITHOUT ROWID;
