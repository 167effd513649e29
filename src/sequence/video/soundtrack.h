/* Cuts a sound to the frames of a video, sample for sample. */
#ifndef SEQUENCE_VIDEO_SOUNDTRACK_H
#define SEQUENCE_VIDEO_SOUNDTRACK_H

#include <stdio.h>

#include <tweenray/frames.h>

#include "scene/data/sound_file.h"

/* How a soundtrack is stored, in ffmpeg's words. */
#define SOUNDTRACK_FORMAT "-f s32le -ar 48000 -ac 2"

typedef struct {
    const SoundFile *file; /* NULL for none */
    double start;          /* the frame at which it begins */
    double scene_fps;
    tw_frames frames; /* that the video shows; at least one */
} SoundPlacement;

/* Gives each frame what sounds from its own time on, for as long as it shows at `video_fps`, and silence
 * where the sound has nothing. `track` becomes a nameless file beside `video_path`, to close after a failure
 * too. */
bool soundtrack_make(const SoundPlacement *sound, double video_fps, const char *video_path, FILE **track,
                     tw_error *error);

#endif
