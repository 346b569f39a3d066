#include "site/memo.hpp"

#include <algorithm>

namespace stepdb::site {

std::string Memo::recall(const std::string& key, const std::function<std::string()>& make) {
  constexpr std::size_t most_bytes = std::size_t{128} << 20;
  constexpr std::size_t bytes_per_entry = 4096;
  std::unique_lock lock(mutex_);
  const auto known = std::ranges::find(entries_, key, &Entry::key);
  if (known != entries_.end()) {
    entries_.splice(entries_.begin(), entries_, known);
    const std::shared_future<std::string> result = known->result;
    lock.unlock();
    return result.get();
  }
  std::packaged_task<std::string()> task(make);
  const std::shared_future<std::string> result = task.get_future();
  const auto entry = entries_.insert(entries_.begin(), {key, result});
  lock.unlock();
  workers_.acquire();
  task();
  workers_.release();

  lock.lock();
  try {
    entry->size = result.get().size() + bytes_per_entry;
  } catch (...) {
    entries_.erase(entry);
    throw;
  }
  std::size_t kept = 0;
  entries_.remove_if(
      [&](const Entry& each) { return each.size != 0 && (kept += each.size) > most_bytes; });
  return result.get();
}

}  // namespace stepdb::site
