#pragma once

#include <cstdint>
#include <functional>

namespace stepdb::rules {

/// The depth, as Meter counts it, that any thread's stack has room for.
constexpr std::uint32_t ordinary_depth = 2000;

/// Runs `work` on a stack that has room for Meter::depth_bound, and waits for it. What it throws is
/// thrown here. False if the system has no such stack to give.
bool run_on_deep_stack(const std::function<void()>& work);

}  // namespace stepdb::rules
