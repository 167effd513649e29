/* A node of the hierarchy: an object of the scene file, a bone, or a node of an asset. */
#ifndef SCENE_NODE_H
#define SCENE_NODE_H

#include "base/error.h"
#include "scene/mesh_cache.h"
#include "scene/volume/volume.h"

/* Which rays see a surface. */
typedef struct {
    bool camera;
    bool shadow;
    bool bounce;
    bool diffuse; /* the three kinds of bounce */
    bool glossy;
    bool transmission;
} RayVisibility;

/* Indices are NONE where the node has no such part. A parent may come after its child. */
typedef struct {
    const char *name; /* unique: "object" or "object/name" */
    Location where;
    int32_t object; /* the scene file's object that it belongs to; itself for an object */
    int32_t parent;

    /* parent_from_node = translate(offset + translation) · rotate · scale */
    Vec3 offset; /* a hand-written bone's head, from its parent's head; otherwise zero */
    Vec3 translation;
    Rotation rotation;
    EulerOrder rotation_order;
    Vec3 scale;
    Place look_at;

    bool visible; /* false hides its descendants too */
    bool collide;
    RayVisibility visible_to; /* an object's holds for all of its nodes */
    bool shadow_catcher;      /* likewise */
    bool holdout;             /* likewise */
    int32_t material;         /* replaces all of the mesh's own; colours an emitter's particles */

    int32_t mesh;
    MeshCacheEntries cache;
    Vec3 shear; /* of its cache, before the scale: y by x, z by x, z by y */
    GridSource grid;
    Span attributes;
    int32_t skin;
    Span shape_weights; /* one for each of the mesh's blend shapes */
    int32_t bone;
    int32_t light;
    int32_t camera;
    int32_t emitter;
    int32_t force;
    int32_t collider;
    int32_t rigid_body;
    int32_t shatter;
    bool is_shard; /* a piece of its parent's mesh, which shows once that has shattered */
    int32_t cloth;
    int32_t ragdoll;
    int32_t spring;
    int32_t path;
    int32_t fur; /* an object's grows on all of its nodes that have none of their own */
    int32_t tube;
    Span deformers;
    bool has_live_deformers; /* its own or its object's move it in each pose, and are not already in its mesh
                              */
    int32_t letters;
    int32_t copies;
    bool is_letter;   /* its object's "letters" place it */
    bool is_copy;     /* its object's "copies" place it */
    int32_t original; /* inside a copy: the node whose transform and visibility it repeats */
    Span constraints;
    Span ik;
    Span clips;
    Span controls;
} Node;

#endif
