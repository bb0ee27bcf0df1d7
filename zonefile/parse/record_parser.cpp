#include "zonefile/parse/record_parser.h"

#include "wire/ascii.h"
#include "wire/text/rdata_text.h"
#include "wire/text/time_text.h"
#include "wire/text/unicode_name.h"
#include "zonefile/parse/slips.h"

namespace trihop::zonefile {
namespace {

/// Completes relative names while nothing suggests an origin. RFC 6761 keeps any real zone from having it.
wire::NameView unknown_origin() {
  return wire::NameView::trusted(reinterpret_cast<const uint8_t*>("\7unknown\7invalid"));
}

}  // namespace

RecordParser::RecordParser(Draft& draft, const std::optional<wire::Name>& stated_origin,
                           const std::optional<wire::Name>& guess)
    : draft_(draft),
      scope_{stated_origin.value_or(guess.value_or(wire::Name(unknown_origin()))), !stated_origin},
      apex_(stated_origin) {}

wire::Result<> RecordParser::read_record(const wire::Entry& entry) {
  const auto head = wire::parse_record_head(wire::Tokens(entry.tokens).subspan(entry.indented ? 0 : 1));
  // dig prints the signatures of a transfer among its records.
  if (head && head->type == wire::RrType::tsig && head->rr_class == wire::RrClass::any) {
    return {};
  }
  const bool is_soa = head && head->type == wire::RrType::soa;
  if (!entry.indented) {
    if (auto read = read_owner(entry.tokens[0].text, is_soa); !read) {
      return read;
    }
  }
  if (!head) {
    return wire::failure("{}{}", head.error(),
                         entry.indented ? "; if it is the owner, remove the blank before it" : "");
  }
  if (scope_.owner_is_faulty) {
    return {};
  }
  if (scope_.owner.empty()) {
    return wire::failure("the first record starts with a blank, so it has no owner; write @ for the zone's own name");
  }
  const auto owner = wire::NameView::trusted(scope_.owner);
  if (is_soa && !has_soa_) {
    if (auto settled = settle_apex(owner); !settled) {
      return settled;
    }
  }
  warn_of_slips(entry, warnings_);
  return add(owner, *head, entry.line);
}

wire::Result<> RecordParser::read_generated(std::string_view owner, const wire::RecordHead& head, size_t line) {
  if (head.type == wire::RrType::soa) {
    return wire::failure("$GENERATE cannot make the SOA record");
  }
  wire::NameBuffer buffer;
  return parse_name(owner, buffer).and_then([&](wire::NameView name) { return add(name, head, line); });
}

wire::Result<> RecordParser::set_origin(std::string_view text) {
  wire::NameBuffer buffer;
  return parse_zone_name(text, buffer).map([this](wire::NameView origin) {
    scope_.origin_is_guess = false;
    scope_.origin = wire::Name(origin);
  });
}

wire::Result<> RecordParser::set_default_ttl(std::string_view text) {
  const auto ttl = wire::parse_duration(text);
  // Even a faulty $TTL counts as given, or every record after it would be faulty too.
  default_ttl_ = limit_ttl(ttl.value_or(0));
  return ttl.map([](uint32_t) {});
}

wire::Result<wire::NameView> RecordParser::parse_name(std::string_view text, wire::NameBuffer& buffer) {
  return wire::parse_name_token(text, scope_.origin, buffer, warnings_);
}

/// For $ORIGIN and the SOA's owner, where Cloudflare and many people write the zone's name without its final dot.
wire::Result<wire::NameView> RecordParser::parse_zone_name(std::string_view text, wire::NameBuffer& buffer) {
  if (has_soa_ || text == "@" || text.ends_with('.')) {
    return parse_name(text, buffer);
  }
  const auto absolute = wire::parse_unicode_name(text);
  if (!absolute || !(scope_.origin_is_guess || *absolute == scope_.origin)) {
    return parse_name(text, buffer);
  }
  warnings_.push_back(fmt::format("{} lacks its final dot, and is taken as {}", wire::quoted(text), *absolute));
  return wire::parse_name_token(text, {}, buffer, warnings_);
}

wire::Result<> RecordParser::read_owner(std::string_view text, bool of_soa) {
  wire::NameBuffer buffer;
  const auto owner = of_soa ? parse_zone_name(text, buffer) : parse_name(text, buffer);
  scope_.owner_is_faulty = !owner;
  if (!owner) {
    return tl::unexpected(owner.error());
  }
  scope_.owner.assign(owner->wire().begin(), owner->wire().end());
  return {};
}

wire::Result<> RecordParser::settle_apex(wire::NameView soa_owner) {
  has_soa_ = true;
  if (apex_) {
    return {};
  }
  if (soa_owner.is_subdomain_of(unknown_origin())) {
    return wire::failure(
        "neither the file nor its name says which zone this is; give --origin, or add an $ORIGIN line");
  }
  apex_ = wire::Name(soa_owner);
  replace_guess();
  return {};
}

void RecordParser::replace_guess() {
  if (apex_ && scope_.origin_is_guess) {
    scope_.origin = *apex_;
    scope_.origin_is_guess = false;
  }
}

void RecordParser::restore(const Scope& outer) {
  scope_ = outer;
  replace_guess();
}

wire::Result<> RecordParser::add(wire::NameView owner, const wire::RecordHead& head, size_t line) {
  if (head.rr_class != wire::RrClass::in) {
    return wire::failure("the class is {}, but only IN is served", head.rr_class);
  }
  if (draft_.records().size() == Draft::max_records) {
    return wire::failure("a zone may have at most {} records", Draft::max_records);
  }
  const auto parsed = wire::parse_rdata_tokens(head.type, head.rdata, scope_.origin, rdata_, warnings_);
  const auto ttl = ttl_of(head);
  if (!parsed || !ttl) {
    return tl::unexpected(parsed ? ttl.error() : parsed.error());
  }
  if (scope_.origin_is_guess) {
    used_guess_ = scope_.origin;
  }
  draft_.add({owner, head.type, wire::RrClass::in, *ttl, rdata_}, line);
  return {};
}

/// BIND's order: the record's own, $TTL, the last one stated (RFC 1035), and the SOA's minimum (before RFC 2308).
wire::Result<uint32_t> RecordParser::ttl_of(const wire::RecordHead& head) {
  if (head.ttl) {
    return last_ttl_.emplace(limit_ttl(*head.ttl));
  }
  if (default_ttl_ || last_ttl_) {
    return default_ttl_ ? *default_ttl_ : *last_ttl_;
  }
  const auto soa = head.type == wire::RrType::soa ? wire::Soa::parse(rdata_) : std::nullopt;
  default_ttl_ = limit_ttl(soa ? soa->minimum : 0);
  if (!soa) {
    return wire::failure("the record has no TTL; give it one, or put a line such as $TTL 3600 before it");
  }
  warnings_.push_back(fmt::format("there is no $TTL, so the SOA's minimum of {} is the default TTL", *default_ttl_));
  return *default_ttl_;
}

uint32_t RecordParser::limit_ttl(uint32_t ttl) {
  if (ttl > wire::max_ttl) {
    warnings_.push_back(fmt::format("the TTL {} is above {}, and counts as 0 (RFC 2181)", ttl, wire::max_ttl));
    return 0;
  }
  return ttl;
}

}  // namespace trihop::zonefile
