#pragma once

#include "dht/forks/forks.h"
#include "resolver/catalog/catalog.h"
#include "resolver/node/shelf.h"

namespace trihop::resolver {

/// Whether the catalog has only zones that are as `serve --zone` loaded them.
bool holds_only_zone_files(const Catalog& catalog);

/// Puts on the shelf all that the abandoned history has and the adopted one lacks, if there is anything. It is a master
/// file: the records that were added are records, and the rest is comments.
dht::Task<dht::Result<>> set_aside(dht::Clock& clock, dht::BlockReader& reader, const dht::Parting& parting,
                                   Shelf& shelf);

/// One for all that is on the shelf, until the operator has taken it away.
std::vector<dht::Problem> set_aside_problems(const Shelf& shelf, const dht::Address& node);

}  // namespace trihop::resolver
