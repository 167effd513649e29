/* How brightly a luminaire shines in each direction, read from an IES file (IESNA LM-63). */
#ifndef SCENE_DATA_IES_PROFILE_H
#define SCENE_DATA_IES_PROFILE_H

#include "scene/data/data_file.h"

enum {
    IES_MOST_ANGLES = 4096
};

/* Rising, in degrees. There are at least two. */
typedef struct {
    int count;
    float *angles;
} IesAxis;

/* The file's symmetries are written out. It is dark outside its angles. */
typedef struct {
    IesAxis vertical;   /* from the nadir, where the luminaire points */
    IesAxis horizontal; /* around it */
    float *candelas;    /* [horizontal * vertical.count + vertical] */
    float peak;
} IesProfile;

/* A DataParser that gives an IesProfile. */
const void *ies_profile_parse(DataText file, Arena *arena, tw_error *error);

#endif
