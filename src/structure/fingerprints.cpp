#include "structure/fingerprints.hpp"

#include <bit>
#include <cmath>

#include "base/text.hpp"
#include "structure/join.hpp"
#include "structure/reading/frames.hpp"

namespace stepdb::structure {
namespace {

using part21::ValueKind;

/// Keeps twelve digits, and takes what is left of a 0 after rounding errors for 0.
Hash hash_of_real(double real) {
  constexpr int dropped_bits = 12;
  if (std::abs(real) < 1e-11) return 0;
  return (std::bit_cast<Hash>(real) + (Hash{1} << (dropped_bits - 1))) >> dropped_bits;
}

}  // namespace

void Fingerprints::add(const mapping::Instance& instance) {
  const mapping::InstanceType& type = *instance.type;
  if (forms_.size() <= type.index) forms_.resize(type.index + 1);
  Form& form = forms_[type.index];
  if (form.hash == 0) {
    form.hash = lasting_hash(type.form);
    form.is_set.clear();
    for (const mapping::Slot& slot : type.slots) {
      form.is_set.push_back(slot.attribute != nullptr &&
                            underlying(*slot.attribute->type).kind == express::TypeKind::set);
    }
  }
  Hash hash = form.hash;
  for (std::size_t slot = 0; slot < type.slots.size(); ++slot) {
    hash = combine(hash, hash_of(instance.first_value[slot], form.is_set[slot]));
  }
  hashes_.push_back(hash);
  ends_.push_back(static_cast<std::uint32_t>(targets_.size()));
}

Hash Fingerprints::hash_of(const part21::Value& value, bool is_in_set) {
  switch (value.kind()) {
    case ValueKind::integer:
      return hash_of_real(static_cast<double>(value.integer()));
    case ValueKind::real:
      return hash_of_real(value.real());
    case ValueKind::enumeration:
    case ValueKind::binary:
    case ValueKind::verbatim:
      return lasting_hash(value.text());
    case ValueKind::typed:
      return hash_of(value.inner(), is_in_set);
    case ValueKind::list: {
      Hash hash = value.items().size();
      for (const part21::Value& item : value.items())
        hash = combine(hash, hash_of(item, is_in_set));
      return hash;
    }
    case ValueKind::reference:
      if (!value.is_resolved()) return 1;
      targets_.push_back(value.target());
      is_in_set_.push_back(is_in_set);
      return 2;
    default:
      return 3;
  }
}

std::span<const Index> Fingerprints::references_of(Index index) const {
  const std::uint32_t begin = index == 0 ? 0 : ends_[index - 1];
  return std::span(targets_).subspan(begin, ends_[index] - begin);
}

Hash Fingerprints::whole_hash(Index start) {
  states_.resize(hashes_.size());
  std::vector<Index> stack = {start};
  while (!stack.empty()) {
    const Index index = stack.back();
    const std::span<const Index> targets = references_of(index);
    if (states_[index] == State::alone) {
      states_[index] = State::open;
      for (const Index target : targets) {
        if (states_[target] == State::alone) stack.push_back(target);
      }
      continue;
    }
    stack.pop_back();
    if (states_[index] == State::whole) continue;
    // On a cycle, an instance that is still open counts with its own values alone.
    Hash ordered = hashes_[index];
    Hash unordered = 0;
    std::size_t reference = ends_[index] - targets.size();
    for (const Index target : targets) {
      if (is_in_set_[reference++]) {
        unordered += hashes_[target];
      } else {
        ordered = combine(ordered, hashes_[target]);
      }
    }
    hashes_[index] = combine(ordered, unordered);
    states_[index] = State::whole;
  }
  return hashes_[start];
}

void Fingerprints::mark(Structure& structure) {
  for (Part& part : structure.parts) {
    // Curves and points beside a body are aids, which one copy may have and another lack.
    for (const ShapeItem& each : part.bodies.empty() ? part.other_items : part.bodies) {
      Hash hash = combine(whole_hash(each.item), hash_of_real(each.millimetres));
      for (const double number : rounded(each.placement))
        hash = combine(hash, hash_of_real(number));
      part.fingerprint += hash;
    }
  }
  for (const FileLink& link : structure.links) {
    if (!link.part || !structure.parts[*link.part].bodies.empty()) continue;
    structure.parts[*link.part].fingerprint +=
        lasting_hash(to_lower(folder_of(link) + file_name_of(link)));
  }
}

}  // namespace stepdb::structure
