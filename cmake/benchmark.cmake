# What tools/bench times stepdb against.
option(STEPDB_BENCHMARK "Build the benchmark's peers" OFF)
if(NOT STEPDB_BENCHMARK)
  return()
endif()

find_library(OCCT_STEP_LIBRARY NAMES TKDESTEP TKSTEP REQUIRED)
find_library(OCCT_EXCHANGE_LIBRARY TKXSBase REQUIRED)
find_library(OCCT_KERNEL_LIBRARY TKernel REQUIRED)

add_executable(occt-read EXCLUDE_FROM_ALL tools/benchmark/occt_read.cpp)
target_include_directories(occt-read SYSTEM PRIVATE ${OCCT_INCLUDE_DIR})
target_link_libraries(occt-read PRIVATE
  ${OCCT_STEP_LIBRARY} ${OCCT_EXCHANGE_LIBRARY} ${OCCT_KERNEL_LIBRARY})

# The tests hold assemblies and exported parts against what this one finds.
add_executable(occt-solids EXCLUDE_FROM_ALL tools/benchmark/occt_solids.cpp)
target_include_directories(occt-solids SYSTEM PRIVATE ${OCCT_INCLUDE_DIR})
find_library(OCCT_XDE_STEP_LIBRARY NAMES TKDESTEP TKXDESTEP REQUIRED)
target_link_libraries(occt-solids PRIVATE ${OCCT_XDE_STEP_LIBRARY})
foreach(toolkit TKXCAF TKLCAF TKCDF TKTopAlgo TKBRep TKG3d TKMath TKernel)
  find_library(OCCT_${toolkit} ${toolkit} REQUIRED)
  target_link_libraries(occt-solids PRIVATE ${OCCT_${toolkit}})
endforeach()

add_executable(sqlite-floor EXCLUDE_FROM_ALL tools/benchmark/sqlite_floor.cpp)
target_link_libraries(sqlite-floor PRIVATE SQLiteCpp SQLite::SQLite3)
