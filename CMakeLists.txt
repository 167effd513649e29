cmake_minimum_required(VERSION 3.20)
project(tweenray VERSION 0.1.0 LANGUAGES C
        DESCRIPTION "Headless animation renderer with reproducible frames")

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES AND CMAKE_SOURCE_DIR STREQUAL PROJECT_SOURCE_DIR)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
option(TWEENRAY_TESTS "Build the tests" OFF)
option(TWEENRAY_WERROR "Treat warnings as errors" OFF)
set(TWEENRAY_SANITIZE "" CACHE STRING "Sanitizers, such as address,undefined or thread")

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_C_FLAGS_RELEASE "-O2")

add_subdirectory(src)
if(TWEENRAY_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
