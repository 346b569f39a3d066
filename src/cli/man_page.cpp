#include "cli/man_page.hpp"

#include <fmt/format.h>

#include "base/text.hpp"
#include "cli/help.hpp"
#include "stepdb/version.hpp"

namespace stepdb::cli {
namespace {

constexpr std::string_view opening = R"(.SH NAME
stepdb \- keep STEP (ISO 10303) models in one SQLite file
.SH SYNOPSIS
.B stepdb
.I COMMAND
.RI [ ARGUMENTS ]
.br
.B stepdb
.BR \-\-help " | " \-\-version " | " \-\-man\-page " | " \-\-bash\-completion
.SH DESCRIPTION
stepdb imports Part 21 files into a repository that any SQLite client can read.
It answers questions about them, validates them against the rules of their EXPRESS schemas, and
archives them.
.PP
A MODEL is a name, which stands for its newest version, or name@2, or an id.
An INSTANCE is 12 or #12.
Results go to standard output; progress and diagnostics go to standard error.
)";

constexpr std::string_view closing = R"(.SH EXIT STATUS
.TP
0
Done.
.TP
1
The data says no: a refused file, a violation, a cycle, a difference, damage.
.TP
2
Wrong call: an unknown option, model or instance, or bad SQL.
.TP
3
The machine failed: cannot read or write, disk full, locked too long.
.SH SEE ALSO
.BR sqlite3 (1),
and the manual in share/doc/stepdb.
)";

/// Lines of roff that print `text` as it is, so that examples can be copied.
std::string literal(std::string_view text) {
  std::string roff = "\\&";
  while (!text.empty()) {
    const char32_t character = take_utf8(text).value_or(replacement_character);
    switch (character) {
      case '\\':
        roff += "\\e";
        break;
      case '-':
        roff += "\\-";
        break;
      case '\'':
        roff += "\\(aq";
        break;
      case '`':
        roff += "\\(ga";
        break;
      case '\n':
        roff += "\n.br\n\\&";
        break;
      default:
        roff += character < 0x80 ? std::string(1, static_cast<char>(character))
                                 : fmt::format("\\[u{:04X}]", static_cast<unsigned>(character));
    }
  }
  return roff + '\n';
}

std::string section_for(const Command& command) {
  std::string roff = ".SS\n" + literal(usage_of(command)) + literal(command.summary + '.');
  if (!command.details.empty()) roff += literal(command.details);
  for (const Parameter& parameter : command.parameters) {
    roff += ".TP\n.B\n" + literal(spelling(parameter)) + literal(parameter.help);
  }
  roff += ".PP\n.EX\n";
  for (const std::string& example : command.examples) roff += literal("$ " + example);
  return roff + ".EE\n";
}

}  // namespace

std::string man_page(const std::vector<Command>& commands) {
  std::string roff =
      fmt::format(".TH STEPDB 1 \"\" \"stepdb {}\"\n.nh\n.ad l\n{}", program_version(), opening);
  for (std::size_t group = 0; group < group_headings.size(); ++group) {
    roff += fmt::format(".SH {}\n", to_upper(group_headings.at(group)));
    for (const Command& command : commands) {
      if (command.group == static_cast<Group>(group)) roff += section_for(command);
    }
  }
  return roff.append(closing);
}

}  // namespace stepdb::cli
