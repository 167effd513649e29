/* The nodes that an object's clips move: those of its asset, or the bones of its armature. */
#ifndef LOAD_RETARGET_OBJECT_RIG_H
#define LOAD_RETARGET_OBJECT_RIG_H

#include "load/retarget/skeleton.h"

typedef struct {
    const Asset *asset; /* NULL for a written armature */
    Span nodes;         /* the scene's; none if the object has neither */
} ObjectRig;

ObjectRig rig_of_object(SceneReader *reader, int32_t object);

/* It lives in the reader's scratch memory. False when that runs out. */
bool rig_skeleton(SceneReader *reader, ObjectRig rig, Skeleton *skeleton);

#endif
