#include "zonefile/check/rules.h"

#include <algorithm>

#include "wire/header.h"
#include "wire/rdata.h"
#include "zonefile/check/advisor.h"
#include "zonefile/check/owner_index.h"

namespace trihop::zonefile {
namespace {

using wire::RrType;

/// One of an owner's records.
struct Member {
  /// The type, and for a signature the type that it covers: those have a TTL each (RFC 4034 3).
  uint32_t rrset;
  uint32_t number;
  /// The first record of the unbroken run of this owner's records that this one stands in.
  uint32_t run;
};

uint32_t rrset_of(const wire::RecordView& record) {
  const bool is_signature = record.type == RrType::rrsig || record.type == RrType::sig;
  return static_cast<uint32_t>(record.type) << 16 |
         (is_signature ? static_cast<uint32_t>(wire::type_covered(record.rdata)) : 0);
}

class Rules {
 public:
  Rules(Draft& draft, wire::NameView apex)
      : draft_(draft),
        apex_(apex),
        index_(draft.records()),
        advisor_(draft, index_, apex),
        is_whole_(!draft.has_faults()) {}

  void enforce() {
    index_.for_each_owner([this](const std::vector<uint32_t>& numbers) { check_owner(numbers); });
    // After a syntax fault, what seems to be missing may stand on the faulty line.
    if (is_whole_ && !draft_.has_faults()) {
      check_apex();
    }
    std::ranges::sort(dropped_offsets_);
    draft_.records().remove(dropped_offsets_);
  }

 private:
  void check_owner(const std::vector<uint32_t>& numbers) {
    const wire::NameView owner = index_.record(numbers[0]).owner;
    if (!owner.is_subdomain_of(apex_)) {
      drop_outsider(numbers);
      return;
    }
    if (numbers.size() > 1) {
      check_rrsets(numbers);
      check_alias(numbers);
    }
    for (const uint32_t number : numbers) {
      check_placement(number);
    }
    if (is_whole_) {
      advisor_.review_owner(numbers);
    }
  }

  void drop_outsider(const std::vector<uint32_t>& numbers) {
    for (const uint32_t number : numbers) {
      check_placement(number);
      dropped_offsets_.push_back(index_.offset(number));
    }
    draft_.warn(numbers[0],
                fmt::format("{} is outside the zone {}, and is left out", index_.record(numbers[0]).owner, apex_));
  }

  void check_placement(uint32_t number) {
    const wire::RecordView record = index_.record(number);
    if (record.type == RrType::soa && record.owner == apex_) {
      soa_number_ = soa_number_.value_or(number);
    } else if (record.type == RrType::soa) {
      draft_.fault(number, fmt::format("the SOA record is for {}, but the zone is {}; correct the owner or the origin",
                                       record.owner, apex_));
    } else if (record.type == RrType::ds && record.owner == apex_) {
      draft_.fault(number, fmt::format("the DS record of {} belongs in the parent zone", apex_));
    }
  }

  void check_rrsets(const std::vector<uint32_t>& numbers) {
    members_.clear();
    for (const uint32_t number : numbers) {
      const bool continues_run = !members_.empty() && members_.back().number + 1 == number;
      members_.push_back({rrset_of(index_.record(number)), number, continues_run ? members_.back().run : number});
    }
    std::ranges::sort(members_, {}, [](const Member& member) { return std::pair(member.rrset, member.number); });
    for (auto first = members_.begin(); first != members_.end();) {
      const auto end =
          std::find_if(first, members_.end(), [first](const Member& member) { return member.rrset != first->rrset; });
      if (end - first > 1) {
        even_out_ttls({first, end});
        drop_duplicates({first, end});
      }
      first = end;
    }
  }

