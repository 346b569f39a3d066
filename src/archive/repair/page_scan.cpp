#include "archive/repair/page_scan.hpp"

#include <algorithm>
#include <bit>
#include <optional>
#include <string>

namespace stepdb::archive {
namespace {

constexpr std::size_t file_header_size = 100;
constexpr std::size_t leaf_header_size = 8;

/// Beyond the end of `bytes` there are zeros.
std::uint64_t big_endian(std::string_view bytes, std::size_t at, std::size_t size) {
  std::uint64_t number = 0;
  for (std::size_t i = at; i < at + size; ++i) {
    number = number << 8 | (i < bytes.size() ? static_cast<unsigned char>(bytes[i]) : 0);
  }
  return number;
}

/// Seven bits from each byte for as long as its top bit is set, and all eight from a ninth.
std::uint64_t take_varint(std::string_view bytes, std::size_t& at) {
  std::uint64_t number = 0;
  for (int count = 0; count < 8; ++count) {
    const std::uint64_t byte = big_endian(bytes, at++, 1);
    number = number << 7 | (byte & 127);
    if (byte < 128) return number;
  }
  return number << 8 | big_endian(bytes, at++, 1);
}

std::uint64_t size_of_serial_type(std::uint64_t type) {
  if (type >= 12) return (type - 12) / 2;
  return type <= 4 ? type : type == 5 ? 6 : type <= 7 ? 8 : 0;
}

ScannedValue::Class class_of_serial_type(std::uint64_t type) {
  using Class = ScannedValue::Class;
  if (type >= 12) return type % 2 == 0 ? Class::blob : Class::text;
  return type == 0 ? Class::null : type == 7 ? Class::real : Class::integer;
}

std::int64_t integer_of(std::uint64_t type, std::string_view bytes) {
  if (bytes.empty()) return type == 9 ? 1 : 0;
  const std::size_t unused_bits = 64 - 8 * bytes.size();
  return static_cast<std::int64_t>(big_endian(bytes, 0, bytes.size()) << unused_bits) >>
         unused_bits;
}

class PageScanner {
 public:
  PageScanner(const Input& file, std::size_t page_size, const RowScan& scan)
      : file_(file),
        page_size_(page_size),
        page_count_((file.size() + page_size - 1) / page_size),
        scan_(scan),
        times_followed_(page_count_ + 1) {}

  void run() {
    const std::vector<bool> is_free = free_pages();
    for (const bool wants_free : {false, true}) {
      for (std::uint64_t number = 1; number <= page_count_; ++number) {
        if (is_free[number] == wants_free)
          scan_page(page(number), number == 1 ? file_header_size : 0);
      }
    }
  }

 private:
  /// A page that was cut short is filled up with zeros.
  std::string page(std::uint64_t number) const {
    std::string bytes(page_size_, '\0');
    file_.read_at((number - 1) * page_size_, bytes);
    return bytes;
  }

  bool exists(std::uint64_t number) const { return number >= 1 && number <= page_count_; }

  std::vector<bool> free_pages() const {
    std::vector<bool> is_free(page_count_ + 1);
    for (std::uint64_t trunk = big_endian(page(1), 32, 4); exists(trunk) && !is_free[trunk];) {
      is_free[trunk] = true;
      const std::string list = page(trunk);
      const std::uint64_t count = std::min<std::uint64_t>(big_endian(list, 4, 4), page_size_ / 4);
      for (std::uint64_t i = 0; i < count; ++i) {
        if (const std::uint64_t leaf = big_endian(list, 8 + 4 * i, 4); exists(leaf))
          is_free[leaf] = true;
      }
      trunk = big_endian(list, 0, 4);
    }
    return is_free;
  }

  /// The page's own header may be what is damaged. So its type is not asked, and a cell is looked
  /// for wherever the header points and wherever another cell ends.
  void scan_page(std::string_view bytes, std::size_t header) {
    std::vector<std::size_t> starts = {big_endian(bytes, header + 5, 2)};
    const std::size_t count =
        std::clamp<std::size_t>(big_endian(bytes, header + 3, 2), 1, page_size_ / 4);
    for (std::size_t i = 0; i < count; ++i) {
      starts.push_back(big_endian(bytes, header + leaf_header_size + 2 * i, 2));
    }
    std::vector<bool> is_tried(page_size_);
    while (!starts.empty()) {
      const std::size_t start = starts.back();
      starts.pop_back();
      if (start < header + leaf_header_size || start >= page_size_ || is_tried[start]) continue;
      is_tried[start] = true;
      if (const auto end = scan_cell(bytes, start)) starts.push_back(*end);
    }
  }

