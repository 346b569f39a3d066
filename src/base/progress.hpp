#pragma once

#include <cstdint>
#include <functional>
#include <string_view>

namespace stepdb {

/// Hears how far long work has come, on the thread that started it. May be empty.
using Progress =
    std::function<void(std::string_view stage, std::uint64_t done, std::uint64_t total)>;

}  // namespace stepdb
