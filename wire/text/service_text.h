#pragma once

#include <string>

#include "wire/text/field_reader.h"

/// The text of SVCB and HTTPS parameters (RFC 9460 2.1 and appendix A).
namespace trihop::wire {

void read_service_parameters(FieldReader& reader);
/// `bytes` must be well formed.
void append_service_parameters(std::string& out, ByteView bytes);

}  // namespace trihop::wire
