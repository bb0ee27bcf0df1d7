// Whatever parses must survive being written and parsed again, as a message and as text.

#include <cassert>

#include "wire/message.h"
#include "wire/query.h"
#include "wire/rdata.h"
#include "wire/record_list.h"
#include "wire/text/record_text.h"
#include "wire/tsig.h"

namespace {

using namespace trihop::wire;

void exercise_record(const Record& record) {
  const std::string text = rdata_text(record.type, record.rdata);
  assert(!check_rdata(record.type, record.rdata) || parse_rdata(record.type, text) == record.rdata);
  assert(rdata_equal(record.type, record.rdata, canonical_rdata(record.type, record.rdata)));
  assert(Name::from_text(record.owner.to_text()) == record.owner);
  rdata_target(record.type, record.rdata);
}

void exercise_message(const Message& message) {
  const auto again = Message::parse(message.to_wire());
  assert(again && again->edns == message.edns);
  assert(again->header.tc || (again->header == message.header && again->questions == message.questions &&
                              again->answers == message.answers && again->authority == message.authority));
  const Bytes cut = message.to_wire(min_udp_size);
  assert(cut.size() <= min_udp_size && Message::parse(cut));
  for (const auto* section : {&message.answers, &message.authority, &message.additional}) {
    std::ranges::for_each(*section, exercise_record);
  }
}

void exercise_tsig(ByteView packet, size_t offset) {
  if (const auto tsig = TsigRecord::parse(packet, offset)) {
    const TsigKey key{tsig->key_name, TsigAlgorithm::hmac_sha256, {1, 2, 3}};
    TsigServer server(packet, *tsig, &key, tsig->time_signed);
    assert(server.error() != TsigError::none);
    Bytes response = Message().to_wire();
    server.sign(response, 0);
    assert(response.size() == header_size + server.overhead());
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  const ByteView packet(data, size);
  Query query;
  const Verdict verdict = parse_query(packet, query);
  exercise_tsig(packet, query.tsig_offset);
  if (const auto message = Message::parse(packet)) {
    exercise_message(*message);
    assert(verdict != Verdict::ok ||
           (query.name == message->questions[0].name && query.has_edns == message->edns.has_value() &&
            query.tsig_offset == message->tsig_offset));
  }
  if (const auto list = RecordList::from_bytes(to_bytes(packet))) {
    std::for_each(list->begin(), list->end(), [](const RecordView& record) { exercise_record(to_record(record)); });
  }
  return 0;
}
