/* When a foot is planted, and where it then stays. */
#ifndef LOAD_RETARGET_FOOT_CONTACTS_H
#define LOAD_RETARGET_FOOT_CONTACTS_H

#include <stddef.h>

#include "math/quaternion.h"

typedef enum {
    FOOT_ANKLE, /* which stands for the heel */
    FOOT_TOE,
    FOOT_POINT_COUNT
} FootPoint;

/* One foot at one time, in the target's space and units. */
typedef struct {
    Vec3 recorded[FOOT_POINT_COUNT]; /* the take's own, scaled but not moved */
    Vec3 posed[FOOT_POINT_COUNT];    /* the target's, before locking */
    bool is_planted[FOOT_POINT_COUNT];
    Vec3 goals[FOOT_POINT_COUNT];
} FootSample;

typedef struct {
    size_t count;
    const double *times; /* seconds */
    FootSample *samples;
    float leg_length;
    float floors[FOOT_POINT_COUNT]; /* the height of each point when the foot stands flat */
    float recorded_floors[FOOT_POINT_COUNT];
    bool has_toe;
} FootTrack;

/* Fills in the last two parts of each sample. False when memory runs out. */
bool foot_contacts_find(const FootTrack *track);

#endif
