#pragma once

#include <string>

#include "wire/rdata_layout.h"
#include "wire/text/field_reader.h"

/// The text of fields that only rare types have. ldns knows their mnemonics and prints some of them. It reads none,
/// since it wraps or drops what is out of range without a word.
namespace trihop::wire {

/// A number, or its mnemonic.
void read_algorithm(FieldReader& reader);
void read_certificate_type(FieldReader& reader);
void read_sync_scheme(FieldReader& reader);

/// An address of `size` bytes.
void read_eui(FieldReader& reader, size_t size);
void read_ilnp64(FieldReader& reader);
void read_location(FieldReader& reader);
void read_services(FieldReader& reader);
void read_address_prefixes(FieldReader& reader);
void read_nsap(FieldReader& reader);
void read_atm_address(FieldReader& reader);
void read_ipsec_gateway(FieldReader& reader);
void read_amt_relay(FieldReader& reader);
void read_host_identity(FieldReader& reader);

/// Appends a well-formed field. Returns false if only RFC 3597's form can say it.
bool append_rare_field(std::string& out, Field field, ByteView bytes);

}  // namespace trihop::wire
