trihop_library(trihop_wire)
trihop_unit(wire)
target_link_libraries(trihop_wire PUBLIC fmt::fmt tl::expected PRIVATE PkgConfig::idn2 PkgConfig::ldns OpenSSL::Crypto)
