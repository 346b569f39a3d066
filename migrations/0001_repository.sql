-- Format 1: the repository's own tables. Each entity's table (_product) and view (product) are made
-- from its schema as models arrive. Comments inside a statement stay in the file for its readers.

CREATE TABLE step_schema (
  id INTEGER PRIMARY KEY,
  name TEXT NOT NULL,
  sha256 TEXT NOT NULL,      -- of its one file; of several, of their sorted hashes, a line each
  is_core INTEGER NOT NULL,  -- 1 for the built-in core, 0 for a published schema
  files_checksum TEXT NOT NULL DEFAULT '',       -- of its rows of step_schema_file, and this one
  dictionary_checksum TEXT NOT NULL DEFAULT '',  -- of step_entity, step_supertype, step_attribute
  UNIQUE (sha256, name)
);

CREATE TABLE step_schema_file (
  schema INTEGER NOT NULL REFERENCES step_schema,
  position INTEGER NOT NULL,
  name TEXT NOT NULL,
  zstd BLOB NOT NULL,  -- the EXPRESS file's bytes, as one zstd frame
  PRIMARY KEY (schema, position)
);

CREATE TABLE step_entity (
  schema INTEGER NOT NULL REFERENCES step_schema,
  name TEXT NOT NULL,
  is_abstract INTEGER NOT NULL,
  PRIMARY KEY (schema, name)
) WITHOUT ROWID;

CREATE TABLE step_supertype (
  schema INTEGER NOT NULL REFERENCES step_schema,
  entity TEXT NOT NULL,
  position INTEGER NOT NULL,  -- in SUBTYPE OF, from 0
  supertype TEXT NOT NULL,
  PRIMARY KEY (schema, entity, position)
) WITHOUT ROWID;

CREATE TABLE step_attribute (
  schema INTEGER NOT NULL REFERENCES step_schema,
  entity TEXT NOT NULL,       -- the one that declares it
  position INTEGER NOT NULL,  -- in that declaration, from 0
  name TEXT NOT NULL,
  kind TEXT NOT NULL,         -- explicit, derived or inverse
  type TEXT NOT NULL,         -- as EXPRESS spells it
  is_optional INTEGER NOT NULL,
  redeclares TEXT,            -- entity.attribute
  PRIMARY KEY (schema, entity, position)
) WITHOUT ROWID;

CREATE TABLE step_model (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  name TEXT NOT NULL,
  version INTEGER NOT NULL,
  schema_name TEXT NOT NULL,
  sha256 TEXT NOT NULL UNIQUE,  -- of the original bytes
  instances INTEGER NOT NULL,
  first_id INTEGER NOT NULL,    -- its instances have the _id first_id to last_id, in file order
  last_id INTEGER NOT NULL,
  status TEXT NOT NULL,         -- imported, valid, invalid or sealed
  schema INTEGER NOT NULL REFERENCES step_schema,
  reference_count INTEGER NOT NULL DEFAULT 0,
  unknown_instances INTEGER NOT NULL DEFAULT 0,  -- those with an entity that the schema lacks
  source_name TEXT NOT NULL,    -- the imported file's name, without its folder
  source_size INTEGER NOT NULL,
  encoding TEXT NOT NULL,       -- what its strings were decoded from
  imported_at TEXT NOT NULL,    -- UTC
  -- The header's fields. Lists are JSON arrays.
  description TEXT,
  implementation_level TEXT,
  file_name TEXT,
  time_stamp TEXT,
  author TEXT,
  organization TEXT,
  preprocessor_version TEXT,
  originating_system TEXT,
  authorization TEXT,
  file_schema TEXT,
  UNIQUE (name, version)
);
CREATE INDEX step_model_by_last_id ON step_model (last_id);

CREATE TABLE step_original (
  -- The imported file: join a model's pieces in order, and give them to zstd -d.
  model INTEGER NOT NULL REFERENCES step_model,
  piece INTEGER NOT NULL,  -- from 0
  zstd BLOB NOT NULL,
  PRIMARY KEY (model, piece)
);

CREATE TABLE step_envelope (
  -- All of a file but its instances, as Part 21 text.
  model INTEGER PRIMARY KEY REFERENCES step_model,
  header TEXT NOT NULL,
  anchor_section TEXT NOT NULL,
  reference_section TEXT NOT NULL,
  data_sections TEXT NOT NULL,  -- JSON: [[what follows DATA, number of instances], ...]
  signature_sections TEXT NOT NULL,
  short_names TEXT NOT NULL     -- JSON: the table of short names that the file was read with
);

CREATE TABLE step_type (
  -- Each way in which records have been written under a schema.
  id INTEGER PRIMARY KEY,
  schema INTEGER NOT NULL REFERENCES step_schema,
  name TEXT NOT NULL,  -- what views show as _type
  form TEXT NOT NULL,  -- the parts and their numbers of values: DIRECTION/2, (A/0 B/1)
  UNIQUE (schema, form)
);

CREATE TABLE step_type_entity (
  -- The entities that a type's instances are instances of, supertypes included.
  entity TEXT NOT NULL,
  type INTEGER NOT NULL REFERENCES step_type,
  PRIMARY KEY (entity, type)
) WITHOUT ROWID;

CREATE TABLE step_instance_row (
  _id INTEGER PRIMARY KEY,
  _model INTEGER,  -- step_model.id
  _no INTEGER,     -- the number in the file
  _type INTEGER,   -- step_type.id
  _line INTEGER    -- where its record starts
);

