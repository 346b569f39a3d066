find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
find_package(SQLite3 REQUIRED)
find_package(SQLiteCpp REQUIRED)
find_package(Boost REQUIRED)
find_package(cereal REQUIRED)
find_package(CLI11 REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(OpenSSL REQUIRED COMPONENTS Crypto)
find_package(LibArchive REQUIRED)
find_package(ZLIB REQUIRED)
find_package(CURL REQUIRED)  # For its header: transport/download.cpp loads the library when it needs it.
pkg_check_modules(zstd REQUIRED IMPORTED_TARGET libzstd)
pkg_check_modules(uchardet REQUIRED IMPORTED_TARGET uchardet)
pkg_check_modules(utf8proc REQUIRED libutf8proc)

set(stepdb_dependencies
  SQLiteCpp SQLite::SQLite3 Boost::boost fmt::fmt nlohmann_json::nlohmann_json OpenSSL::Crypto
  LibArchive::LibArchive PkgConfig::zstd PkgConfig::uchardet ${utf8proc_LINK_LIBRARIES} ZLIB::ZLIB
  Threads::Threads ${CMAKE_DL_LIBS})
