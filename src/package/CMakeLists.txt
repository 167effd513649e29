# What `cmake --install` puts where, and the Debian package that CPack makes of it.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

install(TARGETS tweenray tweenray_program EXPORT tweenray)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/include/tweenray TYPE INCLUDE)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/scenes DESTINATION ${CMAKE_INSTALL_DATADIR}/tweenray)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs TYPE DOC)
install(FILES ${PROJECT_SOURCE_DIR}/README.md ${PROJECT_SOURCE_DIR}/src/mesh/text/DejaVuSans-LICENSE.txt TYPE DOC)

# The program prints these from its own tables, so they cannot fall behind it.
set(printed_files)
function(install_printed name destination)
  add_custom_command(OUTPUT ${name} COMMAND tweenray_program ${ARGN} > ${name}.part
                     COMMAND ${CMAKE_COMMAND} -E rename ${name}.part ${name} DEPENDS tweenray_program)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/${name} DESTINATION ${destination})
  set(printed_files ${printed_files} ${CMAKE_CURRENT_BINARY_DIR}/${name} PARENT_SCOPE)
endfunction()
install_printed(tweenray.1 ${CMAKE_INSTALL_MANDIR}/man1 manual)
install_printed(scene.schema.json ${CMAKE_INSTALL_DATADIR}/tweenray schema)
install_printed(tweenray.bash ${CMAKE_INSTALL_DATADIR}/bash-completion/completions completion bash)
install_printed(_tweenray ${CMAKE_INSTALL_DATADIR}/zsh/vendor-completions completion zsh)
install_printed(tweenray.fish ${CMAKE_INSTALL_DATADIR}/fish/vendor_completions.d completion fish)
add_custom_target(tweenray_printed ALL DEPENDS ${printed_files})

# Both kinds of package file find the rest from their own place, so an installed tree can be moved.
set(cmake_folder ${CMAKE_INSTALL_LIBDIR}/cmake/tweenray)
install(EXPORT tweenray NAMESPACE tweenray:: FILE tweenray-config.cmake DESTINATION ${cmake_folder})
write_basic_package_version_file(tweenray-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/tweenray-config-version.cmake DESTINATION ${cmake_folder})

file(RELATIVE_PATH prefix_from_pkgconfig ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_PREFIX})
file(RELATIVE_PATH libdir_from_prefix ${CMAKE_INSTALL_PREFIX} ${CMAKE_INSTALL_FULL_LIBDIR})
file(RELATIVE_PATH includedir_from_prefix ${CMAKE_INSTALL_PREFIX} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(tweenray.pc.in tweenray.pc @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/tweenray.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

set(TWEENRAY_PYTHON_DIR "" CACHE STRING "Where the Python module is installed; by default where python3 looks")
execute_process(COMMAND python3 -c "import sys; print(*sys.version_info[:2], sep='.', end='')"
                OUTPUT_VARIABLE python_version ERROR_QUIET)
configure_file(python.cmake.in python.cmake @ONLY)
install(SCRIPT ${CMAKE_CURRENT_BINARY_DIR}/python.cmake)

# dpkg-shlibdeps works out the linked libraries; it cannot see those that are opened at run time.
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Tweenray maintainers")
set(CPACK_PACKAGE_DESCRIPTION "Tweenray turns a .blend file, or a JSON scene with keyframes, rigs and
particles, into path-traced frames, on the CPU. This package has the program, the C library with its
headers, and a Python module.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION graphics)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libassimp${TWEENRAY_ASSIMP_MAJOR}, libdraco${TWEENRAY_DRACO_MAJOR}, libtiff${TWEENRAY_TIFF_MAJOR}, \
libfreetype6, libharfbuzz0b, libfribidi0, libexpat1")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "ffmpeg, blender, python3-numpy")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS slurm-client)
include(CPack)
