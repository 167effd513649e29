# Each FOLDER/test_NAME.c is a cmocka program, and each FOLDER/test_NAME.py drives the built program.
pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)

# The system's own Python comes first, since it is the one that has the system's packages.
find_program(PYTHON python3 PATHS /usr/bin NO_DEFAULT_PATH)
find_program(PYTHON python3 REQUIRED)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.c)
add_library(test_support STATIC ${support_sources})
target_include_directories(test_support PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_definitions(test_support PUBLIC PROJECT_ROOT="${PROJECT_SOURCE_DIR}")
target_link_libraries(test_support PUBLIC tweenray_static PkgConfig::CMOCKA)

# Tests that cannot work under a sanitizer, such as those that cap memory, look for TWEENRAY_SANITIZE and skip.
set(environment TWEENRAY=${PROJECT_BINARY_DIR}/tweenray)
if(TWEENRAY_SANITIZE)
  list(APPEND environment TWEENRAY_SANITIZE=${TWEENRAY_SANITIZE})
endif()

# A test that starts threads, or says how many to use, is also run under ThreadSanitizer.
function(describe_test name source)
  file(STRINGS ${source} threaded REGEX "pool_create|pthread_create|\"-t\"|--threads")
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${environment}")
  if(threaded)
    set_tests_properties(${name} PROPERTIES LABELS threads)
  endif()
endfunction()

file(GLOB c_tests CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */test_*.c)
foreach(source ${c_tests})
  string(REGEX REPLACE "(.*)/test_(.*)\\.c" "\\1_\\2" name ${source})
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE test_support)
  add_test(NAME ${name} COMMAND ${name})
  describe_test(${name} ${source})
endforeach()

file(GLOB python_tests CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */test_*.py)
foreach(source ${python_tests})
  string(REGEX REPLACE "(.*)/test_(.*)\\.py" "\\1_\\2_py" name ${source})
  add_test(NAME ${name} WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
           COMMAND ${PYTHON} -B -m pytest -q -rs -p no:cacheprovider ${source})
  describe_test(${name} ${source})
endforeach()

# A folder may add tests of another kind in its own build.cmake.
file(GLOB additions CONFIGURE_DEPENDS */build.cmake)
foreach(addition ${additions})
  include(${addition})
endforeach()
