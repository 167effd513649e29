# Embeds the default font.
set(default_font ${CMAKE_CURRENT_LIST_DIR}/text/DejaVuSans.ttf)
set_source_files_properties(${CMAKE_CURRENT_LIST_DIR}/text/default_font.c PROPERTIES OBJECT_DEPENDS ${default_font}
                            COMPILE_DEFINITIONS DEFAULT_FONT_PATH="${default_font}")

# Only these files see the headers of the libraries that set text.
set(text_sources font.c libraries.c shaping.c)
list(TRANSFORM text_sources PREPEND ${CMAKE_CURRENT_LIST_DIR}/text/)
set_source_files_properties(${text_sources} PROPERTIES COMPILE_OPTIONS
                            "-isystem${FREETYPE_INCLUDE};-isystem${HARFBUZZ_INCLUDE};-isystem${FRIBIDI_INCLUDE}")
foreach(name FREETYPE HARFBUZZ FRIBIDI)
  set_property(SOURCE ${CMAKE_CURRENT_LIST_DIR}/text/libraries.c APPEND PROPERTY COMPILE_DEFINITIONS
               TWEENRAY_${name}_SONAME="${TWEENRAY_${name}_SONAME}")
endforeach()
