#include "resolver/query/answer/answer.h"

#include "resolver/query/answer/addresses.h"
#include "resolver/query/answer/denial.h"
#include "resolver/query/answer/name_search.h"

namespace trihop::resolver {
namespace {

using wire::RrType;
using wire::Section;

/// One RRset stands for all in the answer to ANY (RFC 8482 4.1) and to RRSIG (RFC 8482 7).
std::optional<StoredRrset> select_rrset(NameEntry entry, RrType type) {
  if (type != RrType::any && type != RrType::rrsig) {
    return entry.find(type);
  }
  std::optional<StoredRrset> chosen;
  for (const StoredRrset rrset : entry.rrsets()) {
    if (rrset.is_signatures() == (type == RrType::rrsig) && (!chosen || chosen->subject() == RrType::nsec)) {
      chosen = rrset;
    }
  }
  return chosen;
}

/// Follows one question through its aliases to its end, and writes the response on the way.
class Resolution {
 public:
  Resolution(const wire::Query& query, ZoneReader& zone, const NestedZones& others, ResponseWriter& writer,
             AnswerOutcome& outcome)
      : type_(query.type),
        zone_(zone),
        others_(others),
        response_{zone, writer, query.dnssec_ok && zone.root().is_signed},
        outcome_(outcome) {}

  void run(wire::NameView name) {
    header().aa = true;
    question_ = name;
    name_ = name;
    do {
      match_ = search_name(zone_, name_, type_);
      if (zone_.misses() > 0) {
        outcome_.completeness = Completeness::needs_blocks;
        return;
      }
    } while (take_step());
    finish();
  }

 private:
  /// What the authority section has to say about the last name.
  enum class Closing : uint8_t { nothing, no_data, no_name, referral };

  /// A name that a wildcard answered, as an alias count and the size of its closest encloser.
  struct Expansion {
    uint8_t step;
    uint8_t encloser_size;
  };

  wire::Header& header() { return response_.writer.header(); }

  wire::NameView name_at(size_t step) const {
    return step == 0 ? question_ : wire::NameView::trusted(targets_[step - 1].data());
  }

  /// Adds to the answer section, and returns whether there is a next name to look for.
  bool take_step() {
    switch (match_.kind) {
      case NameMatch::Kind::cut:
        closing_ = Closing::referral;
        return false;
      case NameMatch::Kind::absent:
        closing_ = Closing::no_name;
        return false;
      case NameMatch::Kind::dname:
        return substitute_dname();
      default:
        return answer_from_entry();
    }
  }

  bool answer_from_entry() {
    outcome_.used_wildcard |= match_.kind == NameMatch::Kind::wildcard;
    answered_ = select_rrset(match_.entry, type_);
    const bool follows_aliases = !answered_ && type_ != RrType::rrsig && type_ != RrType::nsec;
    const auto alias = follows_aliases ? match_.entry.find(RrType::cname) : std::nullopt;
    if (!answered_ && !alias) {
      closing_ = Closing::no_data;
      return false;
    }
    response_.add(Section::answer, name_, match_.entry, answered_ ? *answered_ : *alias);
    if (match_.kind == NameMatch::Kind::wildcard) {
      expansions_[expansion_count_++] = {static_cast<uint8_t>(step_), static_cast<uint8_t>(match_.reached.size())};
    }
    return alias && follow(wire::NameView::trusted(alias->records().front().rdata()));
  }

  /// RFC 6672 3.2.
  bool substitute_dname() {
    const StoredRrset dname = *match_.entry.find(RrType::dname);
    if (dnames_added_.insert(match_.entry)) {
      response_.add(Section::answer, match_.reached, match_.entry, dname);
    }
    const StoredRecord record = dname.records().front();
    wire::NameBuffer buffer;
    const auto target = to_absolute(name_.wire().first(name_.size() - match_.reached.size()),
                                    wire::NameView::trusted(record.rdata()), buffer);
    if (!target) {
      header().rcode = wire::Rcode::yxdomain;
      return false;
    }
    const wire::RecordView alias{name_, RrType::cname, wire::RrClass::in, record.ttl(), target->wire()};
    response_.overflowed |= !response_.writer.add(Section::answer, alias);
    return type_ != RrType::cname && follow(*target);
  }

