#pragma once

namespace trihop::dht {

class Clock;
class Disk;
class Network;
class Random;
class Worker;

/// All that protocol code may touch outside itself. dht/io makes one from libuv and SQLite, and dht/sim makes one from
/// a seed. Its parts outlive whatever is built on them.
struct Environment {
  Clock& clock;
  Random& random;
  Network& network;
  Disk& disk;
  Worker& worker;
};

}  // namespace trihop::dht
