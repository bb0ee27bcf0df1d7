#pragma once

#include <map>
#include <set>

#include "dht/disk/disk.h"
#include "dht/net/address.h"
#include "dht/net/numbered.h"
#include "dht/runtime/scope.h"
#include "wire/name.h"

namespace trihop::resolver {

/// What a node last made of its `--zone` file for one zone.
struct RememberedFile {
  /// A folder that proves to be a copy gets a new id, and what it remembers is then another node's past.
  dht::NodeId node;
  dht::Digest fingerprint;

  /// If not, the file was loaded, or was found to be loaded already.
  bool is_held_back = false;

  bool operator==(const RememberedFile&) const = default;
  static auto numbered(auto& self) {
    return std::tuple(dht::ignorable<1>(self.node), dht::ignorable<2>(self.fingerprint),
                      dht::ignorable<3>(self.is_held_back));
  }
};

/// Tells an edited `--zone` file from an untouched one. The catalog cannot, since it knows only the last file that any
/// node loaded, so this is kept on the node's own disk. Having no memory is safe, and having an old one is not: the
/// file would look edited. A crash or a full disk therefore leaves none.
class FileMemory {
 public:
  /// By their names on disk.
  using Files = std::map<std::string, RememberedFile>;

  /// Passes over what it cannot read.
  static Files read(const dht::DiskContents& contents);

  FileMemory(dht::Clock& clock, dht::Disk& disk, const dht::Peer& self, Files stored);

  /// Null if this node remembers none.
  const RememberedFile* recall(const wire::Name& apex) const;

  /// Takes effect at once, and reaches the disk when that takes it.
  void remember(const wire::Name& apex, const dht::Digest& fingerprint, bool is_held_back);

  /// Call it before another file is imported. A restart then finds no memory, until remember() is called again.
  dht::Task<> erase_from_disk(wire::Name apex);

 private:
  dht::Task<> save();

  dht::Clock& clock_;
  dht::Disk& disk_;
  const dht::Peer& self_;
  Files files_;
  std::set<std::string> unsaved_;
  std::set<std::string> erased_;
  dht::Scope saving_;
};

}  // namespace trihop::resolver
