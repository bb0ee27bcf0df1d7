#include "tools/demo/traffic.h"

#include <sys/socket.h>

#include <array>
#include <cmath>

#include "dht/io/socket.h"
#include "wire/message.h"

namespace trihop::tools::demo {
namespace {

using wire::RrType;

/// Most popular first. The numbered hosts follow them.
constexpr std::array<std::pair<const char*, RrType>, 6> favourites{{{"www.example.com.", RrType::a},
                                                                    {"example.com.", RrType::mx},
                                                                    {"mail.example.com.", RrType::a},
                                                                    {"shop.preview.example.com.", RrType::a},
                                                                    {"_imaps._tcp.example.com.", RrType::srv},
                                                                    {"missing.example.com.", RrType::a}}};
constexpr double numbered_hosts = 2000;

/// After a pause, as by Ctrl-Z, what was missed is not made up for.
constexpr double longest_step_seconds = 0.5;

/// Two slow waves whose periods have no common multiple to speak of. Its mean is 1.
double swell(double seconds) {
  return 1 + 0.3 * std::sin(seconds / 9) + 0.15 * std::sin(seconds / 2.3);
}

/// The chance of a rank is about inversely proportional to it, as in real traffic (Zipf's law).
wire::Message draw_query(dht::Random& random) {
  const auto rank = static_cast<std::size_t>(std::pow(numbered_hosts, random.fraction())) - 1;
  if (rank < favourites.size()) {
    return wire::Message::query(*wire::Name::from_text(favourites.at(rank).first), favourites.at(rank).second);
  }
  return wire::Message::query(*wire::Name::from_text(fmt::format("host{}.example.com.", rank)), RrType::aaaa);
}

}  // namespace

Traffic::Traffic(std::span<const dht::Address> servers, unsigned mean_rate) : mean_rate_(mean_rate) {
  for (const dht::Address& server : servers) {
    sockets_.push_back(dht::connect_udp(server, server));
    // The kernel then drops nearly all replies, in place of keeping them.
    sockets_.back().set_option(SOL_SOCKET, SO_RCVBUF, 0);
  }
}

void Traffic::send_due() {
  const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start_;
  if (elapsed > traffic_duration) {
    return;
  }
  due_ += mean_rate_ * swell(elapsed.count()) * std::min(elapsed.count() - seconds_done_, longest_step_seconds);
  seconds_done_ = elapsed.count();
  while (due_ >= 1) {
    send_one();
    --due_;
  }
}

void Traffic::send_one() {
  const wire::Bytes packet = draw_query(random_).to_wire();
  // It fails if that node has been killed, and then the query is lost as a real one would be.
  ::send(sockets_[random_.below(sockets_.size())].get(), packet.data(), packet.size(), MSG_DONTWAIT);
}

}  // namespace trihop::tools::demo
