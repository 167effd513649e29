# The library and the program.

# Without fast maths or contraction into fused multiply-adds, every instruction set computes the same bits.
# A parent project that names no build type still gets an optimised renderer.
add_library(tweenray_flags INTERFACE)
target_compile_options(tweenray_flags INTERFACE -fno-fast-math -ffp-contract=off -fno-math-errno
                       -Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes
                       $<$<BOOL:${TWEENRAY_WERROR}>:-Werror> $<$<CONFIG:>:-O2>)
target_compile_definitions(tweenray_flags INTERFACE _GNU_SOURCE TWEENRAY_VERSION="${PROJECT_VERSION}")
target_include_directories(tweenray_flags INTERFACE ${PROJECT_SOURCE_DIR}/include)
if(TWEENRAY_SANITIZE)
  target_compile_options(tweenray_flags INTERFACE -fsanitize=${TWEENRAY_SANITIZE} -fno-sanitize-recover=all -g1)
  target_link_options(tweenray_flags INTERFACE -fsanitize=${TWEENRAY_SANITIZE})
endif()

if(TWEENRAY_SANITIZE MATCHES thread)
  set_source_files_properties(trace/bvh_topology.c PROPERTIES COMPILE_DEFINITIONS SANITIZE_THREADS)
endif()

add_library(tweenray_internal INTERFACE)
target_include_directories(tweenray_internal INTERFACE ${CMAKE_CURRENT_SOURCE_DIR} ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(tweenray_internal INTERFACE tweenray_flags tweenray_dependencies)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
set(kernel_sources ${sources})
list(FILTER kernel_sources INCLUDE REGEX "/kernels/[^/]+$")
file(GLOB_RECURSE program_sources CONFIGURE_DEPENDS cli/*.c)
file(GLOB_RECURSE tool_sources CONFIGURE_DEPENDS tools/*.c)
file(GLOB worker_sources CONFIGURE_DEPENDS load/worker/programs/*.c)
list(REMOVE_ITEM sources ${kernel_sources} ${program_sources} ${tool_sources} ${worker_sources})

add_library(tweenray_objects OBJECT ${sources})
target_link_libraries(tweenray_objects PRIVATE tweenray_internal)
set(objects $<TARGET_OBJECTS:tweenray_objects>)

# A folder may add to the build, such as a file that it embeds, in its own build.cmake.
file(GLOB additions CONFIGURE_DEPENDS */build.cmake)
foreach(addition ${additions})
  include(${addition})
endforeach()

# The files of a kernels/ folder are compiled once for each instruction set; see math/lanes.h.
set(isas base)
if(TWEENRAY_WIDE_KERNELS AND CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  list(APPEND isas avx2 avx512)
  target_compile_definitions(tweenray_internal INTERFACE HAS_WIDE_KERNELS)
endif()
set(flags_avx2 -mavx2)
set(flags_avx512 -mavx512f -mavx512dq -mavx512vl -mavx512bw)
# GCC would copy structures of lanes in narrow pieces, and the processor stalls when it reads those back whole.
if(CMAKE_C_COMPILER_ID STREQUAL GNU AND CMAKE_C_COMPILER_VERSION VERSION_GREATER_EQUAL 12)
  list(APPEND flags_avx2 -mmove-max=256 -mstore-max=256 -mstringop-strategy=vector_loop)
  list(APPEND flags_avx512 -mmove-max=512 -mstore-max=512 -mstringop-strategy=vector_loop)
endif()
if(kernel_sources)
  foreach(isa ${isas})
    add_library(tweenray_${isa} OBJECT ${kernel_sources})
    target_link_libraries(tweenray_${isa} PRIVATE tweenray_internal)
    target_compile_options(tweenray_${isa} PRIVATE ${flags_${isa}})
    target_compile_definitions(tweenray_${isa} PRIVATE LANE_ISA=${isa})
    if(NOT isa STREQUAL base AND NOT CMAKE_C_COMPILER_LAUNCHER)
      target_precompile_headers(tweenray_${isa} PRIVATE <immintrin.h>) # a third of the time to compile a kernel
    endif()
    list(APPEND objects $<TARGET_OBJECTS:tweenray_${isa}>)
  endforeach()
endif()

# The program and the tests link the archive; other programs get the shared library.
add_library(tweenray_static STATIC ${objects})
target_link_libraries(tweenray_static PUBLIC tweenray_internal)

include(GNUInstallDirs)
set(exports ${CMAKE_CURRENT_SOURCE_DIR}/package/exports.map)
add_library(tweenray SHARED ${objects})
add_library(tweenray::tweenray ALIAS tweenray)
target_link_libraries(tweenray PRIVATE tweenray_internal)
target_link_options(tweenray PRIVATE LINKER:--version-script=${exports})
target_include_directories(tweenray PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                           $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
set_target_properties(tweenray PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION 0 LINK_DEPENDS ${exports}
                      LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

add_executable(tweenray_program ${program_sources})
add_executable(tweenray::program ALIAS tweenray_program)
target_link_libraries(tweenray_program PRIVATE tweenray_flags $<LINK_ONLY:tweenray_static>)
set_target_properties(tweenray_program PROPERTIES OUTPUT_NAME tweenray EXPORT_NAME program
                      RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
