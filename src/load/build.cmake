# The workers' programs, which the library embeds. They are built without sanitizers, whose shadow memory no
# limit on a process would leave room for.
set(worker_folder ${CMAKE_CURRENT_LIST_DIR}/worker)

function(embed_worker name library)
  set(target tweenray_${name}_worker)
  add_executable(${target} ${worker_folder}/link.c ${worker_folder}/programs/serve.c ${ARGN})
  target_include_directories(${target} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
  target_compile_definitions(${target} PRIVATE _GNU_SOURCE)
  target_compile_options(${target} PRIVATE -O2 -Wall -Wextra -Wconversion -Wshadow
                         $<$<BOOL:${TWEENRAY_WERROR}>:-Werror>)
  target_compile_features(${target} PRIVATE cxx_std_11)
  target_link_libraries(${target} PRIVATE ${library})
  target_link_options(${target} PRIVATE -s)

  set(output ${CMAKE_CURRENT_BINARY_DIR}/${name}_worker_program.c)
  add_custom_command(OUTPUT ${output} DEPENDS ${target} ${worker_folder}/embed.cmake VERBATIM
                     COMMAND ${CMAKE_COMMAND} -Dprogram=$<TARGET_FILE:${target}> -Dname=${name}_worker_program
                             -Doutput=${output} -P ${worker_folder}/embed.cmake)
  target_sources(tweenray_objects PRIVATE ${output})
endfunction()

embed_worker(assimp ${ASSIMP_LIBRARY} ${worker_folder}/programs/assimp_worker.c
             ${CMAKE_CURRENT_LIST_DIR}/assimp/transfer.c)
embed_worker(draco ${DRACO_LIBRARY} ${worker_folder}/programs/draco_worker.cpp)

# tweenray-vdb, which reads OpenVDB files for the library. It is slow to compile and shares no memory with the
# rest, so a build with sanitizers goes without it.
option(TWEENRAY_OPENVDB "Build the reader of OpenVDB files" ON)
if(TWEENRAY_OPENVDB AND NOT TWEENRAY_SANITIZE)
  enable_language(CXX)
  find_library(OPENVDB_LIBRARY openvdb REQUIRED)
  find_path(OPENVDB_INCLUDE openvdb/openvdb.h REQUIRED)
  find_library(TBB_LIBRARY tbb REQUIRED)
  find_library(IMATH_LIBRARY Imath REQUIRED)
  add_executable(tweenray_vdb ${CMAKE_CURRENT_LIST_DIR}/volume/tweenray_vdb.cpp)
  target_compile_options(tweenray_vdb PRIVATE -O0 -g0 -Wall -Wextra $<$<BOOL:${TWEENRAY_WERROR}>:-Werror>)
  target_include_directories(tweenray_vdb SYSTEM PRIVATE ${OPENVDB_INCLUDE})
  target_link_libraries(tweenray_vdb PRIVATE ${OPENVDB_LIBRARY} ${TBB_LIBRARY} ${IMATH_LIBRARY})
  set_target_properties(tweenray_vdb PROPERTIES OUTPUT_NAME tweenray-vdb RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}
                        CXX_STANDARD 17)
  cmake_language(DEFER CALL add_dependencies tweenray_program tweenray_vdb)
  if(TWEENRAY_INSTALL)
    include(GNUInstallDirs)
    install(TARGETS tweenray_vdb)
  endif()
endif()

# The name under which Expat is opened.
set_source_files_properties(${CMAKE_CURRENT_LIST_DIR}/svg/elements.c PROPERTIES
                            COMPILE_DEFINITIONS TWEENRAY_EXPAT_SONAME="${TWEENRAY_EXPAT_SONAME}")
