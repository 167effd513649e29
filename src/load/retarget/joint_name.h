/* What a joint's name says in the usual schemes: CMU, Mixamo, Blender, Unreal, Biped and Poser. */
#ifndef LOAD_RETARGET_JOINT_NAME_H
#define LOAD_RETARGET_JOINT_NAME_H

typedef enum {
    SIDE_LEFT,
    SIDE_RIGHT,
    SIDE_MIDDLE
} HumanoidSide;

enum {
    FINGER_COUNT = 5,
    FINGER_JOINTS = 3,
    JOINT_STEM_SIZE = 64
};

/* Each limb's joints run from the trunk outwards. */
typedef enum {
    LIMB_COLLAR,
    LIMB_UPPER_ARM,
    LIMB_FOREARM,
    LIMB_HAND,
    LIMB_THIGH,
    LIMB_SHIN,
    LIMB_FOOT,
    LIMB_TOE,
    LIMB_FINGERS, /* plus FINGER_JOINTS · finger + joint */
    LIMB_PART_COUNT = LIMB_FINGERS + FINGER_COUNT * FINGER_JOINTS,
    LIMB_UNKNOWN = LIMB_PART_COUNT
} LimbPart;

typedef struct {
    HumanoidSide side;
    LimbPart part;
    char stem[JOINT_STEM_SIZE]; /* in small letters, without its side, prefix or punctuation */
} JointName;

JointName joint_name_read(const char *name);

#endif
