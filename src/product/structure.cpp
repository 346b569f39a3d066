// An exporter that splits an assembly over files leaves a stub for each component: a product with
// no contents, and the name of a file. Each model is read once, from the ready-made views. Each
// stub is then matched with a part of the model that has its file's name, and every use of the
// stub is pointed at that part.

#include "product/structure.hpp"

#include <algorithm>
#include <limits>
#include <map>
#include <unordered_map>

#include "base/text.hpp"
#include "product/model_rows.hpp"
#include "stepdb/files.hpp"
#include "store/writing/import.hpp"

namespace stepdb::product {
namespace {

/// A file's name without its folders, which may be another system's.
std::string base_name(const std::string& path) {
  return path.substr(path.find_last_of("/\\") + 1);
}

class StructureReader {
 public:
  explicit StructureReader(store::Connection& repository) : repository_(repository) {}

  Structure read(const StoredModel& model) {
    const Contents& top = contents_of(model);
    // Following a stub can add more of them.
    while (!stubs_.empty()) {
      const Stub stub = std::move(stubs_.back());
      stubs_.pop_back();
      follow(stub);
    }
    shorten_chains();
    for (Part& part : parts_) part.components = merged(part.components);
    std::vector<std::size_t> roots;
    roots.reserve(top.roots.size());
    for (const std::size_t root : top.roots) roots.push_back(definitions_[root]);
    return {std::move(parts_), top.end, std::move(roots)};
  }

 private:
  struct Contents {
    std::size_t begin = 0;  ///< The model's stretch of parts_.
    std::size_t end = 0;
    std::vector<std::size_t> roots;
  };

  struct Stub {
    std::size_t part = 0;
    std::int64_t model = 0;
    std::string file;
  };

  const Contents& contents_of(const StoredModel& model) {
    const auto [entry, is_new] = contents_.try_emplace(model.id);
    Contents& contents = entry->second;
    if (!is_new) return contents;

    contents.begin = parts_.size();
    read_parts(model);
    contents.end = parts_.size();
    read_components(model);
    for (auto rows = model_rows(repository_, model, "_id", "step_root"); rows.executeStep();) {
      contents.roots.push_back(part_in(rows, 0));
    }
    read_stubs(model);
    return contents;
  }

  std::size_t part_in(const SQLite::Statement& row, int column) const {
    return indexes_.at(row.getColumn(column).getInt64());
  }

  void read_parts(const StoredModel& model) {
    auto rows = model_rows(repository_, model, "_id, id, name, version", "step_part");
    while (rows.executeStep()) {
      indexes_.emplace(rows.getColumn(0).getInt64(), parts_.size());
      definitions_.push_back(parts_.size());
      parts_.push_back({rows.getColumn(1).getString(), rows.getColumn(2).getString(),
                        rows.getColumn(3).getString(), model.label()});
    }
  }

  void read_components(const StoredModel& model) {
    auto rows = model_rows(repository_, model, "parent, child, quantity", "step_assembly");
    while (rows.executeStep()) {
      const SQLite::Column quantity = rows.getColumn(2);
      parts_[part_in(rows, 0)].components.push_back(
          {part_in(rows, 1),
           quantity.isNull() ? std::numeric_limits<double>::quiet_NaN() : quantity.getDouble()});
    }
  }

  void read_stubs(const StoredModel& model) {
    auto rows = model_rows(repository_, model, "part, file", "step_external_file");
    while (rows.executeStep()) {
      const auto part = indexes_.find(rows.getColumn(0).getInt64());
      if (part != indexes_.end() && parts_[part->second].components.empty()) {
        stubs_.push_back({part->second, model.id, rows.getColumn(1).getString()});
      }
    }
  }

  /// The newest model of this name. Files that came from Windows may differ in letter case.
  const StoredModel* model_named(const std::string& name) {
    if (models_.empty()) {
      for (StoredModel& model : repository_.models()) {
        models_[to_lower(model.name)].push_back(std::move(model));
      }
    }
    const auto found = models_.find(to_lower(name));
    if (found == models_.end()) return nullptr;
    return &*std::max_element(found->second.begin(), found->second.end(),
                              [&](const StoredModel& left, const StoredModel& right) {
                                return std::pair(left.name == name, left.version) <
                                       std::pair(right.name == name, right.version);
                              });
  }

  void follow(const Stub& stub) {
    // Others are drawings, native files and such attachments, or are named without an extension.
    const bool is_step = has_model_extension(stub.file);
    const std::string name = base_name(stub.file);
    const StoredModel* model = model_named(is_step ? store::model_name_for(name) : name);
    if (model == nullptr) {
      if (is_step) parts_[stub.part].missing_file = stub.file;
    } else if (model->id != stub.model) {
      define(stub.part, contents_of(*model));
    }
  }

  /// A stub stands for the part with its id, or else for whatever the file is a model of.
  void define(std::size_t stub, const Contents& contents) {
    const auto has_its_id = [&](std::size_t part) { return parts_[part].id == parts_[stub].id; };
    const auto root = std::find_if(contents.roots.begin(), contents.roots.end(), has_its_id);
    std::size_t part = root == contents.roots.end() ? contents.begin : *root;
    while (part != contents.end && !has_its_id(part)) ++part;

    if (part != contents.end) {
      definitions_[stub] = part;
    } else if (contents.roots.size() == 1) {
      definitions_[stub] = contents.roots.front();
    } else {
      for (const std::size_t each : contents.roots) parts_[stub].components.push_back({each, 1});
    }
  }

  /// A stub may stand for another stub. Those that stand for each other end at one of them.
  void shorten_chains() {
    for (std::size_t& part : definitions_) {
      for (std::size_t steps = 0; steps < contents_.size() && definitions_[part] != part; ++steps) {
        part = definitions_[part];
      }
    }
  }

  /// One component for each part that is used, in the order of first use.
  std::vector<Component> merged(const std::vector<Component>& uses) const {
    std::vector<Component> components;
    std::unordered_map<std::size_t, std::size_t> places;
    for (const Component& use : uses) {
      const auto [place, is_new] = places.try_emplace(definitions_[use.part], components.size());
      if (is_new) components.push_back({place->first, 0});
      components[place->second].quantity += use.quantity;
    }
    return components;
  }

  store::Connection& repository_;
  std::map<std::string, std::vector<StoredModel>> models_;  ///< By name, in lower case.
  std::map<std::int64_t, Contents> contents_;               ///< By model.
  std::vector<Part> parts_;
  std::vector<std::size_t> definitions_;  ///< What each part stands for: usually itself.
  std::unordered_map<store::Id, std::size_t> indexes_;
  std::vector<Stub> stubs_;
};

}  // namespace

Structure read_structure(store::Connection& repository, const StoredModel& model) {
  return StructureReader(repository).read(model);
}

}  // namespace stepdb::product
