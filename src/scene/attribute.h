/* Named values on meshes, instances and objects, which shaders read. */
#ifndef SCENE_ATTRIBUTE_H
#define SCENE_ATTRIBUTE_H

#include <string.h>

#include "base/hash.h"
#include "scene/value.h"

/* Stands for an attribute's name. */
typedef uint64_t AttributeKey;

static inline AttributeKey attribute_key(const char *name)
{
    return hash_bytes(name, strlen(name)).low;
}

/* Of curves: the share of the strand's length that lies behind a point, that length, and a random number. */
#define STRAND_ATTRIBUTE ".strand"

/* What has a value of its own. A mesh's corners are those of its polygons, and each lies on a point. */
typedef enum {
    DOMAIN_POINT,
    DOMAIN_CORNER,
    DOMAIN_TRIANGLE,
    DOMAIN_INSTANCE,
    DOMAIN_CURVE, /* only in a cache's file */
    DOMAIN_COUNT
} AttributeDomain;

typedef struct {
    AttributeKey key;
    AttributeDomain domain;
    uint32_t width; /* 1 to 4 */
    const float *values;
} NamedAttribute;

/* Those of a mesh, or of its instances. */
typedef struct AttributeSet {
    ITEMS(NamedAttribute) list;
    const uint32_t *triangle_corners; /* three for each triangle */
    const uint32_t *corner_points;    /* NULL where each corner is the point of the same number */
} AttributeSet;

/* One value for a whole object. */
typedef struct {
    const char *name;
    AttributeKey key;
    Vec3 value;
    float alpha;
} ObjectAttribute;

#endif
