/* The phase of a load that reads everything that moves. */
#include "load/motion/read_clips.h"
#include "load/motion/read_constraints.h"
#include "load/motion/read_tracks.h"
#include "load/phases.h"

void load_animation(SceneReader *reader)
{
    finish_constraints(reader);
    read_clips(reader);
    read_tracks_and_drivers(reader);
    finish_motion_paths(reader);
}
