# The libraries that Tweenray builds on, gathered in the target tweenray_dependencies.
find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(TWEENRAY_LIBRARIES REQUIRED IMPORTED_TARGET
                  libcjson libpng libjpeg libwebp libdeflate libxxhash sleef)
find_library(EMBREE_LIBRARY NAMES embree4 embree3 REQUIRED)
find_library(MESHOPT_LIBRARY meshoptimizer REQUIRED)

# OpenEXR's own package files would bring in its C++ libraries, which only slow the start.
find_library(EXR_LIBRARY OpenEXRCore REQUIRED)
find_path(EXR_INCLUDE openexr.h PATH_SUFFIXES OpenEXR REQUIRED)
find_path(IMATH_INCLUDE ImathConfig.h PATH_SUFFIXES Imath REQUIRED)

# The program that runs Draco is the only C++.
enable_language(CXX)

# These are loaded only for a file that needs them, by us or by a worker, under the name of their major version.
function(find_library_to_open name library)
  find_library(${name}_LIBRARY ${library} REQUIRED)
  file(REAL_PATH ${${name}_LIBRARY} file)
  if(NOT file MATCHES "(lib${library}\\.so\\.([0-9]+))[.0-9]*$")
    message(FATAL_ERROR "${library} must be a shared library with a version in its name, not ${file}")
  endif()
  set(TWEENRAY_${name}_SONAME ${CMAKE_MATCH_1} PARENT_SCOPE)
  set(TWEENRAY_${name}_MAJOR ${CMAKE_MATCH_2} PARENT_SCOPE)
endfunction()
find_library_to_open(ASSIMP assimp)
find_library_to_open(DRACO draco)
find_library_to_open(TIFF tiff)
find_library_to_open(FREETYPE freetype)
find_library_to_open(HARFBUZZ harfbuzz)
find_library_to_open(FRIBIDI fribidi)
find_library_to_open(EXPAT expat)
find_path(FREETYPE_INCLUDE ft2build.h PATH_SUFFIXES freetype2 REQUIRED)
find_path(HARFBUZZ_INCLUDE hb.h PATH_SUFFIXES harfbuzz REQUIRED)
find_path(FRIBIDI_INCLUDE fribidi.h PATH_SUFFIXES fribidi REQUIRED)

add_library(tweenray_dependencies INTERFACE)
target_include_directories(tweenray_dependencies SYSTEM INTERFACE ${EXR_INCLUDE} ${IMATH_INCLUDE})
target_link_libraries(tweenray_dependencies INTERFACE PkgConfig::TWEENRAY_LIBRARIES ${EMBREE_LIBRARY}
                      ${EXR_LIBRARY} ${MESHOPT_LIBRARY} Threads::Threads m ${CMAKE_DL_LIBS})
target_link_options(tweenray_dependencies INTERFACE LINKER:--as-needed)
