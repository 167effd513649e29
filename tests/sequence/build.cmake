# What test_stale_frames.py runs in place of the program.
add_executable(frame_server sequence/frame_server.c)
target_link_libraries(frame_server PRIVATE tweenray_static)
