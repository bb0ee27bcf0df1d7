trihop_library(trihop_resolver)
# Boost wants exceptions, though it reports to us by codes.
trihop_unit(http FOLDERS transport/http OPTIONS -fexceptions)
trihop_unit(admin FOLDERS admin daemon COLD)
trihop_unit(write FOLDERS catalog node write)
trihop_unit(query)
target_link_libraries(trihop_resolver
  PUBLIC trihop_wire trihop_zonefile trihop_dht nlohmann_json::nlohmann_json
  PRIVATE OpenSSL::SSL Boost::headers PkgConfig::xxhash)

include(admin/dashboard.cmake)
include(admin/declaration/operation_list.cmake)
