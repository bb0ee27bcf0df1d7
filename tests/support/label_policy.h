#pragma once

#include "resolver/query/policy/policy.h"

namespace trihop::testing {

/// Settles the names whose first label is this one.
class LabelPolicy final : public resolver::Policy {
 public:
  LabelPolicy(std::string label, resolver::Rejection status, std::vector<wire::Record> answers = {})
      : label_(std::move(label)), status_(status), answers_(std::move(answers)) {}

  void judge(const resolver::PolicyQuestion& question, resolver::Ruling& ruling) const override {
    if (!question.name.is_root() && question.name.first_label() == label_) {
      ruling.status = status_;
      ruling.answers = answers_;
    }
  }

 private:
  std::string label_;
  resolver::Rejection status_;
  std::vector<wire::Record> answers_;
};

}  // namespace trihop::testing
