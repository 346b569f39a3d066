#include <fmt/format.h>

#include <array>
#include <optional>
#include <unordered_map>

#include "base/io/code_page.hpp"
#include "base/io/encoding.hpp"
#include "base/text.hpp"
#include "part21/admission.hpp"
#include "part21/data_sections.hpp"
#include "part21/header.hpp"
#include "part21/parsing/sections.hpp"
#include "part21/reader.hpp"
#include "part21/scanning/characters.hpp"

namespace stepdb::part21 {
namespace {

/// Calls `visit` at each byte that is directly inside the outermost parentheses, and at the start
/// of each string and list there. It may move on over a name.
template <typename Visit>
void walk_top_level(const Statement& statement, Visit visit) {
  std::ptrdiff_t depth = 0;
  for (const char* at = statement.begin; at < statement.end; ++at) {
    if (depth == 1 && *at != ')') visit(at);
    if (*at == '\'') at = string_end(at);
    depth += *at == '(' ? 1 : *at == ')' ? -1 : 0;
  }
}

std::size_t count_values(const Statement& statement) {
  std::size_t count = 0;
  walk_top_level(statement, [&](const char* at) {
    if (count == 0 && !is_blank(*at)) count = 1;
    if (*at == ',') ++count;
  });
  return count;
}

/// Skims each statement for its names, and leaves judging it to the Reader.
class Surveyor {
 public:
  Surveyor(const Input& input, const ReadOptions& options)
      : options_(options), sections_(input, false, options.knows_print_directives) {}

  Survey run() {
    for (Item item; sections_.next(item);) {
      admission_.add(item);
      if (item.kind == Item::Kind::data_start) add_section(item.statement);
      if (!item.statement.is_ascii) sample_strings(item.statement);
      if (item.kind == Item::Kind::instance) add_instance(item);
      if (item.kind == Item::Kind::reference) add_reference(item.statement);
      if (item.kind == Item::Kind::header_record)
        header_records_.emplace_back(item.statement.text());
    }
    survey_.objection = admission_.objection();
    choose_encoding();
    read_header();
    for (const auto& [written, use] : uses_) {
      std::string name = to_upper(written);
      const auto known = options_.short_names.find(name);
      if (known != options_.short_names.end()) name = known->second;
      survey_.entity_counts[name] += use.count;
      if (use.value_count) survey_.value_counts.emplace(name, *use.value_count);
    }
    return std::move(survey_);
  }

 private:
  struct Use {
    std::uint64_t count = 0;
    std::optional<std::size_t> value_count;
  };

  void add_instance(const Item& item) {
    if (survey_.instance_count == external) {
      sections_.faults().refuse(
          codes::limit, item.statement.begin,
          fmt::format("the file has more than the limit of {} instances", external));
    }
    if (!survey_.numbers.add(item.number, survey_.instance_count)) {
      if (survey_.numbers.find(item.number) == external) refuse_twice(item.number, item.statement);
      survey_.repeated_numbers.insert(item.number);
      return;
    }
    ++survey_.instance_count;
    const char* at = item.statement.begin;
    if (*at == '(') {
      walk_top_level(item.statement, [&](const char*& place) {
        if (starts_name(*place)) count_name(place);
      });
    } else if (starts_name(*at)) {
      Use& use = count_name(at);
      if (!use.value_count) use.value_count = count_values(item.statement);
    }
  }

  /// Moves `at` to the end of the name.
  Use& count_name(const char*& at) {
    const char* const first = at;
    at = skip(end_of_capitals(at + 1), is_name_character);
    const std::string_view name(first, at);
    if (name.size() > longest_word) sections_.faults().over_limit(first, "name", longest_word);
    // A few dozen names make up most files, and hashing each in full would be a third of the
    // survey.
    const std::size_t digest = 31 * name.size() + 7 * static_cast<unsigned char>(name.front()) +
                               131 * static_cast<unsigned char>(name.back()) +
                               static_cast<unsigned char>(name[name.size() / 2]);
    auto*& known = recent_uses_[digest % recent_uses_.size()];
    if (known == nullptr || known->first != name) {
      const auto found = uses_.find(name);
      known = &*(found != uses_.end() ? found : uses_.emplace(names_.copy(name), Use{}).first);
    }
    ++known->second.count;
    return known->second;
  }

  void add_section(const Statement& statement) {
    try {
      std::string entry = section_schema_entry(trim(statement.text()));
      const std::string name = schema_name_in(entry);
      if (name.empty() || !section_schema_names_.insert(name).second) return;
      survey_.section_schemas.push_back(std::move(entry));
    } catch (const Error&) {
      // The Reader refuses the same parameters, and can say where they are.
    }
  }

  void add_reference(const Statement& statement) {
    if (*statement.begin != '#') return;
    char* at = statement.begin;
    const std::uint64_t number = take_instance_name(at, sections_.faults());
    if (!survey_.numbers.add(number, external)) refuse_twice(number, statement);
  }

  [[noreturn]] void refuse_twice(std::uint64_t number, const Statement& statement) {
    sections_.faults().refuse(
        codes::number_twice, statement.begin,
        fmt::format("#{} is defined twice, at least once in the REFERENCE section", number));
  }

  void sample_strings(const Statement& statement) {
    for (const char* at = statement.begin; at < statement.end; ++at) {
      if (*at != '\'') continue;
      const char* const quote = at;
      at = string_end(quote);
      guess_.add({quote + 1, at});
    }
  }

  void choose_encoding() {
    survey_.encoding = sections_.window().wide_encoding();
    if (!survey_.encoding.empty()) return;
    survey_.encoding = options_.encoding.empty() ? guess_.encoding() : to_upper(options_.encoding);
    constexpr std::string_view syntax = "#1=A('a');";
    std::string decoded;
    Transcoder(survey_.encoding).append(decoded, syntax);
    if (decoded == syntax) return;
    throw Error(Failure::usage, codes::wrong_encoding,
                fmt::format("the file is not in {}: its keywords are in ASCII", survey_.encoding),
                {sections_.window().file_name()});
  }

  void read_header() {
    Faults unheard(nullptr, false);
    HeaderReader reader(sections_.string_encoding(survey_.encoding), unheard);
    try {
      for (const std::string& record : header_records_) {
        std::string text = padded(record);
        reader.add({text.data(), text.data() + record.size()});
      }
    } catch (const Error&) {
      // The Reader refuses the same record, and can say where it is.
    }
    survey_.header = reader.header();
  }

  const ReadOptions& options_;
  Sections sections_;
  Admission admission_{sections_};
  Survey survey_;
  std::set<std::string> section_schema_names_;
  EncodingGuess guess_;
  std::vector<std::string>
      header_records_;  ///< They cannot be decoded until the encoding is known.
  Arena names_;
  std::unordered_map<std::string_view, Use> uses_;
  std::array<std::pair<const std::string_view, Use>*, 1024> recent_uses_ = {};
};

}  // namespace

Survey survey(const Input& input, const ReadOptions& options) {
  return Surveyor(input, options).run();
}

}  // namespace stepdb::part21
