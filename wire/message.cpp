#include "wire/message.h"

#include <algorithm>

#include "wire/message_writer.h"

namespace trihop::wire {
namespace {

/// Returns the first record that did not fit, or null.
const Record* add_whole_rrsets(MessageWriter& writer, Section section, const std::vector<Record>& records) {
  MessageWriter::Mark rrset_start;
  const Record* previous = nullptr;
  for (const Record& record : records) {
    if (previous == nullptr || record.type != previous->type || record.owner != previous->owner) {
      rrset_start = writer.mark();
    }
    if (!writer.add(section, record)) {
      writer.rewind(rrset_start);
      return &record;
    }
    previous = &record;
  }
  return nullptr;
}

bool is_required_glue(const Record& record, const Message& message) {
  return message.answers.empty() && std::ranges::any_of(message.authority, [&record](const Record& cut) {
           return cut.type == RrType::ns && record.owner.is_subdomain_of(cut.owner);
         });
}

/// Returns whether everything that the receiver needs did fit.
bool add_sections(MessageWriter& writer, const Message& message) {
  if (!std::ranges::all_of(message.questions, [&writer](const Question& question) { return writer.add(question); }) ||
      add_whole_rrsets(writer, Section::answer, message.answers) != nullptr ||
      add_whole_rrsets(writer, Section::authority, message.authority) != nullptr) {
    return false;
  }
  const Record* left_off = add_whole_rrsets(writer, Section::additional, message.additional);
  return left_off == nullptr ||
         std::none_of(left_off, &message.additional.back() + 1,
                      [&message](const Record& record) { return is_required_glue(record, message); });
}

}  // namespace

Message Message::query(NameView name, RrType type, uint16_t id) {
  return {.header = {.id = id}, .questions = {{Name(name), type}}};
}

Message Message::response(Rcode rcode) const {
  Message reply{.header = header.response(rcode), .questions = questions};
  if (edns) {
    reply.edns = Edns{.dnssec_ok = edns->dnssec_ok};
  }
  return reply;
}

Bytes Message::to_wire(size_t max_size) const {
  MessageWriter writer(header, max_size, edns);
  if (!add_sections(writer, *this)) {
    writer.header().tc = true;
  }
  return std::move(writer).finish();
}

}  // namespace trihop::wire
