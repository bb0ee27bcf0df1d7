trihop_library(trihop_dht)
target_link_libraries(trihop_dht
  PUBLIC fmt::fmt tl::expected PkgConfig::uv Threads::Threads
  PRIVATE nlohmann_json::nlohmann_json OpenSSL::SSL SQLite::SQLite3 spdlog::spdlog PkgConfig::xxhash)
