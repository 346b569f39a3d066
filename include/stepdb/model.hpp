#pragma once

#include <cstdint>
#include <functional>
#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "stepdb/archive.hpp"
#include "stepdb/comparison.hpp"
#include "stepdb/files.hpp"
#include "stepdb/measure.hpp"
#include "stepdb/mesh.hpp"
#include "stepdb/monitor.hpp"
#include "stepdb/pmi.hpp"
#include "stepdb/product.hpp"
#include "stepdb/references.hpp"
#include "stepdb/schemas.hpp"
#include "stepdb/stored_model.hpp"
#include "stepdb/validation.hpp"
#include "stepdb/value.hpp"

namespace stepdb {

namespace api {
class ModelState;
}
class Instance;

/// A handle on one version of a model. Like a Repository, which it may outlive, it holds no lock
/// between calls and may be used from any thread. Once the model is removed, calls throw.
class Model {
 public:
  /// As it was when the handle was made. Of this, only the verdict and the schema can change.
  const StoredModel& stored() const;
  /// As it is now.
  Status status() const;

  /// By its number in the file.
  Instance instance(std::uint64_t number) const;
  /// The one that a reference leads to.
  Instance instance(const Value& reference) const;
  /// Those of an entity, its subtypes included, in file order; with no `entity`, all.
  std::vector<Instance> instances(const std::string& entity = "") const;
  /// As to_text(), with the type after each reference: "#12 direction".
  std::string describe(const Value& value) const;

  /// Evaluates an EXPRESS expression, in which `#12` is an instance. This loads the whole model,
  /// and the handle keeps it for the next time.
  Value evaluate(const std::string& expression, const EvaluationOptions& options = {},
                 const Monitor& monitor = {}) const;

  /// How many of each leaf part the model holds in all. Throws if an assembly contains itself.
  BillOfMaterials bill_of_materials() const;
  AssemblyTree tree(std::size_t depth = std::numeric_limits<std::size_t>::max()) const;
  /// Visits each root and each way down from it, in reading order, and returns the warnings. Throws
  /// if an assembly contains itself, or has over ten million ways within `depth` levels.
  std::vector<Diagnostic> occurrences(
      const std::function<void(const Occurrence&)>& visit,
      std::size_t depth = std::numeric_limits<std::size_t>::max()) const;
  /// The tolerances, dimensions, datums and saved views.
  PmiList pmi() const;
  /// Writes the shape, with that of the parts in other files. Throws if there is none to draw.
  MeshSummary write_mesh(const MeshOptions& options, const ByteSink& sink,
                         const Monitor& monitor = {}) const;
  /// One HTML page that needs no other file, with a 3D view. It shows the stored findings, and does
  /// not validate.
  std::string html_report() const;
  std::string html_report(const Monitor& monitor) const;

  /// Cycles of references, and of relationships that must be acyclic.
  CyclesAnswer cycles(const CyclesQuestion& question = {}) const;

  /// What changed from this model to `newer`. Reals that are at most `tolerance` apart are equal.
  Comparison compare(const Model& newer, double tolerance = 0, const Monitor& monitor = {}) const;

  /// Writes Part 21, rebuilt from the tables. Repository::write_original() gives the imported
  /// bytes.
  void write(const ByteSink& sink, const Monitor& monitor = {}) const;

  /// Writes one part or sub-assembly whole, with all that describes it and nothing of other parts.
  /// `part` is its number, its name, or "#12" for its product_definition.
  void write_part(const std::string& part, const ByteSink& sink, const Monitor& monitor = {}) const;

  /// Checks the model against its schema, and changes nothing.
  Report check(const ValidationOptions& options = {}, const Monitor& monitor = {}) const;
  /// The same, and stores the findings and the status, unless rules were left out or the model is
  /// sealed.
  Report validate(const ValidationOptions& options = {}, const Monitor& monitor = {}) const;

  /// Measures each part and assembly, and holds them against the values that the file states.
  /// Stores the measures, unless a seal covers them or the repository cannot be written to.
  Measurement measure(const MeasureOptions& options = {}, const Monitor& monitor = {}) const;

  /// Validates and measures the model and, if the waivers cover all that counts against its
  /// validity, makes it immutable.
  SealResult seal(const SealOptions& options = {}, const Monitor& monitor = {}) const;
  /// Writes the model and the parts that its seal binds, with all that is needed to judge them, as
  /// a BagIt bag in a new or empty folder.
  void write_bag(const std::string& folder, const Monitor& monitor = {}) const;

  /// Maps the original under another schema, given or chosen as in FileOptions. The model keeps its
  /// name, its version and its instances' `_id`s, and is no longer validated.
  ImportResult rebind(const std::string& schema = "", const Monitor& monitor = {}) const;
  void remove(const Monitor& monitor = {}) const;

 private:
  friend class Repository;
  friend class Instance;
  explicit Model(std::shared_ptr<api::ModelState> state) : state_(std::move(state)) {}

  std::shared_ptr<api::ModelState> state_;
};

struct Attribute {
  enum class Kind : std::uint8_t { explicit_, derived, inverse };
  std::string name;  ///< As in the views: the later of two with one name is `entity__name`.
  Kind kind = Kind::explicit_;
  Value value;
};

/// A handle on one instance of a model. Its questions cost what their answers do, not what the
/// model does, but for path_to() and derived attributes.
class Instance {
 public:
  const Model& model() const { return model_; }
  std::uint64_t number() const { return number_; }
  std::int64_t id() const { return id_; }       ///< Its `_id` in SQL.
  std::uint64_t line() const { return line_; }  ///< Where its record starts in the file.
  /// The entity's name in lower case; for a complex instance, its leaves joined by '+'.
  const std::string& type() const { return type_; }

  /// Whether it is an instance of this entity or of a subtype.
  bool is_a(const std::string& entity) const;

  /// An explicit, derived or inverse attribute, in any letter case. A derived one is computed as by
  /// Model::evaluate(). Throws, with a suggestion, if the instance has none of that name.
  Value attribute(const std::string& name) const;
  /// The record's values in their order, then the inverse attributes. Nothing is computed, so one
  /// that the record has as `*` stays so.
  std::vector<Attribute> attributes() const;

  /// The instances that refer to this one, once each and in file order; with a `role`, in that one.
  std::vector<Instance> users(const std::string& role = "") const;

  /// Visits the references that it holds, in written order and even if they dangle, or those that
  /// lead to it, by source. A transitive question has each instance once, nearest first.
  void follow(const ReferencesQuestion& question,
              const std::function<void(const ReachedInstance&)>& visit) const;

  /// The shortest chain of references. One that runs one way is preferred.
  std::optional<Chain> path_to(const Instance& other, const PathQuestion& question = {}) const;

  /// Its neighbourhood in Graphviz's DOT or as SVG. Arrows lead from user to used.
  std::string draw(const PictureOptions& options = {}) const;

  /// Writes this instance and all that it needs as a Part 21 file.
  void write(const ByteSink& sink, const Monitor& monitor = {}) const;

 private:
  friend class Model;
  Instance(Model model, std::int64_t id, std::uint64_t number, std::uint64_t line,
           std::string type);

  Model model_;
  std::int64_t id_;
  std::uint64_t number_;
  std::uint64_t line_;
  std::string type_;
};

}  // namespace stepdb
