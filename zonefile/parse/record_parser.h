#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "wire/text/record_text.h"
#include "zonefile/draft.h"

namespace trihop::zonefile {

/// Turns entries into a draft's records. It holds what one entry leaves to the next: origin, owner and TTL.
class RecordParser {
 public:
  /// What $INCLUDE puts back afterwards.
  struct Scope {
    wire::Name origin;
    bool origin_is_guess = false;
    /// In wire form; empty before the first record.
    wire::Bytes owner;
    bool owner_is_faulty = false;
  };

  /// The guess serves as the origin until the file or the caller says better.
  RecordParser(Draft& draft, const std::optional<wire::Name>& stated_origin, const std::optional<wire::Name>& guess);

  wire::Result<> read_record(const wire::Entry& entry);
  /// A record of $GENERATE, which leaves the current owner alone.
  wire::Result<> read_generated(std::string_view owner, const wire::RecordHead& head, size_t line);
  wire::Result<> set_origin(std::string_view text);
  wire::Result<> set_default_ttl(std::string_view text);

  const Scope& scope() const { return scope_; }
  void restore(const Scope& outer);
  /// Takes the warnings that have come up since the last call.
  std::vector<std::string> take_warnings() { return std::exchange(warnings_, {}); }

  /// The zone's name, once the caller or the SOA has given it.
  const std::optional<wire::Name>& apex() const { return apex_; }
  /// Records before the SOA were read under a guess that proved wrong: read again, with apex() stated.
  bool guessed_wrong() const { return apex_ && used_guess_ && *used_guess_ != *apex_; }

 private:
  wire::Result<wire::NameView> parse_name(std::string_view text, wire::NameBuffer& buffer);
  wire::Result<wire::NameView> parse_zone_name(std::string_view text, wire::NameBuffer& buffer);
  wire::Result<> read_owner(std::string_view text, bool of_soa);
  wire::Result<> settle_apex(wire::NameView soa_owner);
  void replace_guess();
  wire::Result<> add(wire::NameView owner, const wire::RecordHead& head, size_t line);
  wire::Result<uint32_t> ttl_of(const wire::RecordHead& head);
  uint32_t limit_ttl(uint32_t ttl);

  Draft& draft_;
  Scope scope_;
  std::optional<wire::Name> apex_;
  std::optional<wire::Name> used_guess_;
  bool has_soa_ = false;
  std::optional<uint32_t> default_ttl_;
  std::optional<uint32_t> last_ttl_;
  wire::Bytes rdata_;
  std::vector<std::string> warnings_;
};

}  // namespace trihop::zonefile
