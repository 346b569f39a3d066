#include "mapping/record_reader.hpp"

#include "base/text.hpp"

namespace stepdb::mapping {

RecordReader::RecordReader(const Input& input, const part21::Survey& survey,
                           const part21::ReadOptions& options, const express::Schema& schema)
    : reader_(input, survey, options),
      schema_(schema),
      follows_sections_(survey.section_schemas.size() > 1 &&
                        schema.find_scope(express::data_sections_schema) != nullptr) {}

bool RecordReader::next(part21::Record& record, Arena& arena) {
  if (!reader_.next(record, arena)) return false;
  if (!follows_sections_) return true;
  if (sections_entered_ != envelope().sections.size()) enter_section();
  if (governor_ == nullptr) return true;
  renamer_.rename(
      record, [this](std::string_view name) { return new_name(name); }, arena);
  return true;
}

void RecordReader::enter_section() {
  sections_entered_ = envelope().sections.size();
  const std::string entry = part21::section_schema_entry(envelope().sections.back().parameters);
  const express::Scope* scope = schema_.find_scope(part21::schema_name_in(entry));
  governor_ = scope != nullptr ? &governors_[scope] : nullptr;
  if (governor_ == nullptr || governor_->scope != nullptr) return;

  governor_->scope = scope;
  governor_->reaches.resize(schema_.scopes().size());
  for (std::vector pending = {scope}; !pending.empty();) {
    const express::Scope& reached = *pending.back();
    pending.pop_back();
    if (governor_->reaches[reached.index]) continue;
    governor_->reaches[reached.index] = true;
    pending.insert(pending.end(), reached.interfaced.begin(), reached.interfaced.end());
  }
}

bool RecordReader::needs_qualifier(std::string_view name) const {
  const express::Entity* entity = schema_.find_entity(name);
  const express::DefinedType* type = schema_.find_type(name);
  const express::Declaration own = schema_.find(*governor_->scope, name);
  if (own.entity != nullptr) return own.entity != entity;
  if (own.type != nullptr) return own.type != type;
  // A schema also has what its interfaced declarations need, without their names. What belongs to
  // an unrelated schema gets a qualified name that means nothing, and so is reported as unknown.
  if (entity != nullptr) return !governor_->reaches[entity->scope->index];
  return type != nullptr && !governor_->reaches[type->scope->index];
}

std::string_view RecordReader::new_name(std::string_view name) {
  auto known = governor_->new_names.find(name);
  if (known == governor_->new_names.end()) {
    std::string qualified = needs_qualifier(name) ? to_upper(governor_->scope->name) + "__" : "";
    known = governor_->new_names.emplace(name, qualified.append(name)).first;
  }
  return known->second;
}

}  // namespace stepdb::mapping
