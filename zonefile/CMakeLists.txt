trihop_library(trihop_zonefile)
target_link_libraries(trihop_zonefile PUBLIC trihop_wire PRIVATE PkgConfig::idn2 PkgConfig::xxhash)
