#include "wire/text/record_text.h"

#include "wire/ascii.h"
#include "wire/text/rdata_text.h"
#include "wire/text/time_text.h"
#include "wire/text/unicode_name.h"

namespace trihop::wire {
namespace {

/// What hosting providers put in their exports for features of their own servers.
struct PseudoRecord {
  std::string_view word;
  std::string_view cure;
};

constexpr std::string_view alias_cure = "use the target's A and AAAA records, or a CNAME if this is not the apex";
constexpr std::string_view redirect_cure = "point A and AAAA records at a web server that redirects";
constexpr std::string_view removal_cure = "remove it, or use the plain records that it stands for";

constexpr PseudoRecord pseudo_records[] = {
    {"ALIAS", alias_cure},       {"ANAME", alias_cure},      {"R53_ALIAS", alias_cure}, {"AZURE_ALIAS", alias_cure},
    {"APEXALIAS", alias_cure},   {"URL", redirect_cure},     {"URL301", redirect_cure}, {"FRAME", redirect_cure},
    {"REDIRECT", redirect_cure}, {"HTTPRED", redirect_cure}, {"WINS", removal_cure},    {"WINSR", removal_cure},
    {"LUA", removal_cure},       {"POOL", removal_cure}};

auto unknown_type(std::string_view word) {
  for (const PseudoRecord& pseudo : pseudo_records) {
    if (equal_ignoring_case(word, pseudo.word)) {
      return failure("{} is a provider's pseudo-record, not a DNS type; {}", pseudo.word, pseudo.cure);
    }
  }
  return failure("{} is not a record type, a class or a TTL", quoted(word));
}

Result<Bytes> rdata_of(RrType type, Tokens tokens, NameView origin) {
  Bytes rdata;
  std::vector<std::string> warnings;
  return parse_rdata_tokens(type, tokens, origin, rdata, warnings).map([&rdata] { return std::move(rdata); });
}

bool may_lack_data(RrClass rr_class) {
  return rr_class == RrClass::any || rr_class == RrClass::none;
}

}  // namespace

Result<RecordHead> parse_record_head(Tokens tokens) {
  RecordHead head;
  bool has_class = false;
  for (size_t index = 0; index < tokens.size(); ++index) {
    const std::string_view word = tokens[index].text;
    if (!head.ttl && !word.empty() && is_digit(word[0])) {
      const auto ttl = parse_duration(word);
      if (!ttl) {
        return failure("{}", word.find_first_of(".:") == std::string_view::npos
                                 ? "bad TTL: " + ttl.error()
                                 : "a record type is missing before " + quoted(word));
      }
      head.ttl = *ttl;
    } else if (const auto rr_class = has_class ? std::nullopt : parse_class(word)) {
      head.rr_class = *rr_class;
      has_class = true;
    } else if (const auto type = parse_type(word)) {
      head.type = *type;
      head.rdata = tokens.subspan(index + 1);
      return head;
    } else if (!word.starts_with("[AGE:") || !word.ends_with(']')) {
      // Route 53's pseudo-records are exported with a class of their own, AWS.
      return unknown_type(word == "AWS" && index + 1 < tokens.size() ? tokens[index + 1].text : word);
    }
  }
  return failure("the record has no type and no data");
}

Result<Record> parse_record(std::string_view text, NameView origin, uint32_t default_ttl) {
  Entry entry;
  if (const auto split = tokenize_one(text, entry); !split || entry.tokens.empty()) {
    return failure("{}", split ? "the record is empty" : split.error());
  }
  const auto owner = parse_unicode_name(entry.tokens[0].text, origin);
  const auto head = parse_record_head(Tokens(entry.tokens).subspan(1));
  if (!owner || !head) {
    return tl::unexpected(owner ? head.error() : owner.error());
  }
  Record record{*owner, head->type, head->rr_class, head->ttl.value_or(default_ttl)};
  if (record.ttl > max_ttl) {
    return failure("the TTL {} is above the limit of {}", record.ttl, max_ttl);
  }
  if (head->rdata.empty() && may_lack_data(record.rr_class)) {
    return record;
  }
  return rdata_of(record.type, head->rdata, origin).map([&record](Bytes&& rdata) {
    record.rdata = std::move(rdata);
    return std::move(record);
  });
}

Result<Bytes> parse_rdata(RrType type, std::string_view text, NameView origin) {
  Entry entry;
  return tokenize_one(text, entry).and_then([&] { return rdata_of(type, entry.tokens, origin); });
}

void append_text(std::string& out, const RecordView& record, char separator) {
  record.owner.append_text(out);
  for (const std::string& word : {std::to_string(record.ttl), to_text(record.rr_class), to_text(record.type)}) {
    out += separator;
    out += word;
  }
  if (!record.rdata.empty() || !may_lack_data(record.rr_class)) {
    out += separator;
    append_rdata_text(out, record.type, record.rdata);
  }
}

std::string to_text(const RecordView& record) {
  std::string text;
  append_text(text, record);
  return text;
}

std::string rdata_text(RrType type, ByteView rdata) {
  std::string text;
  append_rdata_text(text, type, rdata);
  return text;
}

}  // namespace trihop::wire
