#include "wire/name.h"

#include <algorithm>
#include <cstring>

#include "wire/ascii.h"

namespace trihop::wire {
namespace {

/// Where each label starts, leftmost first.
struct LabelOffsets {
  explicit LabelOffsets(NameView name) {
    for (size_t offset = 0; name.data()[offset] != 0; offset += name.data()[offset] + 1) {
      offsets[count++] = static_cast<uint8_t>(offset);
    }
  }

  std::array<uint8_t, max_label_count> offsets;
  size_t count = 0;
};

std::weak_ordering compare_labels(const uint8_t* left, const uint8_t* right) {
  return std::lexicographical_compare_three_way(left + 1, left + 1 + *left, right + 1, right + 1 + *right,
                                                [](uint8_t a, uint8_t b) { return to_lower(a) <=> to_lower(b); });
}

/// to_lower on eight bytes at once.
uint64_t lower_case_word(uint64_t word) {
  constexpr uint64_t ones = 0x0101010101010101;
  const uint64_t seven_bits = word & (0x7f * ones);
  const uint64_t from_a = seven_bits + (0x80 - 'A') * ones;
  const uint64_t past_z = seven_bits + (0x7f - 'Z') * ones;
  return word | (from_a & ~past_z & ~word & (0x80 * ones)) >> 2;
}

std::optional<Name> concatenate(ByteView labels, NameView suffix) {
  NameBuffer buffer;
  if (labels.size() + suffix.size() > buffer.size()) {
    return std::nullopt;
  }
  std::copy_n(suffix.data(), suffix.size(), std::copy(labels.begin(), labels.end(), buffer.begin()));
  return Name(NameView::trusted(buffer.data()));
}

}  // namespace

size_t NameView::label_count() const {
  size_t count = 0;
  for (NameView rest = *this; !rest.is_root(); rest = rest.parent()) {
    ++count;
  }
  return count;
}

NameView NameView::suffix(size_t labels) const {
  NameView rest = *this;
  for (size_t count = label_count(); count > labels; --count) {
    rest = rest.parent();
  }
  return rest;
}

bool NameView::is_subdomain_of(NameView ancestor) const {
  NameView rest = *this;
  while (rest.size() > ancestor.size()) {
    rest = rest.parent();
  }
  return rest == ancestor;
}

// Length bytes are at most 63, below every letter, so folding and comparing need not tell them from text.

NameView NameView::lower_case_into(uint8_t* out) const {
  uint64_t word = 0;
  if (size() < sizeof word) {
    std::transform(wire_.begin(), wire_.end(), out, to_lower);
    return NameView({out, size()});
  }
  // The last word overlaps the one before it.
  for (size_t next = 0; next < size(); next += sizeof word) {
    const size_t offset = std::min(next, size() - sizeof word);
    std::memcpy(&word, data() + offset, sizeof word);
    word = lower_case_word(word);
    std::memcpy(out + offset, &word, sizeof word);
  }
  return NameView({out, size()});
}

size_t NameView::hash(uint64_t seed) const {
  uint64_t state = seed + size();
  const auto mix = [&state](uint64_t word) {
    const __uint128_t product = __uint128_t{state ^ lower_case_word(word)} * 0x9e3779b97f4a7c15;
    state = static_cast<uint64_t>(product) ^ static_cast<uint64_t>(product >> 64);
  };
  uint64_t word = 0;
  if (size() < sizeof word) {
    std::memcpy(&word, data(), size());
  } else {
    for (size_t offset = 0; offset + sizeof word < size(); offset += sizeof word) {
      std::memcpy(&word, data() + offset, sizeof word);
      mix(word);
    }
    std::memcpy(&word, data() + size() - sizeof word, sizeof word);
  }
  mix(word);
  mix(0);
  return state;
}

bool operator==(NameView left, NameView right) {
  return left.size() == right.size() && (std::memcmp(left.data(), right.data(), left.size()) == 0 ||
                                         equal_ignoring_case(as_text(left.wire()), as_text(right.wire())));
}

std::weak_ordering operator<=>(NameView left, NameView right) {
  LabelOffsets left_labels(left);
  LabelOffsets right_labels(right);
  while (left_labels.count > 0 && right_labels.count > 0) {
    const auto order = compare_labels(left.data() + left_labels.offsets[--left_labels.count],
                                      right.data() + right_labels.offsets[--right_labels.count]);
    if (std::is_neq(order)) {
      return order;
    }
  }
  return left_labels.count <=> right_labels.count;
}

Name lower_case(NameView name) {
  NameBuffer buffer;
  return Name(name.lower_case_into(buffer.data()));
}

std::optional<Name> child_name(std::string_view label, NameView parent) {
  if (label.empty() || label.size() > max_label_size) {
    return std::nullopt;
  }
  return concatenate(as_bytes(static_cast<char>(label.size()) + std::string(label)), parent);
}

std::optional<Name> replace_suffix(NameView name, NameView from, NameView to) {
  return concatenate(name.wire().first(name.size() - from.size()), to);
}

}  // namespace trihop::wire
