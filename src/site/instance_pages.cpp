// A model's instances, a hundred to a page, and each one with its references both ways. A page
// costs what it shows, not what the model does.

#include <algorithm>

#include "api/values.hpp"
#include "base/text.hpp"
#include "graph/neighbours.hpp"
#include "graph/role.hpp"
#include "graph/role_pattern.hpp"
#include "mapping/layout.hpp"
#include "pages/report/viewer.hpp"
#include "site/pages.hpp"
#include "store/sql.hpp"

namespace stepdb::site {
namespace {

constexpr std::size_t instances_per_page = 100;

class InstanceWriter {
 public:
  InstanceWriter(api::Lease& lease, const std::string& designation)
      : model(model_at(lease.connection(), designation)), reader(lease.reader(model)) {}

  std::string address(std::uint64_t number) const {
    return fmt::format("{}/instances/{}", address_of(model), number);
  }

  std::string link(std::uint64_t number) const {
    return html::link(address(number), fmt::format("#{}", number));
  }

  /// With a link for each reference. It shows `room` plain values at most, and takes those from it.
  std::string value_html(const Value& value, std::size_t& room, bool with_types) {
    if (value.is(Value::Kind::typed)) {
      return fmt::format("{}({})", html::escaped(to_upper(value.type_name())),
                         value_html(value.inner(), room, with_types));
    }
    if (value.is(Value::Kind::list)) return '(' + items_html(value.items(), room, with_types) + ')';
    if (room != 0) --room;
    if (!value.is(Value::Kind::reference) || value.target() != Value::Target::instance)
      return html::escaped(abbreviated(to_text(value), with_types ? 10'000 : 60));
    if (!with_types) return link(value.number());
    return link(value.number()) + ' ' +
           html::element("span", reader.identify(model.index_of(value.id())).type->name, "quiet");
  }

  /// An instance's values on one line, as far as they fit.
  std::string record_html(const mapping::Instance& instance) {
    const api::StoredValues value_of{reader.schema(), model.first_id};
    std::vector<Value> values;
    for (const part21::Value& each : instance.values()) values.push_back(value_of(each));
    std::size_t room = 12;
    return items_html(values, room, false);
  }

  /// A link to each entity that a type's name has.
  std::string type_html(const std::string& name) const {
    std::vector<std::string> links;
    for (const std::string_view entity : split(name, '+')) {
      links.push_back(reader.schema().find_entity(entity) == nullptr
                          ? html::escaped(entity)
                          : html::link(fmt::format("/schemas/{}/{}?model={}", model.schema_id,
                                                   percent_encoded(entity), model.id),
                                       entity));
    }
    return join(links, " + ");
  }

  const StoredModel model;
  store::InstanceReader& reader;

 private:
  std::string items_html(std::span<const Value> items, std::size_t& room, bool with_types) {
    std::vector<std::string> shown;
    for (const Value& item : items) {
      if (room == 0) {
        shown.push_back(
            fmt::format("<span class=\"quiet\">… {} more</span>", items.size() - shown.size()));
        break;
      }
      shown.push_back(value_html(item, room, with_types));
    }
    return join(shown, ", ");
  }
};

/// The places of the next instances from `from` on, or of those just before it, nearest first.
std::vector<std::uint32_t> places_of(store::Connection& repository, const StoredModel& model,
                                     const express::Entity* entity, std::int64_t from,
                                     bool is_backward, std::size_t count) {
  std::string rows_sought = "step_instance_row WHERE";
  if (entity != nullptr) {
    const std::vector<std::string> types = store::select_texts(
        repository.database(), "SELECT type FROM step_type_entity WHERE entity = ?", entity->name);
    if (types.empty()) return {};
    // A rare entity is found much sooner among the rows of its table, or of a supertype's.
    const auto with_table = std::find_if(
        entity->lineage.rbegin(), entity->lineage.rend(), [&](const express::Entity* each) {
          return !mapping::omits_empty_rows(*each) &&
                 repository.database().tableExists('_' + each->name);
        });
    const std::string first = with_table == entity->lineage.rend()
                                  ? ""
                                  : store::sql_name('_' + (*with_table)->name) + " CROSS JOIN";
    rows_sought = fmt::format("{} step_instance_row {} WHERE _type IN ({}) AND", first,
                              first.empty() ? "" : "USING (_id)", join(types, ","));
  }
  SQLite::Statement rows =
      store::prepare(repository.database(),
                     fmt::format("SELECT _id FROM {} _id BETWEEN ? AND ? ORDER BY _id {} LIMIT {}",
                                 rows_sought, is_backward ? "DESC" : "", count),
                     is_backward ? model.first_id : model.first_id + from,
                     is_backward ? model.first_id + from - 1 : model.last_id);
  std::vector<std::uint32_t> places;
  while (rows.executeStep()) places.push_back(model.index_of(rows.getColumn(0).getInt64()));
  return places;
}

std::string users_html(InstanceWriter& writer, const Request& request, part21::Index index) {
  const std::vector<store::Use> uses = writer.reader.uses_of(index);
  if (uses.empty()) return html::element("p", "Nothing refers to it.", "quiet");
  const std::size_t first =
      std::min<std::size_t>(request.number("from").value_or(0), uses.size() - 1);
  const std::size_t end = std::min(first + instances_per_page, uses.size());
  std::vector<std::vector<std::string>> rows;
  for (std::size_t i = first; i < end; ++i) {
    const mapping::Instance user = writer.reader.identify(uses[i].source);
    rows.push_back({writer.link(user.number), html::escaped(user.type->name),
                    html::escaped(graph::role_name(*user.type, uses[i].slot))});
  }
  return html::grid({"Instance", "Type", "Through"}, rows) +
         pager(
             first == 0 ? "" : fmt::format("?from={}", first - std::min(first, instances_per_page)),
             fmt::format("{} to {} of {}", first + 1, end, uses.size()),
             end == uses.size() ? "" : fmt::format("?from={}", end));
}

bool is_drawn(const mapping::Instance& instance) {
  return std::ranges::any_of(instance.type->entities, [](const express::Entity* entity) {
    return entity->name == "face" || entity->name == "edge_curve" ||
           entity->name == "tessellated_face" || entity->name == "connected_face_set" ||
           entity->name == "manifold_solid_brep";
  });
}

}  // namespace

SitePage instances_page(const Request& request, const std::string& model) {
  return request.reader.read([&](api::Lease& lease, const Monitor&) {
    InstanceWriter writer(lease, model);
    const std::string typed(trim(request.text("entity")));
    const express::Entity* wanted =
        typed.empty() ? nullptr : &graph::require_entity(writer.reader.schema(), typed);
    const std::string entity = wanted == nullptr ? "" : wanted->name;
    const auto sought = request.number("number");
    const auto from = static_cast<std::int64_t>(std::min<std::uint64_t>(
        sought ? writer.reader.find(*sought) : request.number("from").value_or(0),
        writer.model.instances));
    const auto places = [&](bool is_backward, std::size_t count) {
      return places_of(lease.connection(), writer.model, wanted, from, is_backward, count);
    };
    const auto address = [&](std::uint32_t place) {
      return fmt::format("?from={}{}", place,
                         entity.empty() ? "" : "&entity=" + percent_encoded(entity));
    };
    const std::vector<std::uint32_t> before = places(true, instances_per_page);
    std::vector<std::uint32_t> shown = places(false, instances_per_page + 1);
    const std::string next = shown.size() > instances_per_page ? address(shown.back()) : "";
    shown.resize(std::min(shown.size(), instances_per_page));

    std::vector<std::vector<std::string>> rows;
    for (const std::uint32_t place : shown) {
      const mapping::Instance instance = writer.reader.read(place);
      rows.push_back({writer.link(instance.number), html::escaped(instance.type->name),
                      writer.record_html(instance)});
    }
    const std::string links =
        pager(before.empty() ? "" : address(before.back()),
              entity.empty() && !shown.empty()
                  ? fmt::format("{} to {} of {}", from + 1, from + std::ssize(shown),
                                writer.model.instances)
                  : "",
              next);
    return page_with(
        entity.empty() ? "Instances" : "Instances of " + entity, link_to(writer.model),
        pages::filled("instances.html", fmt::arg("entity", html::escaped(entity))) + links +
            (rows.empty() ? html::nothing() : html::grid({"Instance", "Type", "Values"}, rows)) +
            links);
  });
}

SitePage instance_page(const Request& request, const std::string& model,
                       const std::string& number) {
  const std::optional<std::uint64_t> sought = parse_unsigned(number);
  if (!sought)
    throw Error(Failure::usage, codes::unknown_instance,
                fmt::format("'{}' is no instance's number", number));
  return request.reader.read([&](api::Lease& lease, const Monitor&) {
    InstanceWriter writer(lease, model);
    const part21::Index index = writer.reader.find(*sought);
    const mapping::Instance instance = writer.reader.identify(index);
    std::vector<std::vector<std::string>> rows;
    for (const Attribute& attribute : api::attributes_of(writer.reader, writer.model, index)) {
      std::size_t room = 1000;
      const bool is_inverse = attribute.kind == Attribute::Kind::inverse;
      rows.push_back({html::escaped(attribute.name) +
                          (is_inverse ? html::element("span", " inverse", "quiet") : ""),
                      writer.value_html(attribute.value, room, true)});
    }
    std::string summary =
        fmt::format("{} · line {} · _id {}", writer.type_html(instance.type->name), instance.line,
                    writer.model.id_of(index));
    if (is_drawn(instance)) {
      summary += " · " + html::link(address_of(writer.model) + '#' + pages::instance_key(*sought),
                                    "Show in the model");
    }
    return page_with(
        fmt::format("#{} {}", *sought, instance.type->name),
        link_to(writer.model) + " / " +
            html::link(fmt::format("{}/instances?from={}", address_of(writer.model), index),
                       "Instances"),
        fmt::format("<p class=\"quiet\">{}</p>\n<h2>Attributes</h2>\n{}<h2>Used by</h2>\n{}",
                    summary, html::grid({"Attribute", "Value"}, rows),
                    users_html(writer, request, index)));
  });
}

}  // namespace stepdb::site
