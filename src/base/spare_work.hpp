#pragma once

#include <functional>

namespace stepdb {

/// Does one short piece of some work that can wait, and returns whether more is left. May be empty.
using SpareWork = std::function<bool()>;

}  // namespace stepdb
