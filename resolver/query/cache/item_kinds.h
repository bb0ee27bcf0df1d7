#pragma once

#include "dht/hot_spots/item.h"

namespace trihop::resolver {

inline constexpr dht::ItemKind block_kind{1};
inline constexpr dht::ItemKind answer_kind{2};

}  // namespace trihop::resolver
