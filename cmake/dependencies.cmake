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
pkg_check_modules(httplib REQUIRED IMPORTED_TARGET cpp-httplib)  # For the program alone.
# These three are compiled in, so that neither the library's users nor the program need them.
find_path(STB_INCLUDE_DIR stb_image_write.h PATH_SUFFIXES stb REQUIRED)
find_path(TINYGLTF_INCLUDE_DIR tiny_gltf.h REQUIRED)
find_path(THREE_JS_DIR build/three.min.js PATHS /usr/share/javascript/three REQUIRED)

set(stepdb_dependencies
  SQLiteCpp SQLite::SQLite3 Boost::boost fmt::fmt nlohmann_json::nlohmann_json OpenSSL::Crypto
  LibArchive::LibArchive PkgConfig::zstd PkgConfig::uchardet ${utf8proc_LINK_LIBRARIES} ZLIB::ZLIB
  Threads::Threads ${CMAKE_DL_LIBS})
