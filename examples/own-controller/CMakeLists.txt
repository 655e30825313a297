cmake_minimum_required(VERSION 3.25)
project(own_controller CXX)

find_package(greenveil REQUIRED)
add_executable(own_controller main.cpp)
target_link_libraries(own_controller PRIVATE greenveil::control greenveil::sim)
