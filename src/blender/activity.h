/* Tells a Blender that works from one that waits for ever. */
#ifndef BLENDER_ACTIVITY_H
#define BLENDER_ACTIVITY_H

#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

/* Whether a process of the group runs, waits for a disk, or has used the processor since the last call.
 * `ticks` starts at 0 and is kept between calls. True where it cannot be told. */
bool process_group_is_active(pid_t group, uint64_t *ticks);

#endif
