# `cmake --install` and `cpack`: the program with its manual, and the library with its interface.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

install(TARGETS stepdb_program)
install(FILES README.md LICENSE TYPE DOC)
install(DIRECTORY docs samples TYPE DOC)

# The program writes these from its commands' descriptions.
set(generated ${PROJECT_BINARY_DIR}/generated)
install(CODE "
  set(program [[$<TARGET_FILE:stepdb_program>]])
  execute_process(COMMAND \${program} --man-page COMMAND gzip -9n
    OUTPUT_FILE [[${generated}/stepdb.1.gz]] COMMAND_ERROR_IS_FATAL ANY)
  execute_process(COMMAND \${program} --bash-completion
    OUTPUT_FILE [[${generated}/stepdb.bash]] COMMAND_ERROR_IS_FATAL ANY)")
install(FILES ${generated}/stepdb.1.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${generated}/stepdb.bash
  DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME stepdb)

# The interface includes nobody else's headers. So a program that uses it needs only to link the
# libraries that have code of their own.
install(DIRECTORY include/stepdb TYPE INCLUDE)
install(TARGETS stepdb)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/stepdb)
configure_package_config_file(cmake/stepdb-config.cmake.in ${generated}/stepdb-config.cmake
  INSTALL_DESTINATION ${package_folder} PATH_VARS CMAKE_INSTALL_INCLUDEDIR CMAKE_INSTALL_LIBDIR)
write_basic_package_version_file(${generated}/stepdb-config-version.cmake
  COMPATIBILITY SameMajorVersion)
install(FILES ${generated}/stepdb-config.cmake ${generated}/stepdb-config-version.cmake
  DESTINATION ${package_folder})

# CPack describes the whole build, which for a subproject is the parent's business.
if(NOT PROJECT_IS_TOP_LEVEL)
  return()
endif()
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The stepdb authors")
set(CPACK_PACKAGE_DESCRIPTION
  "stepdb imports STEP and IFC files into SQLite, validates them against the
rules of their EXPRESS schemas, and archives them. This package has the program
and the static library, for find_package(stepdb).")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# Loaded only for a download, so no tool can see that they are needed.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libcurl4, ca-certificates")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS sqlite3)
string(JOIN ", " CPACK_DEBIAN_PACKAGE_SUGGESTS graphviz libarchive-dev
  libfmt-dev libsqlite3-dev libsqlitecpp-dev libssl-dev libuchardet-dev libutf8proc-dev
  libzstd-dev zlib1g-dev)
include(CPack)
