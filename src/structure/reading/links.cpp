// The files that a model refers to. A document_file is tied to a part by a document reference, by
// the part's own list, or by a property that shares a representation with the part's shape.

#include <map>
#include <set>

#include "base/text.hpp"
#include "part21/links.hpp"
#include "structure/reading/draft.hpp"

namespace stepdb::structure {
namespace {

using mapping::Node;

/// By document, the parts that it describes.
std::map<Index, std::set<std::size_t>> described_parts(const Draft& draft) {
  std::map<Index, std::set<std::size_t>> described;
  std::unordered_map<Index, std::size_t> part_by_representation;
  for (std::size_t part = 0; part < draft.parts.size(); ++part) {
    for (const Node& document :
         draft.node(draft.parts[part].instance)["documentation_ids"].items()) {
      described[document.index()].insert(part);
    }
    for (const Index each : draft.parts[part].representations) {
      part_by_representation.emplace(each, part);
    }
  }
  for (const Node& reference : draft.extents.of("document_reference")) {
    for (const Node& item : reference["items"].items()) {
      if (const auto part = draft.part_at(item); part && item.is("product_definition"))
        described[reference["assigned_document"].index()].insert(*part);
    }
  }
  for (const Node& use : draft.extents.of("property_definition_representation")) {
    const Node document = use["definition"]["definition"];
    const auto part = part_by_representation.find(use["used_representation"].index());
    if (document.is("document_file") && part != part_by_representation.end())
      described[document.index()].insert(part->second);
  }
  return described;
}

FileLink link_of(const Node& document, const Node& identification) {
  FileLink link{.instance = document.index(),
                .file = std::string(trim(identification["assigned_id"].text())),
                .location = std::string(identification["source"]["source_id"].text())};
  if (link.file.empty()) link.file = trim(document.of("document", "id").text());
  if (link.file.empty()) link.file = document.of("document", "name").text();
  return link;
}

}  // namespace

void read_links(Draft& draft) {
  draft.anchors = part21::anchors_in(draft.population.envelope);
  std::unordered_map<Index, Node> identifications;
  for (const Node& each : draft.extents.of("applied_external_identification_assignment")) {
    for (const Node& item : each["items"].items()) identifications.emplace(item.index(), each);
  }
  auto described = described_parts(draft);
  for (const Node& document : draft.extents.of("document_file")) {
    FileLink link = link_of(document, identifications[document.index()]);
    const std::set<std::size_t>& parts = described[document.index()];
    if (parts.empty()) draft.links.push_back(link);
    for (const std::size_t part : parts) {
      link.part = part;
      draft.links.push_back(link);
    }
  }
  for (const Node& each : draft.extents.of("generic_product_definition_reference")) {
    draft.links.push_back({.instance = each.index(),
                           .part = draft.part_at(each),
                           .file = std::string(trim(each["source"]["source_id"].text())),
                           .is_definition = true});
  }
}

}  // namespace stepdb::structure
