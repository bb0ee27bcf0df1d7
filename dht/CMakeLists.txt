trihop_library(trihop_dht)
trihop_unit(agreement FOLDERS cluster consensus forks membership repair store)
trihop_unit(overlays FOLDERS overlays)
trihop_unit(base)
target_link_libraries(trihop_dht
  PUBLIC fmt::fmt tl::expected PkgConfig::uv Threads::Threads
  PRIVATE nlohmann_json::nlohmann_json OpenSSL::SSL SQLite::SQLite3 spdlog::spdlog PkgConfig::xxhash)
