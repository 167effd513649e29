# Only this file needs the name.
set_source_files_properties(${CMAKE_CURRENT_LIST_DIR}/decode_tiff.c PROPERTIES
                            COMPILE_DEFINITIONS TWEENRAY_TIFF_SONAME="${TWEENRAY_TIFF_SONAME}")
