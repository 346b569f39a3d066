// The schemas that a repository keeps, and their entities.

#include <algorithm>

#include "base/text.hpp"
#include "express/description.hpp"
#include "graph/role_pattern.hpp"
#include "site/pages.hpp"
#include "store/sql.hpp"

namespace stepdb::site {
namespace {

struct KeptSchema {
  std::int64_t id = 0;
  std::string title;
  std::int64_t models = 0;

  std::string address() const { return fmt::format("/schemas/{}", id); }
  std::string link_to_entity(std::string_view entity, const std::string& query = "") const {
    return html::link(fmt::format("{}/{}{}", address(), percent_encoded(entity), query), entity);
  }
};

std::vector<KeptSchema> kept_schemas(store::Connection& repository) {
  std::vector<KeptSchema> schemas;
  SQLite::Statement rows(repository.database(),
                         "SELECT id, CASE WHEN is_core THEN 'The built-in core' ELSE name END,"
                         " (SELECT count(*) FROM step_model m WHERE m.schema = s.id)"
                         " FROM step_schema s ORDER BY id");
  while (rows.executeStep()) {
    schemas.push_back({rows.getColumn(0).getInt64(), rows.getColumn(1).getString(),
                       rows.getColumn(2).getInt64()});
  }
  return schemas;
}

KeptSchema kept_schema(store::Connection& repository, const std::string& id) {
  for (const KeptSchema& schema : kept_schemas(repository)) {
    if (std::to_string(schema.id) == id) return schema;
  }
  throw Error(Failure::usage, codes::unknown_schema, "the repository has no schema " + id);
}

std::string columns_of_links(const std::vector<std::string>& links) {
  return "<ul class=\"columns\"><li>" + join(links, "</li>\n<li>") + "</li></ul>\n";
}

}  // namespace

SitePage schemas_page(const Request& request) {
  return request.reader.read([](api::Lease& lease, const Monitor&) {
    std::vector<std::vector<std::string>> rows;
    for (const KeptSchema& schema : kept_schemas(lease.connection()))
      rows.push_back({html::link(schema.address(), schema.title), std::to_string(schema.models)});
    return page_with("Schemas", "",
                     rows.empty() ? html::nothing() : html::grid({"Schema", "Models"}, rows));
  });
}

SitePage schema_page(const Request& request, const std::string& schema) {
  return request.reader.read([&](api::Lease& lease, const Monitor&) {
    const KeptSchema kept = kept_schema(lease.connection(), schema);
    SQLite::Statement rows = store::prepare(
        lease.connection().database(),
        "SELECT name, EXISTS (SELECT 1 FROM step_type_entity e JOIN step_type t ON t.id = e.type"
        " WHERE e.entity = n.name AND t.schema = ?1) FROM step_entity n WHERE schema = ?1 ORDER BY "
        "name",
        kept.id);
    std::array<std::vector<std::string>, 2> links;
    while (rows.executeStep())
      links.at(rows.getColumn(1).getInt())
          .push_back(kept.link_to_entity(rows.getColumn(0).getString()));
    std::string body;
    for (const auto& [heading, list] :
         {std::pair("Entities in use", &links[1]), {"Other entities", &links[0]}}) {
      if (!list->empty()) body += html::element("h2", heading) + columns_of_links(*list);
    }
    return page_with(kept.title, html::link("/schemas", "Schemas"), body);
  });
}

SitePage entity_page(const Request& request, const std::string& schema, const std::string& entity) {
  return request.reader.read([&](api::Lease& lease, const Monitor&) {
    store::Connection& repository = lease.connection();
    const KeptSchema kept = kept_schema(repository, schema);
    const auto compiled = repository.schema(kept.id, express::Depth::everything);
    const express::Entity& found = graph::require_entity(*compiled, entity);
    const std::string sql = fmt::format("SELECT * FROM {} LIMIT 100", store::sql_name(found.name));
    std::string body = "<p>" + html::link("/sql?q=" + percent_encoded(sql), "Its view in SQL");
    std::string query;
    if (const std::string designation = request.text("model"); !designation.empty()) {
      const StoredModel model = model_at(repository, designation);
      query = fmt::format("?model={}", model.id);
      body +=
          " · " + html::link(address_of(model) + "/instances?entity=" + percent_encoded(found.name),
                             "Its instances in " + model.label());
    }
    body += "</p>\n";

    std::vector<std::vector<std::string>> rows;
    std::map<std::string_view, std::vector<std::string>> kin;
    for (const EntityFact& fact : express::describe_entity(*compiled, found)) {
      if (fact.kind == "supertype" || fact.kind == "subtype") {
        kin[fact.kind].push_back(kept.link_to_entity(fact.name, query));
      } else {
        rows.push_back(
            {html::escaped(fact.kind), html::escaped(fact.name),
             html::element("code", fact.definition),
             fact.declared_by.empty() ? "" : kept.link_to_entity(fact.declared_by, query)});
      }
    }
    if (!rows.empty())
      body += html::element("h2", "Attributes and rules") +
              html::grid({"Kind", "Name", "Definition", "From"}, rows);
    for (const auto& [heading, kind] :
         {std::pair("Supertypes", "supertype"), {"Subtypes", "subtype"}}) {
      if (kin.contains(kind)) body += html::element("h2", heading) + columns_of_links(kin[kind]);
    }
    std::string source(found.source);
    std::erase(source, '\r');
    return page_with(found.name, html::link(kept.address(), kept.title),
                     body + html::element("h2", "EXPRESS") + html::element("pre", source));
  });
}

}  // namespace stepdb::site