CREATE VIEW step_instance AS
SELECT _id, _model, _no, (SELECT name FROM step_type WHERE id = _type) AS _type, _line
FROM step_instance_row;

CREATE TABLE step_verbatim (
  -- Values that no column holds exactly. An export takes them from here.
  _id INTEGER,
  position INTEGER,  -- among the record's values, from 0
  value TEXT,        -- as Part 21 text
  PRIMARY KEY (_id, position)
) WITHOUT ROWID;

CREATE TABLE step_role (
  id INTEGER PRIMARY KEY,
  entity TEXT NOT NULL,     -- the one that first declares the attribute
  attribute TEXT NOT NULL,  -- where the schema has none, the value's place in the record, from 1
  UNIQUE (entity, attribute)
);

CREATE TABLE step_ref_row (
  target INTEGER,    -- an _id; minus the source if the file does not hold the target
  source INTEGER,
  role INTEGER,      -- step_role.id
  position INTEGER,  -- among the attribute's references, from 0
  PRIMARY KEY (target, source, role, position)
) WITHOUT ROWID;

CREATE VIEW step_ref AS
SELECT source, target,
       (SELECT entity FROM step_role WHERE id = role) AS entity,
       (SELECT attribute FROM step_role WHERE id = role) AS attribute,
       position
FROM step_ref_row;

CREATE TABLE step_finding (
  id INTEGER PRIMARY KEY,
  model INTEGER NOT NULL REFERENCES step_model,
  rule TEXT NOT NULL,
  kind TEXT NOT NULL,    -- syntax, header, entity, attribute, inverse, where, unique or global
  instance INTEGER,      -- the number in the file
  line INTEGER,
  message TEXT NOT NULL,
  outcome TEXT NOT NULL  -- violated or not_evaluated
);
CREATE INDEX step_finding_by_model ON step_finding (model);

CREATE TABLE step_view (
  -- The views that stepdb made from the schemas. Other views are the user's.
  name TEXT PRIMARY KEY,
  checksum TEXT NOT NULL  -- the first 16 digits of the SHA-256 of its SQL
) WITHOUT ROWID;

CREATE TABLE step_seal (
  model INTEGER PRIMARY KEY REFERENCES step_model,
  sealed_at TEXT NOT NULL,        -- UTC
  program TEXT NOT NULL,
  original_sha256 TEXT NOT NULL,
  schema_name TEXT NOT NULL,
  schema_sha256 TEXT NOT NULL,
  schema_is_core INTEGER NOT NULL,
  instances INTEGER NOT NULL,
  unknown_instances INTEGER NOT NULL,
  evaluations INTEGER NOT NULL,   -- how often a rule was applied
  unknown_outcomes INTEGER NOT NULL,
  tables_sha256 TEXT NOT NULL,    -- of its instances as the tables hold them, in canonical form
  findings_sha256 TEXT NOT NULL,
  waivers_sha256 TEXT NOT NULL,
  sha256 TEXT NOT NULL            -- of a line "name: value" for each column above but the first
);

CREATE TABLE step_waiver (
  model INTEGER NOT NULL REFERENCES step_seal,
  position INTEGER NOT NULL,  -- from 0
  rule TEXT NOT NULL,
  instance INTEGER,           -- the number in the file; NULL for all of the rule's findings
  reason TEXT NOT NULL,
  PRIMARY KEY (model, position)
);

CREATE TABLE step_earlier_log (
  -- What other repositories logged about a model that came here in a bag.
  model INTEGER PRIMARY KEY REFERENCES step_model,
  lines TEXT NOT NULL
);

CREATE TABLE step_log (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  time TEXT NOT NULL,      -- UTC
  program TEXT NOT NULL,
  action TEXT NOT NULL,    -- import, validate, seal, remove, rebind, restore, repair or migrate
  model INTEGER,           -- step_model.id, which is never given out twice
  label TEXT NOT NULL,     -- name@version
  summary TEXT NOT NULL,
  facts TEXT NOT NULL,     -- JSON: what this action made true of the model
  previous TEXT NOT NULL,  -- the hash of the entry before; 64 zeros for the first
  hash TEXT NOT NULL       -- SHA-256 of the columns above, joined by tabs, and a line feed
);
CREATE INDEX step_log_by_model ON step_log (model);

CREATE TRIGGER step_log__insert BEFORE INSERT ON step_log
BEGIN SELECT RAISE(ABORT, 'only stepdb writes the log'); END;
CREATE TRIGGER step_log__update BEFORE UPDATE ON step_log
BEGIN SELECT RAISE(ABORT, 'the log is append-only'); END;
CREATE TRIGGER step_log__delete BEFORE DELETE ON step_log
BEGIN SELECT RAISE(ABORT, 'the log is append-only'); END;

-- From the first seal on, every table has triggers that insert here what a statement touches.
CREATE VIEW step_guard (_id, model) AS SELECT NULL, NULL WHERE 0;
CREATE TRIGGER step_guard__insert INSTEAD OF INSERT ON step_guard
BEGIN
  SELECT RAISE(ABORT, 'a sealed model cannot be changed')
  WHERE new.model IN (SELECT model FROM step_seal)
     OR (SELECT first_id <= new._id AND id IN (SELECT model FROM step_seal) FROM step_model
         WHERE last_id >= new._id AND instances > 0 ORDER BY last_id LIMIT 1);
END;
