#include "tools/cli/remote/remote_node.h"

#include "dht/io/descriptor.h"
#include "tools/cli/data_option.h"

namespace trihop::tools::cli {

RemoteNode::RemoteNode(CommandLine& line) {
  declare_running_node_option(line, data_folder_);
  line.flag("--json", wants_json_, "Print JSON.");
}

dht::Result<Json> RemoteNode::call(std::string_view operation, const Json& arguments, CallOptions options) {
  options.on_progress = [this](std::string_view sentence) { progress_.show(sentence); };
  dht::Result<Json> result = resolver::admin::call(data_folder_, operation, arguments, std::move(options));
  progress_.clear();
  return result;
}

Exit RemoteNode::print(const dht::Result<Json>& result, const Describe& describe) const {
  if (!result) {
    return result;
  }
  return write_to(stdout, wants_json_ ? resolver::admin::to_text(*result, 2) + "\n" : describe(*result));
}

std::string text_at(const Json& object, const char* key) {
  const auto member = object.find(key);
  if (member == object.end() || member->is_null()) {
    return "";
  }
  return member->is_string() ? member->get<std::string>() : resolver::admin::to_text(*member);
}

std::uint64_t number_at(const Json& object, const char* key) {
  const auto member = object.find(key);
  return member != object.end() && member->is_number() ? member->get<std::uint64_t>() : 0;
}

std::string list_at(const Json& object, const char* key) {
  std::string text;
  for (const Json& item : object.value(key, Json::array())) {
    text += (text.empty() ? "" : ", ") + address_text(item);
  }
  return text;
}

std::string address_text(const Json& address) {
  return address.is_string() ? address.get<std::string>() : "this node";
}

dht::Result<> write_to(std::FILE* stream, std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), stream) != text.size()) {
    return dht::failure("cannot write the output: {}", dht::last_system_error());
  }
  return {};
}

}  // namespace trihop::tools::cli
