#include "part21/reader.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"
#include "part21/header.hpp"
#include "part21/links.hpp"
#include "part21/parsing/parser.hpp"
#include "part21/parsing/sections.hpp"
#include "part21/writer.hpp"

namespace stepdb::part21 {

class Reader::State {
 public:
  State(const Input& input, const Survey& survey, const ReadOptions& options)
      : survey_(survey),
        encoding_option_(options.encoding_option),
        sections_(input, options.strict, options.knows_print_directives),
        faults_(sections_.faults()),
        encoding_(sections_.string_encoding(survey.encoding)),
        header_(encoding_, faults_),
        links_(encoding_, survey.numbers, faults_),
        parser_(encoding_,
                {.numbers = &survey.numbers,
                 .short_names = options.short_names.empty() ? nullptr : &options.short_names},
                faults_) {
    // Edition 3, whose levels start with 4, is in UTF-8.
    const bool declares_utf8 =
        sections_.has_byte_order_mark() || survey.header.implementation_level.starts_with('4');
    must_tell_guess_ = options.encoding.empty() && sections_.window().wide_encoding().empty() &&
                       !(declares_utf8 && encoding_ == "UTF-8");
  }

  bool next(Record& record, Arena& arena) {
    for (Item item; sections_.next(item);) {
      if (must_tell_guess_ && !item.statement.is_ascii) tell_guess(item.statement);
      if (item.kind != Item::Kind::instance) {
        add_to_envelope(item);
      } else if (read_instance(item, record, arena)) {
        return true;
      }
    }
    if (count_ != survey_.instance_count) throw changed_meanwhile(sections_.window().file_name());
    envelope_.header = header_.text();
    envelope_.anchors = links_.anchor_section();
    envelope_.references = links_.reference_section();
    envelope_.signatures = sections_.signatures();
    return false;
  }

  const Envelope& envelope() const { return envelope_; }

  std::vector<Finding> findings() const {
    std::vector<Finding> findings = faults_.findings();
    for (Finding& finding : findings) {
      const bool advises =
          finding.rule == codes::guessed_encoding || finding.rule == codes::undecodable_bytes;
      if (advises && !encoding_option_.empty())
        replace_last(finding.message, "the encoding option", encoding_option_);
    }
    return findings;
  }

 private:
  struct Definition {
    std::string text;
    std::uint64_t line = 0;
  };

  /// False if it only repeats an earlier one.
  bool read_instance(const Item& item, Record& record, Arena& arena) {
    record.number = item.number;
    record.line = item.line;
    record.text_size = item.statement.text().size();
    parser_.parse_record(item.statement, arena, record);
    if (survey_.repeated_numbers.contains(item.number) && is_repetition(record, item)) return false;
    if (survey_.numbers.find(item.number) != count_)
      throw changed_meanwhile(sections_.window().file_name());
    ++count_;
    ++envelope_.sections.back().instance_count;
    return true;
  }

  bool is_repetition(const Record& record, const Item& item) {
    std::string text;
    write_record(text, record);
    const auto [first, is_new] =
        repeated_.try_emplace(record.number, Definition{text, record.line});
    if (is_new) return false;
    if (first->second.text != text) {
      faults_.refuse(codes::number_twice, item.statement.begin,
                     fmt::format("#{} is defined twice, differently: here and on line {}",
                                 record.number, first->second.line));
    }
    faults_.tolerate(Lapse::repeated_instance, item.statement.begin,
                     "this repeats the record on line {}, and is read once",
                     std::to_string(first->second.line));
    return true;
  }

  void add_to_envelope(const Item& item) {
    if (item.kind == Item::Kind::header_record) header_.add(item.statement);
    if (item.kind == Item::Kind::header_end) header_.finish(item.statement.begin);
    if (item.kind == Item::Kind::anchor) links_.add_anchor(item.statement);
    if (item.kind == Item::Kind::reference) links_.add_reference(item.statement);
    if (item.kind != Item::Kind::data_start) return;
    DataSection& section = envelope_.sections.emplace_back();
    Arena arena;
    parser_.start(item.statement, arena);
    if (parser_.at_end()) return;
    write_value(section.parameters, Value::of_list(parser_.parse_parameters()));
    parser_.expect_end();
  }

  void tell_guess(const Statement& statement) {
    must_tell_guess_ = false;
    const char* at =
        std::find_if(statement.begin, statement.end, [](char c) { return (c & 0x80) != 0; });
    const char* start = at;
    while (start > statement.begin && at - start < 40 && start[-1] != '\'') --start;
    const char* end = std::find<const char*>(at, statement.end, '\'');
    std::string example;
    Transcoder(encoding_).append(example, {start, end});
    faults_.tolerate(
        Lapse::guessed_encoding, at,
        fmt::format("the file declares no encoding for its bytes outside ASCII; {} is a "
                    "guess, which gives '{{}}'; if that is wrong, name the right one with "
                    "the encoding option",
                    encoding_),
        example);
  }

  const Survey& survey_;
  std::string encoding_option_;
  Sections sections_;
  Faults& faults_;
  std::string encoding_;
  HeaderReader header_;
  LinkReader links_;
  Parser parser_;
  bool must_tell_guess_ = false;
  Index count_ = 0;
  std::map<std::uint64_t, Definition> repeated_;
  Envelope envelope_;
};

Reader::Reader(const Input& input, const Survey& survey, const ReadOptions& options)
    : state_(std::make_unique<State>(input, survey, options)) {}

Reader::~Reader() = default;

bool Reader::next(Record& record, Arena& arena) {
  return state_->next(record, arena);
}

const Envelope& Reader::envelope() const {
  return state_->envelope();
}

std::vector<Finding> Reader::findings() const {
  return state_->findings();
}

}  // namespace stepdb::part21
