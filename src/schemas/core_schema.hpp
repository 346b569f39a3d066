#pragma once

#include <memory>

#include "express/compiler.hpp"

namespace stepdb::schemas {

/// Compiles the built-in core, whose name is "built_in_core". Each call compiles it anew.
std::shared_ptr<const express::Schema> compile_core(
    express::Depth depth = express::Depth::everything);

}  // namespace stepdb::schemas
