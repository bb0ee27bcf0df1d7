#include "tests/resolver/query/recursion/site.h"

#include "wire/text/record_text.h"
#include "zonefile/reader.h"

namespace trihop::resolver {

dht::Task<wire::Result<wire::Message>> FakeServers::exchange(dht::Address address, wire::Message query) {
  Server& server = servers_[address];
  server.queries.push_back(query);
  const wire::Question question = query.questions.front();
  wire::Message response = query.response();
  response.header.ra = true;
  if (server.forwards_to != nullptr) {
    const auto forwarded = co_await ask_node(*server.forwards_to, question.name, question.type, true);
    response = forwarded.value();
  } else if (server.respond) {
    server.respond(query, response);
  } else {
    response.answers = records({fmt::format("{} {} A 192.0.2.7", question.name, server.ttl)});
  }
  const dht::Duration delay = server.is_silent ? 1h : server.delay;
  co_await clock_.sleep(delay);
  co_return response;
}

std::vector<wire::Record> records(std::initializer_list<std::string> lines) {
  std::vector<wire::Record> parsed;
  parsed.reserve(lines.size());
  for (const std::string& line : lines) {
    parsed.push_back(wire::parse_record(line).value());
  }
  return parsed;
}

std::string summary(const wire::Message& response) {
  std::string text;
  for (const wire::Record& record : response.answers) {
    text += (text.empty() ? "" : ", ") + wire::rdata_text(record.type, record.rdata);
  }
  return text.empty() ? wire::to_text(response.header.rcode) : text;
}

void Site::start(size_t nodes, std::initializer_list<std::string_view> rules) {
  for (const std::string_view rule : rules) {
    ASSERT_TRUE(cluster_.options().recursion.rules.add(rule));
  }
  cluster_.options().recursion.upstream = &servers_;
  ASSERT_TRUE(cluster_.grow_to(nodes));
}

void Site::host(std::string_view zone_text) {
  zonefile::Report report = zonefile::read_text(zone_text);
  ASSERT_TRUE(report.zone) << report.to_text();
  std::vector<ZoneImport> zones;
  zones.push_back({report.zone->origin, std::move(report.zone->records)});
  ASSERT_TRUE(cluster_.finish(cluster_.node(0).importer().import(std::move(zones), {})));
}

wire::Message Site::query(std::string_view name, wire::RrType type) {
  wire::Message message = wire::Message::query(wire::Name::from_text(name).value(), type, 77);
  message.header.rd = true;
  message.edns.emplace();
  return message;
}

dht::Task<wire::Message> Site::send(size_t node, wire::Message query, std::string client) {
  DnsRequest request{query.to_wire(), {dht::Address::parse(client, 1024).value(), Transport::tcp}};
  const wire::Bytes response = co_await cluster_.node(node).responder().respond(std::move(request));
  co_return wire::Message::parse(response).value();
}

std::optional<wire::Message> Site::ask_warm(size_t node, const wire::Message& query, size_t room) {
  const wire::Bytes packet = query.to_wire();
  wire::Query parsed;
  wire::parse_query(packet, parsed);
  wire::Bytes response(room);
  response.resize(cluster_.node(node).serving().handlers.recursion->answer_from_cache(
      dht::Address(), parsed, wire::lower_case(parsed.name), cluster_.host(node).machine.clock.now(), response));
  return response.empty() ? std::nullopt : std::optional(wire::Message::parse(response).value());
}

size_t Site::home_of(std::string_view name) {
  const Trace trace = cluster_.finish(cluster_.node(0).trace(wire::Name::from_text(name).value())).value();
  return dht::sim::Fabric::machine_at(trace.location.holders.front().address);
}

}  // namespace trihop::resolver
