#include "dht/overlays/fpn/table/prefix.h"

namespace trihop::dht::fpn {

std::string Prefix::label() const {
  std::string text;
  for (unsigned bit = 0; bit < length; ++bit) {
    text += (bits >> (63 - bit) & 1) != 0 ? '1' : '0';
  }
  return text.empty() ? "*" : text;
}

}  // namespace trihop::dht::fpn
