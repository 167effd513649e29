/* Gives a body a natural rest pose where its file has none, as where every bone lies along +X. The rest pose
 * is what says how a limb is twisted about its length, so the motion must say it instead. */
#ifndef LOAD_RETARGET_NATURAL_REST_H
#define LOAD_RETARGET_NATURAL_REST_H

#include "load/retarget/match.h"
#include "load/retarget/take.h"

/* False where the limbs lie as no one could stand. */
bool rest_is_natural(const Skeleton *skeleton, const Humanoid *humanoid);

/* Whether each foot goes straight on from its shin. */
bool rest_has_pointed_feet(const Skeleton *skeleton, const Humanoid *humanoid);

/* Whether the limbs of both bodies point the same ways at rest. */
bool rests_are_alike(const JointMatch *match);

/* Changes the places, rotations and tails of the take's skeleton to a T pose that faces +Z, and leaves the
 * local transforms. `doubt` gets the words for a part that the motion says too little of, or NULL. False when
 * memory runs out. */
bool rest_infer(Skeleton *skeleton, const Humanoid *humanoid, Take *take, const char **doubt);

#endif
