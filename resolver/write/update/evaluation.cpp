#include "resolver/write/update/evaluation.h"

#include "resolver/write/update/name_records.h"
#include "resolver/write/update/screening.h"
#include "wire/header.h"

namespace trihop::resolver {
namespace {

using wire::Rcode;
using wire::RrClass;
using wire::RrType;

/// The records of `these` that `those` lacks, or has with another TTL or spelling.
uint32_t count_missing(const NameRecords& these, const NameRecords& those) {
  const auto identity = [](const wire::Record& record) {
    return std::tuple(record.type, record.ttl, wire::as_text(record.rdata));
  };
  std::vector<std::tuple<RrType, uint32_t, std::string_view>> known(those.all().size());
  std::ranges::transform(those.all(), known.begin(), identity);
  std::sort(known.begin(), known.end());
  return std::ranges::count_if(these.all(), [&](const wire::Record& record) {
    return !std::binary_search(known.begin(), known.end(), identity(record));
  });
}

bool fits_an_answer(const NameRecords& records, const wire::Record& member) {
  size_t size = wire::header_size + member.owner.size() + wire::question_fields_size;
  for (const wire::Record& record : records.all()) {
    size += record.type == member.type ? sizeof wire::pointer_tag + wire::record_fields_size + record.rdata.size() : 0;
  }
  return size <= wire::max_message_size;
}

class UpdateEvaluation {
 public:
  UpdateEvaluation(const Update& update, const ZoneAccess& access, ZoneEditor& editor)
      : update_(update), access_(access), editor_(editor) {}

  UpdateOutcome run() {
    if (auto unmet = test_prerequisites()) {
      return *unmet;
    }
    for (const wire::Record& change : update_.changes) {
      if (auto refusal = make_change(change)) {
        return *refusal;
      }
    }
    return store();
  }

 private:
  struct Touched {
    NameRecords before;
    NameRecords after;
    bool differs = false;
  };

  Touched& touch(const wire::Name& name) {
    if (const auto found = touched_.find(name); found != touched_.end()) {
      return found->second;
    }
    const NameRecords records(editor_.records(name), name == update_.apex);
    return touched_.emplace(name, Touched{records, records}).first->second;
  }

  std::optional<UpdateOutcome> test_prerequisites() {
    std::map<std::pair<wire::Name, RrType>, std::vector<wire::Record>> expected;
    for (const wire::Record& test : update_.prerequisites) {
      const bool exists = touch(test.owner).before.count(test.type) != 0;
      const bool is_of_name = test.type == RrType::any;
      if (test.rr_class == RrClass::in) {
        expected[{test.owner, test.type}].push_back(test);
      } else if (test.rr_class == RrClass::any && !exists) {
        return failed_update(is_of_name ? Rcode::nxdomain : Rcode::nxrrset, "{} has no {} records", test.owner,
                             test.type);
      } else if (test.rr_class == RrClass::none && exists) {
        return failed_update(is_of_name ? Rcode::yxdomain : Rcode::yxrrset, "{} has {} records", test.owner, test.type);
      }
    }
    for (auto& [rrset, records] : expected) {
      if (!has_exactly(rrset.first, rrset.second, NameRecords(std::move(records), false))) {
        return failed_update(Rcode::nxrrset, "{} has other {} records than expected", rrset.first, rrset.second);
      }
    }
    return std::nullopt;
  }

  bool has_exactly(const wire::Name& name, RrType type, const NameRecords& expected) {
    const NameRecords& actual = touch(name).before;
    return std::ranges::all_of(expected.all(), [&](const wire::Record& record) { return actual.has(record); }) &&
           std::ranges::all_of(actual.all(),
                               [&](const wire::Record& record) { return record.type != type || expected.has(record); });
  }

  std::optional<UpdateOutcome> make_change(const wire::Record& change) {
    NameRecords& records = touch(change.owner).after;
    if (update_.key && change.type == RrType::any) {
      for (const wire::Record& record : records.all()) {
        if (!access_.allows_update(*update_.key, change.owner, record.type)) {
          return not_granted(*update_.key, change.owner, record.type);
        }
      }
    }
    if (const wire::Result<> made = records.apply(change); !made && !update_.key) {
      return failed_update(Rcode::refused, "{} {}: {}", change.owner, change.type, made.error());
    }
    if (change.rr_class == RrClass::in && !fits_an_answer(records, change)) {
      return failed_update(Rcode::refused, "the {} records of {} would not fit in any answer", change.type,
                           change.owner);
    }
    return std::nullopt;
  }

  UpdateOutcome store() {
    Touched& apex = touch(update_.apex);
    UpdateOutcome outcome;
    for (auto& [name, records] : touched_) {
      const uint32_t added = count_missing(records.after, records.before);
      const uint32_t removed = count_missing(records.before, records.after);
      records.differs = added + removed != 0;
      outcome.added += added;
      outcome.removed += removed;
    }
    if (outcome.added + outcome.removed != 0 && apex.after.serial() == apex.before.serial()) {
      apex.after.raise_serial();
      apex.differs = true;
    }
    outcome.serial = apex.after.serial();
    const wire::Result<> stored = replace_all();
    return stored ? outcome : UpdateOutcome{Rcode::refused, stored.error()};
  }

  wire::Result<> replace_all() {
    for (auto next = touched_.begin(); next != touched_.end(); ++next) {
      if (!next->second.differs) {
        continue;
      }
      if (wire::Result<> replaced = editor_.replace(next->first, next->second.after.all()); !replaced) {
        for (auto done = touched_.begin(); done != next; ++done) {
          // The editor held these records before, so it takes them back.
          static_cast<void>(editor_.replace(done->first, done->second.before.all()));
        }
        return replaced;
      }
    }
    return {};
  }

  const Update& update_;
  const ZoneAccess& access_;
  ZoneEditor& editor_;
  std::map<wire::Name, Touched> touched_;
};

}  // namespace

void list_names(const Update& update, std::vector<wire::Name>& names) {
  names.push_back(update.apex);
  for (const std::vector<wire::Record>* section : {&update.prerequisites, &update.changes}) {
    for (const wire::Record& record : *section) {
      names.push_back(record.owner);
    }
  }
}

UpdateOutcome evaluate_update(const Update& update, const ZoneAccess& access, ZoneEditor& editor) {
  return UpdateEvaluation(update, access, editor).run();
}

}  // namespace trihop::resolver
