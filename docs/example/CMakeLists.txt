cmake_minimum_required(VERSION 3.22)
project(parts_list LANGUAGES CXX)

find_package(stepdb 1.0 REQUIRED)
add_executable(parts_list parts_list.cpp)
target_link_libraries(parts_list PRIVATE stepdb::stepdb)
add_executable(units units.cpp)
target_link_libraries(units PRIVATE stepdb::stepdb)
