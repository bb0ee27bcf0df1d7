#include "zonefile/zone.h"

#include <algorithm>

namespace trihop::zonefile {

wire::RecordView Zone::soa_record() const {
  return *std::find_if(records.begin(), records.end(),
                       [](const wire::RecordView& record) { return record.type == wire::RrType::soa; });
}

}  // namespace trihop::zonefile
