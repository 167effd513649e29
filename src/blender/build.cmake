# Embeds all that runs inside Blender, so that the program and the library find it wherever they are.
function(embed_python_files folder output)
  file(GLOB_RECURSE names CONFIGURE_DEPENDS RELATIVE ${folder} ${folder}/*.py)
  list(TRANSFORM names PREPEND ${folder}/ OUTPUT_VARIABLE paths)
  list(JOIN names "|" joined)
  add_custom_command(OUTPUT ${output} DEPENDS ${paths} ${folder}/embed.cmake VERBATIM
                     COMMAND ${CMAKE_COMMAND} -Dfolder=${folder} -Dnames=${joined} -Doutput=${output}
                             -P ${folder}/embed.cmake)
endfunction()

embed_python_files(${CMAKE_CURRENT_LIST_DIR} ${CMAKE_CURRENT_BINARY_DIR}/python_file_texts.c)
target_sources(tweenray_objects PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/python_file_texts.c)
