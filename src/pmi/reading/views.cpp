#include <unordered_set>

#include "base/text.hpp"
#include "pmi/reading/readers.hpp"

namespace stepdb::pmi {
namespace {

struct Filmed {
  Node model;
  std::vector<Node> cameras;
};

std::vector<Filmed> models_with_cameras(const Links& links) {
  std::vector<Filmed> models;
  for (const Node& model : links.extents().of("draughting_model")) {
    std::vector<Node> cameras = model["items"].items();
    std::erase_if(cameras, [](const Node& item) { return !item.is("camera_model"); });
    order_as_in_file(cameras);
    if (!cameras.empty()) models.push_back({model, std::move(cameras)});
  }
  // The model that holds everything may repeat the cameras of all views, and is no view itself.
  std::unordered_map<mapping::Index, std::size_t> fewest_beside;
  for (const Filmed& each : models) {
    for (const Node& camera : each.cameras) {
      std::size_t& fewest = fewest_beside.try_emplace(camera.index(), SIZE_MAX).first->second;
      fewest = std::min(fewest, each.cameras.size());
    }
  }
  std::erase_if(models, [&](const Filmed& each) {
    return std::ranges::all_of(each.cameras, [&](const Node& camera) {
      return fewest_beside[camera.index()] < each.cameras.size();
    });
  });
  return models;
}

}  // namespace

std::optional<std::size_t> part_shown_in(const traits::Owners& owners, const Node& model) {
  std::vector<Node> clues = model["items"].items();
  clues.insert(clues.begin(), model);
  for (const Node& clue : clues) {
    const std::vector<traits::Owner> found = owners.of(clue);
    if (!found.empty()) return found.front().part;
  }
  return owners.structure().parts.size() == 1 ? std::optional<std::size_t>(0) : std::nullopt;
}

bool is_flat_drawing(const Node& model) {
  return model["context_of_items"]["coordinate_space_dimension"].integer() == 2;
}

std::vector<Node> graphics_in(Links& links, const Node& model) {
  std::vector<Node> graphics;
  for (const Node& item : links.list(model["items"])) {
    for (const Node& each :
         item.is("annotation_plane") ? links.list(item["elements"]) : std::vector{item}) {
      if (each.is("draughting_callout") || each.is("annotation_occurrence"))
        graphics.push_back(each);
    }
  }
  order_as_in_file(graphics);
  // A callout and its contents are one annotation.
  std::unordered_set<mapping::Index> contents;
  for (const Node& graphic : graphics) {
    for (const Node& each : links.list(graphic["contents"])) contents.insert(each.index());
  }
  std::erase_if(graphics, [&](const Node& each) { return contents.contains(each.index()); });
  return graphics;
}

std::vector<SavedView> read_views(Links& links) {
  std::vector<SavedView> views;
  for (const auto& [model, cameras] : models_with_cameras(links)) {
    SavedView& view = views.emplace_back();
    links.start(view, model);
    view.part = part_shown_in(links.owners(), model);
    view.camera = cameras.front();
    view.text = trim(model.of("representation", "name").text());
    if (view.text.empty()) view.text = abbreviated(trim(view.camera["name"].text()), 200);
    view.items = graphics_in(links, model);
    links.finish(view);
  }
  return views;
}

}  // namespace stepdb::pmi
