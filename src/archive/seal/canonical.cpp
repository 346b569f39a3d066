#include "archive/seal/canonical.hpp"

#include <algorithm>
#include <bit>

#include "base/digest.hpp"
#include "base/json_text.hpp"
#include "base/pipeline.hpp"
#include "store/reading/numbers.hpp"
#include "store/reading/table_reader.hpp"
#include "store/snapshot.hpp"

namespace stepdb::archive {
namespace {

using part21::ValueKind;

struct CanonicalBatch {
  std::vector<mapping::Instance> instances;
  Arena arena;
};

void append_marked(std::string& line, char mark, std::int64_t integer) {
  append_json_integer(line += mark, integer);
}

void append_marked(std::string& line, char mark, std::string_view text) {
  append_marked(line, mark, std::ssize(text));
  line.append(1, ':').append(text);
}

void append_bits(std::string& line, double real) {
  const auto bits = std::bit_cast<std::uint64_t>(real);
  line += 'r';
  for (int shift = 60; shift >= 0; shift -= 4) line += "0123456789abcdef"[(bits >> shift) & 15];
}

void append_canonical(std::string& line, const part21::Value& value) {
  line += ' ';
  switch (value.kind()) {
    case ValueKind::unset:
      return line.push_back('$');
    case ValueKind::derived:
      return line.push_back('*');
    case ValueKind::integer:
      return append_marked(line, 'i', value.integer());
    case ValueKind::real:
      return append_bits(line, value.real());
    case ValueKind::string:
      return append_marked(line, 's', value.text());
    case ValueKind::enumeration:
      return append_marked(line, 'e', value.text());
    case ValueKind::binary:
      return append_marked(line, 'b', value.text());
    case ValueKind::verbatim:
      return append_marked(line, 'v', value.text());
    case ValueKind::reference:
      return append_marked(line, '#', static_cast<std::int64_t>(value.number()));
    case ValueKind::list:
      append_marked(line, 'l', std::ssize(value.items()));
      for (const part21::Value& item : value.items()) append_canonical(line, item);
      return;
    case ValueKind::typed:
      append_marked(line, 't', value.type_name());
      return append_canonical(line, value.inner());
  }
}

}  // namespace

void write_canonical(store::Connection& repository, const StoredModel& model, const ByteSink& sink,
                     const Progress& progress) {
  constexpr std::size_t instances_per_batch = 16384;
  const store::Snapshot snapshot(repository, model);
  const std::vector<std::uint64_t> numbers = store::load_numbers(repository, model);
  mapping::TypeTable types(repository.schema_of(model, express::Depth::declarations));
  store::TableReader reader(repository, model, types,
                            {[&](part21::Index index) { return numbers[index]; }});
  part21::Index read = 0;
  const auto fill = [&](CanonicalBatch& batch) {
    batch.arena.clear();
    batch.instances.resize(std::min(instances_per_batch, numbers.size() - read));
    reader.identify(read, batch.instances);
    reader.read_values(read, batch.instances, batch.arena);
    read += static_cast<part21::Index>(batch.instances.size());
    return !batch.instances.empty();
  };
  std::string lines;
  std::size_t written = 0;
  run_pipeline<CanonicalBatch>(fill, [&](const CanonicalBatch& batch) {
    lines.clear();
    for (const mapping::Instance& instance : batch.instances) {
      append_marked(lines, '#', static_cast<std::int64_t>(instance.number));
      lines.append(1, ' ').append(instance.type->form);
      for (const part21::Value& value : instance.values()) append_canonical(lines, value);
      lines += '\n';
    }
    sink(lines);
    written += batch.instances.size();
    if (progress) progress("hashing " + model.label(), written, numbers.size());
  });
}

std::string tables_sha256(store::Connection& repository, const StoredModel& model,
                          const Progress& progress) {
  Digest digest;
  write_canonical(
      repository, model, [&](std::string_view lines) { digest.add(lines); }, progress);
  return digest.finish();
}

}  // namespace stepdb::archive
