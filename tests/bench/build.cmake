# What bench.py runs beside the program: `./run bench` builds the target bench_tools.
add_custom_target(bench_tools)
add_dependencies(bench_tools tweenray_program)
foreach(tool export_frames time_posing)
  add_executable(bench_${tool} bench/${tool}.c)
  target_link_libraries(bench_${tool} PRIVATE tweenray_static)
  add_dependencies(bench_tools bench_${tool})
endforeach()
