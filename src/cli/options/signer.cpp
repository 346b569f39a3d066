#include "cli/options/signer.hpp"

#include <unistd.h>

#include <cstdlib>

#include "base/io/encoding.hpp"
#include "base/io/input.hpp"
#include "base/text.hpp"

namespace stepdb::cli {
namespace {

/// The bytes count, as they do for OpenSSL, but for what an editor puts around them.
std::string first_line_of(const std::string& path) {
  const std::string text = decode_without_guessing(read_file(path));
  return text.substr(0, text.find_first_of("\r\n"));
}

std::string passphrase_for(const std::string& key, const std::string& file) {
  if (!file.empty()) return first_line_of(file);
  if (const char* given = std::getenv("STEPDB_PASSPHRASE")) return given;
  if (isatty(STDIN_FILENO) == 0) {
    throw Error(Failure::usage, codes::bad_key,
                "the key is encrypted; use --passphrase-file, or set STEPDB_PASSPHRASE", {key});
  }
  const char* typed = getpass(("Passphrase for " + printable(key) + ": ").c_str());
  return typed != nullptr ? typed : "";
}

}  // namespace

std::optional<Signer> signer_of(const Arguments& arguments) {
  if (arguments.has("--key") != arguments.has("--cert"))
    throw Error(Failure::usage, codes::usage, "--key and --cert go together");
  if (!arguments.has("--key")) {
    if (!arguments.has("--passphrase-file")) return std::nullopt;
    throw Error(Failure::usage, codes::usage, "--passphrase-file goes with --key");
  }
  const std::string key = arguments.text("--key");
  return Signer{key, arguments.text("--cert"), [key, file = arguments.text("--passphrase-file")] {
                  return passphrase_for(key, file);
                }};
}

}  // namespace stepdb::cli
