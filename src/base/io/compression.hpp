#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace stepdb {

/// One zstd frame, with a checksum. Frames laid end to end are a file that `zstd -d` reads.
std::string compress(std::string_view bytes);

/// The bytes of one frame; throws if it is damaged or would give more than `limit`.
std::string decompress(std::string_view frame, std::size_t limit);

}  // namespace stepdb
