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

}  // namespace trihop::resolver
