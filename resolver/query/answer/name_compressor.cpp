#include "resolver/query/answer/name_compressor.h"

#include <cstring>

#include "wire/header.h"

namespace trihop::resolver {

size_t NameCompressor::write(wire::NameView name, std::span<uint8_t> message, size_t offset) {
  wire::NameView rest = name;
  const Suffix* known = nullptr;
  for (; !rest.is_root(); rest = rest.parent()) {
    known = find(rest);
    if (known != nullptr) {
      break;
    }
  }
  const size_t literal_size = name.size() - rest.size();
  const size_t end = offset + literal_size + (known != nullptr ? 2 : 1);
  if (end > message.size()) {
    return 0;
  }
  if (known != nullptr) {
    wire::store_u16(&message[end - 2], wire::pointer_tag | known->message_offset);
  } else {
    message[end - 1] = 0;
  }
  if (literal_size > 0) {
    std::memcpy(&message[offset], name.data(), literal_size);
    remember(name, literal_size, offset);
  }
  return end;
}

void NameCompressor::forget_from(size_t offset) {
  while (suffix_count_ > 0 && suffixes_[suffix_count_ - 1].message_offset >= offset) {
    --suffix_count_;
  }
}

void NameCompressor::remember(wire::NameView name, size_t literal_size, size_t offset) {
  if (spellings_size_ + name.size() > spellings_.size() || offset + literal_size > wire::max_pointer_target) {
    return;
  }
  std::memcpy(&spellings_[spellings_size_], name.data(), name.size());
  for (size_t label = 0; label < literal_size && suffix_count_ < suffixes_.size(); label += name.data()[label] + 1) {
    suffixes_[suffix_count_++] = {static_cast<uint16_t>(offset + label), static_cast<uint16_t>(spellings_size_ + label),
                                  static_cast<uint8_t>(name.size() - label)};
  }
  spellings_size_ += name.size();
}

const NameCompressor::Suffix* NameCompressor::find(wire::NameView name) const {
  for (const Suffix& suffix : std::span(suffixes_).first(suffix_count_)) {
    if (suffix.size == name.size() && std::memcmp(&spellings_[suffix.spelling_offset], name.data(), name.size()) == 0) {
      return &suffix;
    }
  }
  return nullptr;
}

}  // namespace trihop::resolver
