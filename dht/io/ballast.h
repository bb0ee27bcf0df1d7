#pragma once

#include <cstdint>
#include <string>

namespace trihop::dht {

/// A file that only takes up room, so that its owner has some to give itself when the disk is full. Every call blocks.
class Ballast {
 public:
  /// Starts out released, since whatever opens next may need the room.
  explicit Ballast(std::string path);
  Ballast(const Ballast&) = delete;

  /// Refills it, for the next start.
  ~Ballast() { refill(); }

  void set_wanted_size(std::uint64_t bytes) { wanted_size_ = bytes; }

  /// Deletes the file, which also frees an inode.
  void release();

  /// Takes as much of the wanted size as there is room for.
  void refill();

  std::uint64_t size() const;
  std::uint64_t shortfall() const;

 private:
  std::string path_;
  std::uint64_t wanted_size_;
};

}  // namespace trihop::dht
