/* Mutes the channels of a clip that its "mask" and "except" leave out. */
#ifndef LOAD_MOTION_CLIP_MASK_H
#define LOAD_MOTION_CLIP_MASK_H

#include "load/reader.h"

/* What is known of each node, kept from clip to clip so that none costs more than its own nodes. */
typedef struct {
    int32_t *verdicts;
    int32_t round;
} ClipMasks;

/* `masks` starts zeroed, and lives in the reader's scratch memory. */
bool clip_mask_apply(SceneReader *reader, ClipMasks *masks, const Json *json, Clip *clip);

#endif
