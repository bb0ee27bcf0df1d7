// Whatever records a primary sends, the parser keeps only sound ones of the zone, and either a whole zone or steps.

#include <cassert>

#include "resolver/write/transfer/transfer_parser.h"
#include "wire/message.h"
#include "wire/rdata.h"

using namespace trihop;

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  const wire::Result<wire::Message> message = wire::Message::parse({data, size});
  if (!message || message->questions.empty()) {
    return 0;
  }
  const wire::Question& question = message->questions[0];
  resolver::TransferParser parser(question.name,
                                  question.type == wire::RrType::ixfr ? std::optional<uint32_t>(1) : std::nullopt);
  for (const wire::Record& record : message->answers) {
    if (!parser.add(record)) {
      return 0;
    }
  }
  const resolver::Transferred transferred = parser.take();
  assert(transferred.records.empty() || transferred.steps.empty());
  for (const wire::RecordView record : transferred.records) {
    assert(record.owner.is_subdomain_of(question.name) && wire::check_rdata(record.type, record.rdata));
  }
  for (const resolver::RecordChanges& step : transferred.steps) {
    assert(!parser.is_complete() || (!step.removed.empty() && !step.added.empty()));
  }
  return 0;
}
