#include "rules/sql_functions.hpp"

#include <fmt/format.h>
#include <sqlite3.h>

#include <algorithm>
#include <list>

#include "base/json_writer.hpp"
#include "base/text.hpp"
#include "mapping/layout.hpp"
#include "rules/loaded_model.hpp"
#include "store/sql.hpp"

namespace stepdb::rules {
namespace {

/// Models stay loaded until they have more instances than this between them.
constexpr std::int64_t max_loaded_instances = 3'000'000;

class StepValue {
 public:
  StepValue(store::Connection& repository, const std::optional<StoredModel>& only)
      : repository_(repository) {
    if (only) models_.push_back(*only);
  }

  QueryValue operator()(store::Id id, const std::string& name) {
    LoadedModel* loaded = model_with(id);
    if (loaded == nullptr) return {};
    const Index index = loaded->model().index_of(id);
    const express::Attribute* attribute =
        attribute_named(*loaded->population().instances[index].type, name);
    if (attribute == nullptr) {
      require_known(name);
      return {};
    }
    const stepdb::Value value = loaded->value_of(*attribute, index);
    // Where the views give the type's name a column of its own, the value is plain.
    return to_cell(mapping::has_type_column(*attribute->original->type) ? value.inner() : value);
  }

 private:
  LoadedModel* model_with(store::Id id) {
    const auto has_id = [&](const StoredModel& model) {
      return id >= model.first_id && id <= model.last_id;
    };
    const auto known = std::find_if(loaded_.begin(), loaded_.end(),
                                    [&](const LoadedModel& each) { return has_id(each.model()); });
    if (known != loaded_.end()) {
      loaded_.splice(loaded_.begin(), loaded_, known);
      return &loaded_.front();
    }
    if (models_.empty()) models_ = repository_.models();
    const auto model = std::find_if(models_.begin(), models_.end(), has_id);
    if (model == models_.end()) return nullptr;
    for (; !loaded_.empty() && instances_ + model->instances > max_loaded_instances;
         loaded_.pop_back()) {
      instances_ -= loaded_.back().model().instances;
    }
    loaded_.emplace_front(repository_, *model);
    instances_ += model->instances;
    return &loaded_.front();
  }

  /// A name that no schema of the repository has is more likely a slip than a NULL.
  void require_known(const std::string& name) {
    if (names_.empty()) {
      names_ = store::select_texts(repository_.database(),
                                   "SELECT name FROM step_attribute UNION "
                                   "SELECT entity || '__' || name FROM step_attribute ORDER BY 1");
    }
    if (!std::binary_search(names_.begin(), names_.end(), name)) {
      throw Error(
          Failure::usage, codes::unknown_attribute,
          fmt::format("no entity has an attribute '{}'{}", name, did_you_mean(name, names_)));
    }
  }

  store::Connection& repository_;
  std::vector<StoredModel> models_;
  std::list<LoadedModel> loaded_;  ///< The last one used is first.
  std::int64_t instances_ = 0;
  std::vector<std::string> names_;
};

void give_result(sqlite3_context* call, const QueryValue& column) {
  if (const auto* integer = std::get_if<std::int64_t>(&column)) {
    sqlite3_result_int64(call, *integer);
  } else if (const auto* real = std::get_if<double>(&column)) {
    sqlite3_result_double(call, *real);
  } else if (const auto* text = std::get_if<std::string>(&column)) {
    sqlite3_result_text64(call, text->data(), text->size(), SQLITE_TRANSIENT, SQLITE_UTF8);
  }
}

void call_step_value(sqlite3_context* call, int /*count*/, sqlite3_value** arguments) {
  const auto* name = reinterpret_cast<const char*>(sqlite3_value_text(arguments[1]));
  if (name == nullptr || sqlite3_value_type(arguments[0]) == SQLITE_NULL) return;
  if (sqlite3_value_numeric_type(arguments[0]) != SQLITE_INTEGER) {
    return sqlite3_result_error(call, "step_value: the first argument must be an _id", -1);
  }
  // No exception may pass through SQLite.
  try {
    StepValue& step_value = *static_cast<StepValue*>(sqlite3_user_data(call));
    give_result(call, step_value(sqlite3_value_int64(arguments[0]), to_lower(name)));
  } catch (const std::bad_alloc&) {
    sqlite3_result_error_nomem(call);
  } catch (const std::exception& error) {
    sqlite3_result_error(call, fmt::format("step_value: {}", error.what()).c_str(), -1);
  }
}

}  // namespace

SqlFunctions::SqlFunctions(store::Connection& repository, const std::optional<StoredModel>& only)
    : database_(repository.database()) {
  database_.createFunction("step_value", 2, true, new StepValue(repository, only), call_step_value,
                           nullptr, nullptr,
                           [](void* state) { delete static_cast<StepValue*>(state); });
}

SqlFunctions::~SqlFunctions() {
  // Taking the function away frees the models that it has loaded.
  sqlite3_create_function(database_.getHandle(), "step_value", 2, SQLITE_UTF8, nullptr, nullptr,
                          nullptr, nullptr);
}

}  // namespace stepdb::rules
