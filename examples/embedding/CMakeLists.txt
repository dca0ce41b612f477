cmake_minimum_required(VERSION 3.25)
project(embedding LANGUAGES CXX)

find_package(dosx REQUIRED)
add_executable(embedding main.cpp)
target_link_libraries(embedding PRIVATE dosx::dosx)
