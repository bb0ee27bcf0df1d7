trihop_library(trihop_resolver)
target_link_libraries(trihop_resolver
  PUBLIC trihop_wire trihop_zonefile trihop_dht nlohmann_json::nlohmann_json
  PRIVATE OpenSSL::SSL PkgConfig::cares PkgConfig::httplib PkgConfig::xxhash)

include(admin/api/embed.cmake)
