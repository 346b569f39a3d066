#pragma once

#include <functional>
#include <future>
#include <list>
#include <mutex>
#include <semaphore>
#include <string>

namespace stepdb::site {

/// Keeps pages and pictures that took long to make. Each is made once, however many ask for it, and
/// only a few at a time, since making one holds a whole model in memory.
class Memo {
 public:
  /// A `key` must change with all that the result rests on. What `make` throws is not kept.
  std::string recall(const std::string& key, const std::function<std::string()>& make);

 private:
  struct Entry {
    std::string key;
    std::shared_future<std::string> result;
    std::size_t size = 0;  ///< 0 until it is made.
  };

  std::mutex mutex_;
  std::list<Entry> entries_;  ///< The last used comes first.
  std::counting_semaphore<2> workers_{2};
};

}  // namespace stepdb::site
