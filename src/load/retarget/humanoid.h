/* Recognises a body with two arms and two legs in a skeleton. */
#ifndef LOAD_RETARGET_HUMANOID_H
#define LOAD_RETARGET_HUMANOID_H

#include "load/retarget/joint_name.h"
#include "load/retarget/skeleton.h"

/* Joints of a skeleton. In a body, only collars, hands, toes, fingers and the head may be NONE. */
typedef struct {
    bool is_found;
    int32_t limbs[SIDE_MIDDLE][LIMB_PART_COUNT];
    int32_t hips;   /* above the legs and the chest */
    int32_t pelvis; /* above the legs; often the hips themselves */
    int32_t chest;  /* above the arms */
    int32_t head;
} Humanoid;

/* The limbs go by their names, or else by the skeleton's structure. The trunk is what joins them. False when
 * memory runs out. */
bool humanoid_find(const Skeleton *skeleton, Humanoid *humanoid);

/* Which part of a limb a joint is, if any, and then on which side. */
LimbPart humanoid_part(const Humanoid *humanoid, int32_t joint, HumanoidSide *side);

/* Takes +X, +Y and +Z to the body's left, the line of its spine and its front, at rest. */
Quat humanoid_axes(const Skeleton *skeleton, const Humanoid *humanoid);

/* From hip joint to ankle. */
float humanoid_leg_length(const Skeleton *skeleton, const Humanoid *humanoid);

#endif
