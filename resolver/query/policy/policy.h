#pragma once

// A question passes these stages in order, and the first that settles it ends the way:
//
//   access, local names, hosted zones, blocklists, the shared cache, an upstream
//
// Three of them are made of policies. A policy is a folder here, and one call of Policies::add(). It is applied when
// answering, so the cache is the same for every client.

#include <array>
#include <span>
#include <vector>

#include "dht/net/address.h"
#include "wire/edns.h"
#include "wire/header.h"
#include "wire/record.h"

namespace trihop::resolver {

enum class Stage : uint8_t {
  /// Sees every query and transfer, and says what its client may do. UPDATE and NOTIFY have rules of their own.
  access,
  /// Sees every ordinary question. For a recursive client it also sees the names that aliases lead to, except within
  /// the hosted zones.
  local_names,
  /// Sees those of them that no hosted zone has, from clients that may recurse.
  blocklists,
};

/// A response code, and perhaps an Extended DNS Error that says why.
struct Rejection {
  wire::Rcode rcode = wire::Rcode::noerror;
  std::optional<wire::EdeCode> reason;
  std::string_view detail;
};

struct PolicyQuestion {
  const dht::Address& client;

  /// In lower case.
  wire::NameView name;
  wire::RrType type{};
};

/// What the policies have made of a question so far.
struct Ruling {
  /// A policy of access may grant it, and a later one take it away.
  bool may_recurse = false;

  /// Setting it settles the question.
  std::optional<Rejection> status;

  /// They are given under the name that was asked, whatever their owner.
  std::span<const wire::Record> answers;
};

class Policy {
 public:
  virtual ~Policy() = default;

  /// On any thread, so it must not lock or allocate. What the ruling points to must last until the caller leaves its
  /// Reclaimer::Section, or on the control thread until it next waits.
  virtual void judge(const PolicyQuestion& question, Ruling& ruling) const = 0;
};

class Policies {
 public:
  /// Before the listeners start, which the policy must outlive. Those of one stage judge in the order of these calls.
  void add(Stage stage, const Policy& policy) { by_stage_.at(static_cast<size_t>(stage)).push_back(&policy); }

  /// Whether the question is settled now.
  bool settle(Stage stage, const PolicyQuestion& question, Ruling& ruling) const {
    for (const Policy* policy : by_stage_[static_cast<size_t>(stage)]) {
      if (!ruling.status) {
        policy->judge(question, ruling);
      }
    }
    return ruling.status.has_value();
  }

 private:
  std::array<std::vector<const Policy*>, static_cast<size_t>(Stage::blocklists) + 1> by_stage_;
};

}  // namespace trihop::resolver
