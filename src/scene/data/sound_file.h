/* A sound file as it was stored. Only a video decodes it, through ffmpeg. */
#ifndef SCENE_DATA_SOUND_FILE_H
#define SCENE_DATA_SOUND_FILE_H

#include "base/file.h"
#include "scene/data/data_file.h"

typedef struct {
    const char *path; /* for messages */
    Bytes bytes;
} SoundFile;

/* A DataParser that gives a SoundFile. It looks only at the first bytes. */
const void *sound_file_parse(DataText file, Arena *arena, tw_error *error);

#endif
