#include "base/text.hpp"
#include "fuzz.hpp"
#include "part21/reader.hpp"
#include "part21/writer.hpp"

// Any bytes are read or refused. What was read is written as a file that reads back the same.

namespace stepdb::fuzz {
namespace {

void require_well_formed(const part21::Value& value) {
  using part21::ValueKind;
  if (value.is(ValueKind::string) || value.is(ValueKind::verbatim)) {
    require(is_utf8(value.text()), "text is UTF-8");
  } else if (value.is(ValueKind::typed)) {
    require_well_formed(value.inner());
  } else if (value.is(ValueKind::list)) {
    for (const part21::Value& item : value.items()) require_well_formed(item);
  }
}

std::string rewritten(const std::string& bytes, const part21::ReadOptions& options) {
  const Input input = Input::from_memory("fuzz", bytes);
  const part21::Survey survey = part21::survey(input, options);
  Arena arena;
  part21::Record record;
  part21::Reader first(input, survey, options);
  while (first.next(record, arena)) {
    for (const part21::Value& value : record.values) {
      require_well_formed(value);
      std::string text;
      std::string again;
      part21::write_value(text, value);
      part21::write_value(again, part21::parse_value(text, arena));
      require(again == text, "a value reads back", text);
    }
  }
  for (const Finding& finding : first.findings())
    require(is_utf8(finding.message), "findings are UTF-8");

  std::string text;
  part21::Writer writer(first.envelope(), [&](std::string_view piece) { text += piece; });
  for (part21::Reader second(input, survey, options); second.next(record, arena);)
    writer.write(record);
  writer.finish();
  return text;
}

void read_and_rewrite(const std::string& bytes) {
  std::string text;
  try {
    text = rewritten(bytes, {});
  } catch (const Error& error) {
    require(error.failure() == Failure::refused, "bad input is refused", error.what());
    return;
  }
  require(is_utf8(text), "what is written is UTF-8", text);
  require(rewritten(text, {}) == text, "what is written reads back the same", text);
}

}  // namespace
}  // namespace stepdb::fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  stepdb::fuzz::read_and_rewrite(stepdb::fuzz::bytes_of(data, size));
  return 0;
}
