#pragma once

namespace trihop::resolver {

/// Lets `systemctl start` return, if systemd started this process as a Type=notify service. See sd_notify(3).
void tell_systemd_of_readiness();

}  // namespace trihop::resolver
