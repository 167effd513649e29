/* Objects that stand for many nodes, their members: the letters of a text, and copies. */
#ifndef SCENE_MODELING_REPEAT_H
#define SCENE_MODELING_REPEAT_H

#include "scene/constraint.h"
#include "scene/property.h"

enum {
    MOST_COPIED_NODES = 250000 /* in a scene */
};

/* What a seed's random numbers are for. */
enum {
    RANDOM_VARIATION,
    RANDOM_ORDER,
    RANDOM_SCATTER
};

typedef enum {
    STAGGER_FORWARD,
    STAGGER_BACKWARD,
    STAGGER_CENTER,
    STAGGER_RANDOM
} StaggerOrder;

/* The most by which a member differs from the others, either way. */
typedef struct {
    Vec3 translation;
    Vec3 rotation;
    float scale;
} MemberVariation;

typedef struct {
    int32_t node;
    float rank;  /* its keys are late by this many staggers */
    Vec3 point;  /* where a scattered copy stands, in the space of `ground` */
    Vec3 normal; /* likewise */
    int32_t ground;
} RepeatMember;

/* What each member does about its own place. */
typedef struct {
    Vec3 translation;
    Vec3 rotation;
    Vec3 scale;
    bool visible;
    MemberVariation variation;
    float stagger;
    StaggerOrder order;
    int32_t seed;

    /* Found at load. Their nodes follow each other. */
    ITEMS(RepeatMember) members;
} Repeat;

typedef enum {
    LETTERS_BY_LETTER,
    LETTERS_BY_WORD,
    LETTERS_BY_LINE
} LetterGrouping;

typedef enum {
    PIVOT_BASELINE,
    PIVOT_CENTER
} LetterPivot;

typedef struct Letters {
    int32_t node;
    LetterGrouping by;
    LetterPivot pivot;
    Repeat each;
} Letters;

typedef enum {
    COPIES_LINE,
    COPIES_GRID,
    COPIES_RING,
    COPIES_SCATTER
} CopyLayout;

typedef struct Copies {
    int32_t node;
    CopyLayout layout;
    int32_t counts[3]; /* only a grid uses more than the first */
    Vec3 step;
    Vec3 turn;
    Vec3 spacing;
    float radius;
    float arc;
    SignedAxis axis;
    int32_t surface;
    bool align;
    Repeat each;
} Copies;

extern const Table LETTERS_TABLE;
extern const Table COPIES_TABLE;

#endif
