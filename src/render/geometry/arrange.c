/* Dividing a frame's objects between the tracer's panels and its two sets. */
#include "render/geometry/arrange.h"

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

static bool build_set(Geometry *geometry, const TraceGroup *groups, TraceGroup group, ShapeSet *set,
                      tw_error *error)
{
    shape_set_free(set);
    for (size_t i = 0; i < geometry->objects.count; i++) {
        if (groups[i] != group) {
            continue;
        }
        if (!set->scene) {
            shape_set_begin(set, geometry->device);
        }
        TraceShape shape = shape_at(geometry, i);
        shape_set_add(set, geometry->device, &shape);
        if (!set->scene) {
            return fail_memory(error);
        }
    }
    return !set->scene || shape_set_finish(set, geometry->device, error);
}

static bool build_sets(Geometry *geometry, const TraceGroup *groups, tw_error *error)
{
    Hash contents = {0};
    for (size_t i = 0; i < geometry->objects.count; i++) {
        if (groups[i] == GROUP_STILL) {
            const size_t member[] = {i, geometry->objects.items[i].seen_by};
            HASH_ADD(&contents, member);
        }
    }
    if (!hash_equal(contents, geometry->still_contents)) {
        geometry->still_contents = (Hash){1, 1};
        if (!build_set(geometry, groups, GROUP_STILL, &geometry->still_set, error)) {
            return false;
        }
        geometry->still_contents = contents;
    }
    if (!build_set(geometry, groups, GROUP_FRAME, &geometry->frame_set, error)) {
        return false;
    }
    const ShapeSet *const sets[TRACER_SETS] = {&geometry->still_set, &geometry->frame_set};
    for (int i = 0; i < TRACER_SETS; i++) {
        if (sets[i]->scene && !bounds_is_empty(sets[i]->bounds)) {
            geometry->tracer.sets[geometry->tracer.set_count++] = sets[i];
        }
    }
    return true;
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
    for (size_t i = 0; i < geometry->objects.count; i++) {
        bool is_still = i < pose->surface_count && pose->surfaces[i].motion == SURFACE_STILL;
        groups[i] = !geometry->objects.items[i].seen_by ? GROUP_NONE : is_still ? GROUP_STILL : GROUP_FRAME;
    }
    geometry->tracer = (Tracer){0};
    choose_panels(geometry, groups);
    merge_if_cheap(geometry, groups);
    summarise(geometry);
    return build_sets(geometry, groups, error);
}