  /// As in BIND, the first TTL of a run of records wins, and a later run overrides an earlier one.
  void even_out_ttls(std::span<const Member> rrset) {
    const uint32_t ttl = index_.record(std::ranges::find(rrset, rrset.back().run, &Member::run)->number).ttl;
    for (const Member& member : rrset) {
      if (const wire::RecordView record = index_.record(member.number); record.ttl != ttl) {
        draft_.warn(member.number, fmt::format("the {} records of {} must share one TTL, so {} becomes {}", record.type,
                                               record.owner, record.ttl, ttl));
        draft_.records().set_ttl(index_.offset(member.number), ttl);
      }
    }
  }

  void drop_duplicates(std::span<Member> rrset) {
    const wire::RecordView sample = index_.record(rrset[0].number);
    const auto rdata = [this](const Member& member) { return index_.record(member.number).rdata; };
    const uint32_t first_number = rrset[0].number;
    const uint32_t last_number = rrset.back().number;
    // Of records that differ only in letter case, BIND keeps the last one of the first run.
    std::ranges::sort(rrset, [&](const Member& left, const Member& right) {
      const auto order = wire::compare_rdata(sample.type, rdata(left), rdata(right));
      return std::is_eq(order) ? std::pair(left.run, right.number) < std::pair(right.run, left.number)
                               : std::is_lt(order);
    });
    size_t distinct = 0;
    size_t answer_size = wire::header_size + sample.owner.size() + wire::question_fields_size;
    for (size_t index = 0; index < rrset.size(); ++index) {
      if (index > 0 && wire::rdata_equal(sample.type, rdata(rrset[index - 1]), rdata(rrset[index]))) {
        dropped_offsets_.push_back(index_.offset(rrset[index].number));
      } else {
        ++distinct;
        answer_size += sizeof wire::pointer_tag + wire::record_fields_size + rdata(rrset[index]).size();
      }
    }
    if (distinct > 1 && (sample.type == RrType::soa || sample.type == RrType::cname || sample.type == RrType::dname)) {
      draft_.fault(last_number, fmt::format("{} has {} different {} records; it may have only one", sample.owner,
                                            distinct, sample.type));
    } else if (answer_size > wire::max_message_size) {
      draft_.warn(first_number, fmt::format("the {} {} records of {} may not fit in any answer", distinct, sample.type,
                                            sample.owner));
    }
  }

  /// RFC 1034 3.6.2. The fault lies with whichever of the two records comes later.
  void check_alias(const std::vector<uint32_t>& numbers) {
    const auto type_of = [this](uint32_t number) { return index_.record(number).type; };
    const auto alias = std::ranges::find(numbers, RrType::cname, type_of);
    const auto other = std::ranges::find_if(
        numbers, [](RrType type) { return type != RrType::cname && !wire::may_accompany_cname(type); }, type_of);
    if (alias == numbers.end() || other == numbers.end()) {
      return;
    }
    const wire::NameView owner = index_.record(*alias).owner;
    if (owner == apex_) {
      draft_.fault(
          *alias,
          fmt::format("the zone's own name {} cannot have a CNAME; use the target's A and AAAA records", owner));
    } else {
      draft_.fault(std::max(*alias, *other),
                   fmt::format("{} has both CNAME and {} records; a CNAME must stand alone", owner, type_of(*other)));
    }
  }

  void check_apex() {
    if (!soa_number_) {
      note_missing_soa(draft_);
    } else if (!index_.holdings(apex_).ns) {
      draft_.fault(*soa_number_, fmt::format("{} has no NS record; add one such as: @ NS ns1.example.net.", apex_));
    }
  }

  Draft& draft_;
  wire::NameView apex_;
  OwnerIndex index_;
  Advisor advisor_;
  bool is_whole_;
  std::optional<uint32_t> soa_number_;
  std::vector<size_t> dropped_offsets_;
  std::vector<Member> members_;
};

}  // namespace

void enforce_rules(Draft& draft, wire::NameView apex) {
  Rules(draft, apex).enforce();
}

void note_missing_soa(Draft& draft) {
  draft.fault(0, "the zone has no SOA record; start it with one such as: @ 3600 SOA ns1 hostmaster 1 2h 15m 2w 5m");
}

}  // namespace trihop::zonefile