  /// Moves on to an alias's target, unless it closes a loop, makes the chain too long, or is not this zone's to answer.
  bool follow(wire::NameView target) {
    name_ = target.lower_case_into(targets_[step_++].data());
    if (!name_.is_subdomain_of(zone_.apex()) || others_.has_deeper_zone(name_, zone_.apex())) {
      leave_open(Ending::alias_leaves_zone);
      return false;
    }
    for (size_t earlier = 0; earlier < step_; ++earlier) {
      if (name_at(earlier) == name_) {
        return false;
      }
    }
    return step_ < max_aliases;
  }

  void leave_open(Ending ending) {
    outcome_.ending = ending;
    std::copy_n(name_.data(), name_.size(), outcome_.open_name_buffer.begin());
  }

  void finish() {
    std::optional<wire::NameView> cut;
    if (closing_ == Closing::referral) {
      cut = match_.reached;
      add_referral();
    } else if (closing_ != Closing::nothing) {
      add_denial();
    }
    if (response_.with_dnssec) {
      add_proofs();
    }
    if (cut && !response_.overflowed) {
      add_required_glue(response_, *cut, *answered_);
    }
    if (zone_.misses() > 0) {
      outcome_.completeness = Completeness::needs_blocks;
    } else if (response_.overflowed) {
      response_.writer.truncate();
    } else if (answered_ && !header().tc) {
      add_helpful_addresses(response_, *answered_, cut);
      outcome_.completeness = zone_.misses() > 0 ? Completeness::lacks_extras : Completeness::complete;
    }
  }

  void add_referral() {
    leave_open(Ending::referral);
    // The flag speaks for the first name in the response (RFC 1035 4.1.1).
    header().aa = step_ > 0;
    answered_ = match_.entry.find(RrType::ns);
    response_.overflowed |= !response_.writer.add(Section::authority, match_.reached, *answered_);
  }

  /// RFC 2308 3. The response code speaks for the last name (RFC 6604 3).
  void add_denial() {
    header().rcode = closing_ == Closing::no_name ? wire::Rcode::nxdomain : wire::Rcode::noerror;
    const NameEntry apex = zone_.apex_entry();
    if (const auto soa = apex.find(RrType::soa)) {
      const uint32_t minimum = wire::load_u32(soa->records().front().rdata().last(4).data());
      response_.add(Section::authority, zone_.apex(), apex, *soa, minimum);
    }
  }

  void add_proofs() {
    DenialProver prover(response_);
    const auto ds = closing_ == Closing::referral ? match_.entry.find(RrType::ds) : std::nullopt;
    if (ds) {
      response_.add(Section::authority, match_.reached, match_.entry, *ds);
    } else if (closing_ == Closing::no_name) {
      prover.prove_no_name(name_, match_.reached);
    } else if (closing_ == Closing::no_data && match_.kind == NameMatch::Kind::wildcard) {
      prover.prove_no_wildcard_data(name_, match_.reached);
    } else if (closing_ != Closing::nothing) {
      prover.prove_no_data(match_.reached);
    }
    for (const Expansion& expansion : std::span(expansions_).first(expansion_count_)) {
      const wire::NameView name = name_at(expansion.step);
      prover.prove_expansion(name, wire::NameView::trusted(name.wire().last(expansion.encloser_size)));
    }
  }

  RrType type_;
  ZoneReader& zone_;
  const NestedZones& others_;
  ZoneResponse response_;
  AnswerOutcome& outcome_;

  wire::NameView question_;
  /// The name that `step_` aliases have led to, and what the search for it found.
  wire::NameView name_;
  size_t step_ = 0;
  NameMatch match_;
  Closing closing_ = Closing::nothing;
  /// The RRset that ends the response, whose hosts may want addresses.
  std::optional<StoredRrset> answered_;

  std::array<wire::NameBuffer, max_aliases> targets_;
  std::array<Expansion, max_aliases> expansions_;
  size_t expansion_count_ = 0;
  SeenEntries<max_aliases> dnames_added_;
};

}  // namespace

AnswerOutcome answer_from_zone(const wire::Query& query, wire::NameView name, ZoneReader& zone,
                               const NestedZones& others, ResponseWriter& writer) {
  AnswerOutcome outcome;
  Resolution(query, zone, others, writer, outcome).run(name);
  return outcome;
}

}  // namespace trihop::resolver
