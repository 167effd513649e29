/* The names of frame files: patterns with a run of # or with %04d, and the names of regions. */
#ifndef SEQUENCE_OUTPUT_NAME_H
#define SEQUENCE_OUTPUT_NAME_H

#include "base/memory.h"
#include "image/encode.h"

/* Completes what a user gave for frame files, and tells their format: NULL becomes "out/SCENE/####.png", a
 * folder gets "####.png", and a name with no extension gets ".png". Returns NULL on failure. */
const char *output_name_complete(Arena *arena, const char *given, const char *scene_path, ImageFormat *format,
                                 tw_error *error);

/* Refuses a pattern that would give several frames one name. */
bool output_name_check(const char *pattern, size_t frame_count, tw_error *error);

/* These two return NULL when memory runs out. */
char *output_name_of_frame(Arena *arena, const char *pattern, int frame);
char *output_name_of_region(Arena *arena, const char *picture, int region, int region_count);

/* If `path` names a region, the length of its picture's name and the number of regions; otherwise 0. */
size_t output_name_split_region(const char *path, int *region_count);

#endif
