# libFuzzer targets, for Clang; tools/fuzz builds and runs them.
option(STEPDB_FUZZ "Build the fuzzers (with Clang and STEPDB_SANITIZE)" OFF)

if(STEPDB_FUZZ)
  target_compile_options(stepdb PRIVATE -fsanitize=fuzzer-no-link)
endif()

foreach(subject part21 express import)
  if(STEPDB_FUZZ)
    add_executable(fuzz_${subject} tests/fuzz/${subject}_fuzz.cpp)
    target_link_options(fuzz_${subject} PRIVATE -fsanitize=fuzzer)
  else()
    # Not built; this tells the linter how they compile.
    add_library(fuzz_${subject} OBJECT EXCLUDE_FROM_ALL tests/fuzz/${subject}_fuzz.cpp)
  endif()
  target_link_libraries(fuzz_${subject} PRIVATE stepdb)
endforeach()
