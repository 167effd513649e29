/* The objects of a frame and the tracer over them. What cannot change is kept from frame to frame. */
#ifndef RENDER_GEOMETRY_GEOMETRY_H
#define RENDER_GEOMETRY_GEOMETRY_H

#include "render/geometry/cached_objects.h"
#include "render/geometry/prototypes.h"
#include "trace/tracer.h"

typedef struct {
    /* Of the latest frame. The first objects stand for the pose's surfaces, in order, and those of caches,
     * fur and the particles follow. */
    RenderObjects objects;
    int motion_step_count;
    int32_t flags;             /* of all objects together */
    bool has_odd_shadows;      /* some object stops shadow rays but not bounce rays, or the reverse */
    Bounds transparent_bounds; /* around the objects that dim shadow rays */
    Tracer tracer;

    TraceDevice device;
    Prototypes prototypes;
    CachedObjects cached;
    RetainedSet displaced; /* the prototypes that displacement made for this frame */
    RetainedSet fur_coats;
    Arena lasting;
    Vertex **still_vertices; /* for each surface, once it has been seen */
    ShapeSet still_set;
    Hash still_contents;
    ShapeSet frame_set;
} Geometry;

/* Free it after a failure too. */
bool geometry_create(Geometry *geometry, Isa isa, Pool *pool, tw_error *error);
void geometry_free(Geometry *geometry);

/* The result depends on the snapshot alone. It points into the snapshot and into `arena`. */
bool geometry_update(Geometry *geometry, const Snapshot *snapshot, const MaterialTable *material_table,
                     Arena *arena, Pool *pool, tw_error *error);

/* The step after an update, in arrange.c: fills in the tracer, and what holds for all objects together. */
bool arrange_objects(Geometry *geometry, const Pose *pose, Arena *arena, tw_error *error);

#endif
