#include "cli/references.hpp"

#include "cli/output/rows.hpp"

namespace stepdb::cli {
namespace {

using graph::Direction;
using graph::Index;

Cell number_cell(std::uint64_t number) {
  return static_cast<std::int64_t>(number);
}

/// A reference to a number that the file does not define has a row too, with no type.
void write_uses(store::InstanceReader& reader, Index source, const graph::RoleFilter& roles,
                RowWriter& rows) {
  const mapping::Instance user = reader.read(source);
  for (std::size_t slot = 0; slot < user.values().size(); ++slot) {
    if (!roles.admits(*user.type, slot)) continue;
    part21::for_each_reference(user.values()[slot], [&](const part21::Value& reference) {
      Cell type;
      if (reference.is_resolved()) type = reader.identify(reference.target()).type->name;
      rows.write({number_cell(reference.number()), type, graph::role_name(*user.type, slot)});
    });
  }
}

void write_users(store::InstanceReader& reader, Index target, const graph::RoleFilter& roles,
                 RowWriter& rows) {
  for (const graph::Edge& reference : references_at(reader, target, Direction::users, roles)) {
    const mapping::Instance user = reader.identify(reference.from);
    rows.write(
        {number_cell(user.number), user.type->name, graph::role_name(*user.type, reference.slot)});
  }
}

void write_closure(store::InstanceReader& reader, Index start, Direction direction,
                   const graph::RoleFilter& roles, RowWriter& rows) {
  for (const graph::Arrival& arrival : closure(reader, start, direction, roles)) {
    const mapping::Instance user = reader.identify(arrival.reference.from);
    const mapping::Instance used = reader.identify(arrival.reference.to);
    const mapping::Instance& reached = direction == Direction::uses ? used : user;
    const mapping::Instance& previous = direction == Direction::uses ? user : used;
    rows.write({number_cell(reached.number), reached.type->name,
                graph::role_name(*user.type, arrival.reference.slot), number_cell(arrival.depth),
                number_cell(previous.number)});
  }
}

}  // namespace

std::vector<Parameter> reference_parameters(std::string transitive_help) {
  return {repository_argument(),
          model_argument(),
          instance_argument(),
          option("--role", "ROLE",
                 "Follow only entity.attribute or SCHEMA.ENTITY.ATTRIBUTE; may be repeated",
                 Parameter::Count::any),
          flag("--transitive", std::move(transitive_help)),
          format_option()};
}

Exit list_references(const Arguments& arguments, Console& console, Direction direction) {
  const Format format = format_of(arguments);
  store::Connection repository(arguments.text("DB"), store::Access::read);
  store::InstanceReader reader(repository, repository.model(arguments.text("MODEL")));
  const Index instance = reader.find(arguments.instance("INSTANCE"));
  const graph::RoleFilter roles(reader.schema(), arguments.list("--role"));

  const bool is_transitive = arguments.has("--transitive");
  std::vector<std::string> columns = {"instance", "type", "role"};
  if (is_transitive) columns.insert(columns.end(), {"depth", "through"});
  RowWriter rows(console, format, std::move(columns));
  if (is_transitive) {
    write_closure(reader, instance, direction, roles, rows);
  } else if (direction == Direction::uses) {
    write_uses(reader, instance, roles, rows);
  } else {
    write_users(reader, instance, roles, rows);
  }
  rows.finish();
  return Exit::done;
}

}  // namespace stepdb::cli
