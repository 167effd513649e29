/* A hash of all that decides a frame's file, and of nothing else: the evaluated state while the shutter is
 * open, the contents of meshes and images, the settings, the frame number and our version. Names and paths as
 * such, hidden objects, keys that lie elsewhere, threads and the instruction set do not count. */
#ifndef SEQUENCE_FINGERPRINT_H
#define SEQUENCE_FINGERPRINT_H

#include "image/encode.h"
#include "sequence/digest.h"

bool fingerprint_frame(SceneHasher *hasher, const Snapshot *snapshot, ImageFormat format, Pool *pool,
                       Hash *fingerprint, tw_error *error);

#endif