  /// How much of a record stays on its own page.
  std::size_t local_size(std::uint64_t size) const {
    const std::size_t most = page_size_ - 35;
    if (size <= most) return size;
    const std::size_t least = (page_size_ - 12) * 32 / 255 - 23;
    const std::size_t rest = least + (size - least) % (page_size_ - 4);
    return rest <= most ? rest : least;
  }

  /// Where the cell ends, if the sizes in it add up.
  std::optional<std::size_t> scan_cell(std::string_view bytes, std::size_t at) {
    const std::uint64_t size = take_varint(bytes, at);
    row_.rowid = static_cast<std::int64_t>(take_varint(bytes, at));
    const std::size_t local = local_size(size);
    const std::size_t end = at + local + (local < size ? 4 : 0);
    if (size > file_.size() || end > page_size_) return std::nullopt;

    std::string_view record = bytes.substr(at, local);
    std::size_t next = 0;
    const std::uint64_t header_size = take_varint(record, next);
    std::uint64_t total = header_size;
    types_.clear();
    row_.values.clear();
    while (next < header_size && header_size <= local && total <= size) {
      total += size_of_serial_type(types_.emplace_back(take_varint(record, next)));
      row_.values.push_back({class_of_serial_type(types_.back())});
    }
    if (next != header_size || total != size) return std::nullopt;
    if (!scan_.wants(row_)) return end;

    std::string whole(record);
    if (!follow_overflow(big_endian(bytes, at + local, 4), size, whole)) return end;
    record = std::string_view(whole).substr(header_size);
    for (std::size_t i = 0; i < types_.size(); ++i) {
      ScannedValue& value = row_.values[i];
      value.bytes = record.substr(0, size_of_serial_type(types_[i]));
      if (value.storage == ScannedValue::Class::integer)
        value.integer = integer_of(types_[i], value.bytes);
      if (value.storage == ScannedValue::Class::real)
        value.real = std::bit_cast<double>(big_endian(value.bytes, 0, sizeof(double)));
      record.remove_prefix(value.bytes.size());
    }
    scan_.take(row_);
    return end;
  }

  bool follow_overflow(std::uint64_t number, std::uint64_t size, std::string& record) {
    // Stale copies of a cell share its chain. The bound keeps the whole scan linear.
    constexpr std::uint8_t most_followers = 8;
    while (record.size() < size) {
      if (!exists(number) || times_followed_[number] == most_followers) return false;
      ++times_followed_[number];
      const std::string next = page(number);
      record.append(next, 4, size - record.size());
      number = big_endian(next, 0, 4);
    }
    return true;
  }

  const Input& file_;
  std::size_t page_size_;
  std::uint64_t page_count_;
  const RowScan& scan_;
  std::vector<std::uint8_t> times_followed_;
  std::vector<std::uint64_t> types_;
  ScannedRow row_;
};

}  // namespace

std::vector<std::size_t> possible_page_sizes(const Input& file) {
  const std::uint64_t field = big_endian(read_start(*file.original(), file_header_size), 16, 2);
  const std::size_t stated = field == 1 ? 65536 : field;
  std::vector<std::size_t> sizes = {4096, 8192, 16384, 32768, 65536, 2048, 1024, 512};
  std::stable_partition(sizes.begin(), sizes.end(),
                        [&](std::size_t size) { return size == stated; });
  return sizes;
}

bool lacks_its_end(const Input& file) {
  const std::uint64_t pages = big_endian(read_start(*file.original(), file_header_size), 28, 4);
  return file.size() < pages * possible_page_sizes(file).front();
}

void scan_pages(const Input& file, std::size_t page_size, const RowScan& scan) {
  PageScanner(file, page_size, scan).run();
}

}  // namespace stepdb::archive
