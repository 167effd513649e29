cmake_minimum_required(VERSION 3.21)
project(tweenray VERSION 0.4.0 LANGUAGES C
        DESCRIPTION "Headless animation renderer with reproducible frames")

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
option(TWEENRAY_TESTS "Build the tests" OFF)
option(TWEENRAY_INSTALL "Add the rules for installing and packaging" ${PROJECT_IS_TOP_LEVEL})
option(TWEENRAY_WIDE_KERNELS "Also compile the kernels for AVX2 and AVX-512" ON)
option(TWEENRAY_WERROR "Treat warnings as errors" OFF)
set(TWEENRAY_SANITIZE "" CACHE STRING "Sanitizers, such as address,undefined or thread")

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_C_FLAGS_RELEASE "-O2")

# Found here, so that the library, the package and the tests all see them.
include(src/package/dependencies.cmake)

add_subdirectory(src)
if(TWEENRAY_INSTALL)
  add_subdirectory(src/package)
endif()
if(TWEENRAY_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
