#include "measure/figures.hpp"

namespace stepdb::measure {

void Gaps::add(const Gaps& other) {
  for (const auto reason : {&Gaps::contents, &Gaps::solids, &Gaps::surfaces, &Gaps::places}) {
    if ((this->*reason).empty()) this->*reason = other.*reason;
  }
}

std::vector<std::size_t> bottom_up(const std::vector<Figure>& figures) {
  std::vector<std::vector<std::size_t>> users(figures.size());
  std::vector<std::size_t> waiting_for(figures.size());
  std::vector<std::size_t> order;
  for (std::size_t figure = 0; figure < figures.size(); ++figure) {
    for (const Use& use : figures[figure].uses) users[use.figure].push_back(figure);
    waiting_for[figure] = figures[figure].uses.size();
    if (waiting_for[figure] == 0) order.push_back(figure);
  }
  for (std::size_t next = 0; next < order.size(); ++next) {
    for (const std::size_t user : users[order[next]]) {
      if (--waiting_for[user] == 0) order.push_back(user);
    }
  }
  return order;
}

}  // namespace stepdb::measure
