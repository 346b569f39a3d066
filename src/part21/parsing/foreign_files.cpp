#include "part21/parsing/foreign_files.hpp"

#include <array>
#include <string>

#include "base/text.hpp"

namespace stepdb::part21 {
namespace {

struct Signature {
  std::string_view text;  ///< In lower case.
  std::string_view kind;
};

constexpr std::string_view web_page =
    "an HTML page; a download may have given a sign-in or preview page instead of the file";
constexpr std::string_view unpack_first = "a compressed file or an archive; unpack it first";

constexpr std::array<Signature, 24> starts = {{
    {"version https://git-lfs", "a Git LFS pointer; 'git lfs pull' fetches the file itself"},
    {"/annex/objects/", "a git-annex pointer; 'git annex get' fetches the file itself"},
    {"<!doctype html", web_page},
    {"<html", web_page},
    {"<head", web_page},
    {"<body", web_page},
    {"<", "XML, as in STEP XML (Part 28), ifcXML or 3DXML"},
    {"{\\rtf", "rich text (RTF); save it as plain text"},
    {"{", "JSON"},
    {"%pdf", "a PDF document"},
    {"\x89png", "a PNG image"},
    {"solid", "an STL mesh"},
    {"gltf", "a glTF model"},
    {"v5_cfv2", "a native CATIA file; export it as STEP"},
    {"**abcdefghijklmnopqrstuvwxyz", "a Parasolid model; export it as STEP"},
    {"\xD0\xCF\x11\xE0", "a native CAD or office document; export it as STEP"},
    {"sqlite format 3", "a SQLite database; are the arguments in the right order?"},
    {"\x1F\x8B", unpack_first},
    {"pk\3\4", unpack_first},
    {"bzh", unpack_first},
    {"\xFD"
     "7zxz",
     unpack_first},
    {"(\xB5/\xFD", unpack_first},
    {"7z\xBC\xAF", unpack_first},
    {"rar!", unpack_first},
}};

/// These stand at a fixed distance from the start.
constexpr std::size_t tar_magic_offset = 257;
constexpr std::size_t iges_section_column = 72;

bool has_at(std::string_view text, std::size_t offset, std::string_view part) {
  return text.size() > offset && text.substr(offset).starts_with(part);
}

}  // namespace

bool starts_with_conflict_marker(std::string_view text) {
  return text.starts_with("<<<<<<<") || text.starts_with("=======") ||
         text.starts_with("|||||||") || text.starts_with(">>>>>>>");
}

std::string_view foreign_kind(std::string_view start) {
  // A line of equals signs alone may just be a banner before the model.
  if (trim(start).starts_with("<<<<<<<")) return unresolved_conflict;
  const std::string text = to_lower(start);
  for (const Signature& signature : starts) {
    if (!trim(text).starts_with(signature.text)) continue;
    const bool is_page = signature.text == "<" && text.find("<html") != std::string::npos;
    return is_page ? web_page : signature.kind;
  }
  if (has_at(text, tar_magic_offset, "ustar")) return unpack_first;
  if (has_at(text, iges_section_column, "s      1") ||
      has_at(text, iges_section_column, "s0000001")) {
    return "an IGES model; export it as STEP";
  }
  if (trim(text).starts_with("schema ") || trim(text).starts_with("(*")) {
    return "an EXPRESS schema, which belongs in the schema option";
  }
  return "";
}

}  // namespace stepdb::part21
