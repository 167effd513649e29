/* Decides which joint of a source skeleton moves each joint of a target. */
#ifndef LOAD_RETARGET_MATCH_H
#define LOAD_RETARGET_MATCH_H

#include "load/retarget/humanoid.h"

typedef struct {
    Skeleton source;
    Skeleton target;
    Humanoid source_humanoid;
    Humanoid target_humanoid;
    int32_t *leaders; /* for each of the target's nodes: the source's node that it follows, or NONE */
} JointMatch;

static inline bool match_has_bodies(const JointMatch *match)
{
    return match->source_humanoid.is_found && match->target_humanoid.is_found;
}

/* Fills in the rest from the two skeletons: by the parts of their bodies, then by like names, and last by
 * `map`, which may be NULL. `clip` is where to report that nothing matches. */
bool match_joints(SceneReader *reader, const Json *clip, const Json *map, JointMatch *match);

#endif
