# What train.py runs: `./run train` builds the target training_tools.
add_executable(training_export_film EXCLUDE_FROM_ALL training/export_film.c)
target_link_libraries(training_export_film PRIVATE tweenray_static)

add_library(training_loss MODULE EXCLUDE_FROM_ALL training/loss.c)
target_link_libraries(training_loss PRIVATE tweenray_internal)
target_compile_options(training_loss PRIVATE -march=native)

add_custom_target(training_tools)
add_dependencies(training_tools training_export_film training_loss)
