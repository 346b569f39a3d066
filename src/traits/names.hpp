#pragma once

#include <string>

#include "mapping/node.hpp"

// The recommended practices give meaning to names, such as 'nominal value', and exporters spell
// those in many ways.

namespace stepdb::traits {

/// In lower case, with spaces for underscores and "centre" for "center". A text that is longer than
/// any name of the practices is cut.
std::string plain_name(const mapping::Node& name);

/// That of a representation_item.
std::string item_name(const mapping::Node& item);

}  // namespace stepdb::traits
