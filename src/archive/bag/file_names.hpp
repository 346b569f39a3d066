#pragma once

#include <string>
#include <string_view>

// Names of files in a bag, which has to survive being copied from one system to another.

namespace stepdb::archive {

/// A name that any file system takes as one file's, and that needs no escape in a manifest.
std::string portable_name(std::string_view name);

/// The name in Unicode's normal form C, in which two spellings of an accented letter are equal. One
/// that is not UTF-8 stays as it is.
std::string composed_name(std::string_view name);

/// `text` with `filler` for each character that some reader of tag files takes for a line end.
std::string on_one_line(std::string_view text, char filler);

}  // namespace stepdb::archive
