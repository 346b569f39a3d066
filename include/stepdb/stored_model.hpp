#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace stepdb {

enum class Status : std::uint8_t {
  imported,  ///< Not validated, or too far outside the built-in core to be judged.
  valid,
  invalid,
  sealed,
  damaged,  ///< What is stored is none of the above.
};

/// The names used in SQL and JSON.
std::string_view name_of(Status status);
std::optional<Status> status_named(std::string_view name);

/// What a repository says about one version of a model: its row of step_model.
struct StoredModel {
  std::int64_t id = 0;
  std::string name;
  std::int64_t version = 0;
  std::int64_t schema_id = 0;
  std::string schema_name;
  std::string sha256;  ///< Of the imported bytes.
  std::int64_t instances = 0;
  std::int64_t references = 0;
  /// The model's instances have the `_id`s first_id to last_id, in file order.
  std::int64_t first_id = 0;
  std::int64_t last_id = 0;
  Status status = Status::imported;
  bool rests_on_core = false;          ///< Its schema is the built-in core.
  std::int64_t unknown_instances = 0;  ///< Those with an entity that the schema lacks.
  std::string source_name;             ///< The imported file's name, without its folder.
  std::string encoding;
  std::string imported_at;  ///< UTC
  /// Report::is_sound() of its last validation. Empty if there was none, or format 1 stored it.
  std::optional<bool> is_sound;

  /// From an instance's place in the file, counting from 0, to its `_id` and back.
  std::int64_t id_of(std::uint32_t index) const { return first_id + index; }
  std::uint32_t index_of(std::int64_t instance) const {
    return static_cast<std::uint32_t>(instance - first_id);
  }
  /// "name@version"
  std::string label() const { return name + '@' + std::to_string(version); }
};

}  // namespace stepdb
