# What training/train.py runs. `./run train` builds the target training_tools; an ordinary build leaves it out.
add_executable(training_export_film EXCLUDE_FROM_ALL tools/training/export_film.c)
target_link_libraries(training_export_film PRIVATE tweenray_static)

add_library(training_loss MODULE EXCLUDE_FROM_ALL tools/training/loss.c)
target_link_libraries(training_loss PRIVATE tweenray_internal)
target_compile_options(training_loss PRIVATE -march=native)

set_target_properties(training_export_film training_loss PROPERTIES
                      RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tools
                      LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tools)
add_custom_target(training_tools)
add_dependencies(training_tools training_export_film training_loss)
