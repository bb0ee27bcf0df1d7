#pragma once

namespace trihop::resolver {

/// Raises the open-file limit as far as it may go, and turns signals that would end the process into failed writes.
/// Call it before any thread starts.
void prepare_process();

}  // namespace trihop::resolver
