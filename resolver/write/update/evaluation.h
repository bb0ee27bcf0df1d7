#pragma once

#include "resolver/catalog/access.h"
#include "resolver/write/update/update.h"
#include "resolver/zone/editor.h"

namespace trihop::resolver {

/// Adds the names that evaluate_update will read.
void list_names(const Update& update, std::vector<wire::Name>& names);

/// Tests the prerequisites of an update that has passed screen_update, makes its changes in the editor, and raises the
/// serial if they amount to anything (RFC 2136 3.2, 3.4.2 and 3.6). A failure leaves the editor as it was.
UpdateOutcome evaluate_update(const Update& update, const ZoneAccess& access, ZoneEditor& editor);

}  // namespace trihop::resolver
