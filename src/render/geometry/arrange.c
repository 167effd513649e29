/* Dividing a frame's objects between the tracer's panels and its two sets. */
#include "render/geometry/fur_objects.h"
#include "render/geometry/geometry.h"

typedef enum {
    GROUP_NONE,
    GROUP_PANELS,
    GROUP_STILL,
    GROUP_FRAME
} TraceGroup;

typedef struct {
    float area;
    int32_t object;
} PanelCandidate;

static TraceShape shape_at(const Geometry *geometry, size_t index)
{
    return render_object_shape(&geometry->objects.items[index], (int32_t)index, geometry->motion_step_count);
}

/* The largest objects become panels, as long as there is room. */
static void choose_panels(Geometry *geometry, TraceGroup *groups)
{
    PanelCandidate best[MOST_PANELS + 1] = {0};
    for (size_t i = 0; i < geometry->objects.count; i++) {
        if (groups[i] == GROUP_NONE) {
            continue;
        }
        TraceShape shape = shape_at(geometry, i);
        PanelCandidate candidate = {panels_area_of(&shape), (int32_t)i};
        int at = MOST_PANELS;
        for (; at > 0 && best[at - 1].area < candidate.area; at--) {
            best[at] = best[at - 1];
        }
        best[at] = candidate;
    }
    for (int i = 0; i < MOST_PANELS && best[i].area > 0; i++) {
        TraceShape shape = shape_at(geometry, (size_t)best[i].object);
        if (panels_add(&geometry->tracer.panels, &shape)) {
            groups[best[i].object] = GROUP_PANELS;
        }
    }
}

/* One hierarchy is quicker to trace than two, so still objects that add little to the frame's build
 * join it. */
static void merge_if_cheap(const Geometry *geometry, TraceGroup *groups)
{
    enum {
        ALWAYS_CHEAP = 20000,
        INSTANCE_COST = 8 /* in triangles */
    };
    size_t costs[GROUP_FRAME + 1] = {0};
    for (size_t i = 0; i < geometry->objects.count; i++) {
        const RenderObject *object = &geometry->objects.items[i];
        costs[groups[i]] +=
            object->flags & OBJECT_INSTANCE ? INSTANCE_COST : render_object_primitive_count(object);
    }
    if (costs[GROUP_FRAME] == 0 || costs[GROUP_STILL] > ALWAYS_CHEAP + costs[GROUP_FRAME] / 2) {
        return;
    }
    for (size_t i = 0; i < geometry->objects.count; i++) {
        groups[i] = groups[i] == GROUP_STILL ? GROUP_FRAME : groups[i];
    }
}

/* `shapes` has room for all objects. */
static bool update_set(const Geometry *geometry, const TraceGroup *groups, TraceGroup group,
                       TraceShape *shapes, ShapeSet *set, tw_error *error)
{
    size_t count = 0;
    for (size_t i = 0; i < geometry->objects.count; i++) {
        if (groups[i] == group) {
            shapes[count++] = shape_at(geometry, i);
        }
    }
    return shape_set_update(set, &geometry->device, shapes, count, error);
}

static bool update_sets(Geometry *geometry, const TraceGroup *groups, tw_error *error)
{
    TraceShape *shapes = memory_new_unset(geometry->objects.count, sizeof *shapes);
    bool ok = shapes || fail_memory(error);
    Hash contents = {0};
    for (size_t i = 0; i < geometry->objects.count; i++) {
        if (groups[i] == GROUP_STILL) {
            const size_t member[] = {i, geometry->objects.items[i].seen_by,
                                     geometry->objects.items[i].serial};
            HASH_ADD(&contents, member);
        }
    }
    if (ok && !hash_equal(contents, geometry->still_contents)) {
        ok = update_set(geometry, groups, GROUP_STILL, shapes, &geometry->still_set, error);
        geometry->still_contents = ok ? contents : (Hash){1, 1};
    }
    ok = ok && update_set(geometry, groups, GROUP_FRAME, shapes, &geometry->frame_set, error);
    free(shapes);
    tracer_add_set(&geometry->tracer, &geometry->still_set);
    tracer_add_set(&geometry->tracer, &geometry->frame_set);
    return ok;
}

static void summarise(Geometry *geometry)
{
    geometry->flags = 0;
    geometry->has_odd_shadows = false;
    geometry->transparent_bounds = bounds_empty();
    for (size_t i = 0; i < geometry->objects.count; i++) {
        const RenderObject *object = &geometry->objects.items[i];
        geometry->flags |= object->seen_by ? object->flags : 0;
        geometry->has_odd_shadows |=
            !(object->seen_by & RAY_BOUNCE) != !(object->seen_by & (RAY_SHADOW | RAY_TRANSPARENT_SHADOW));
        if (object->seen_by & RAY_TRANSPARENT_SHADOW) {
            TraceShape shape = shape_at(geometry, i);
            geometry->transparent_bounds = bounds_join(geometry->transparent_bounds, shape_bounds(&shape));
        }
    }
}

bool arrange_objects(Geometry *geometry, const Pose *pose, Arena *arena, tw_error *error)
{
    TraceGroup *groups = ARENA_NEW(arena, TraceGroup, geometry->objects.count);
    if (!groups) {
        return fail_memory(error);
    }
    if (!fur_objects_place(&geometry->objects, pose, geometry->motion_step_count, arena,
                           geometry->device.pool, error)) {
        return false;
    }
    for (size_t i = 0; i < geometry->objects.count; i++) {
        bool is_still = i < pose->surface_count ? pose->surfaces[i].motion == SURFACE_STILL
                                                : geometry->objects.items[i].serial > 0;
        is_still &= !(geometry->objects.items[i].flags & OBJECT_DISPLACED);
        groups[i] = !geometry->objects.items[i].seen_by ? GROUP_NONE : is_still ? GROUP_STILL : GROUP_FRAME;
    }
    geometry->tracer = (Tracer){0};
    choose_panels(geometry, groups);
    merge_if_cheap(geometry, groups);
    summarise(geometry);
    return update_sets(geometry, groups, error);
}
