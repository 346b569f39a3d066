#pragma once

#include <string>

#include "base/io/input.hpp"
#include "part21/data_sections.hpp"
#include "part21/envelope.hpp"
#include "part21/record.hpp"

namespace stepdb::part21 {

/// Appends a value in ASCII. It reads back the same, reals to the last bit.
void write_value(std::string& text, const Value& value);

/// Appends "#12=NAME(...);" and a line end.
void write_record(std::string& text, const Record& record);

/// Writes a whole file, starting each DATA section where the envelope's counts say. Where the
/// sections name several schemas, names lose their qualifier: see data_sections.hpp.
class Writer {
 public:
  Writer(Envelope envelope, ByteSink sink);

  void write(const Record& record);
  /// Writes the end of the file and flushes.
  void finish();

 private:
  void start_next_section();

  Envelope envelope_;
  ByteSink sink_;
  std::string text_;  ///< What the sink has not been given yet.
  std::size_t sections_started_ = 0;
  std::uint64_t room_in_section_ = 0;
  bool has_several_schemas_ = false;
  std::string qualifier_;  ///< "SCHEMA__" in a section whose names may have it; else "".
  Renamer renamer_;
  Arena renamed_values_;
};

}  // namespace stepdb::part21
