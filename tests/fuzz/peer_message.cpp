// Feeds a whole node the frames of a peer that has the secret. The input is a series of messages, each a family, a
// number, a kind, a length and that many bytes of body; its first byte picks the overlay.

#include "dht/overlays/kinds.h"
#include "resolver/node/sim/simulated_cluster.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace trihop;
  constexpr std::size_t heading_size = 4;
  if (size == 0) {
    return 0;
  }
  resolver::SimulatedCluster cluster(1);
  cluster.options().cluster.enrolment.stated.overlay = dht::overlay_kinds()[data[0] % dht::overlay_kinds().size()].name;
  resolver::SimulatedHost& host = cluster.add_host();
  cluster.simulator().run_for(std::chrono::milliseconds(20));

  dht::sim::Fabric::Port port(cluster.fabric());
  const dht::Peer sender{dht::NodeId{2}, port.address()};
  for (dht::ByteView rest(data + 1, size - 1); rest.size() >= heading_size;) {
    const dht::ByteView body = rest.subspan(heading_size, std::min<std::size_t>(rest[3], rest.size() - heading_size));
    dht::Encoder frame;
    frame.put(rest[2]);
    frame.put(dht::message_type(static_cast<dht::Family>(rest[0]), rest[1]));
    frame.put(std::uint64_t{0});
    frame.put(sender);
    frame.put(dht::NodeId());
    frame.put_raw(body.data(), body.size());
    port.send(host.machine.port.address(), dht::Lane::urgent, frame.finish());
    cluster.simulator().run_for(std::chrono::milliseconds(10));
    rest = rest.subspan(heading_size + body.size());
  }
  cluster.simulator().run_for(std::chrono::milliseconds(1500));
  return 0;
}
