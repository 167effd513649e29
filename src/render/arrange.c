/* Dividing a frame's bodies between the tracer's panels and its two sets. */
#include "render/arrange.h"

typedef enum {
    HOME_NONE,
    HOME_PANELS,
    HOME_STILL,
    HOME_FRAME
} Home;

typedef struct {
    float area;
    int32_t body;
} Candidate;

static Shape shape_at(const Geometry *geometry, size_t index)
{
    return body_shape(&geometry->bodies.items[index], (int32_t)index, geometry->moment_count);
}

/* The largest bodies become panels, as long as there is room. */
static void choose_panels(Geometry *geometry, Home *homes)
{
    Candidate best[MOST_PANELS + 1] = {0};
    for (size_t i = 0; i < geometry->bodies.count; i++) {
        if (homes[i] == HOME_NONE) {
            continue;
        }
        Shape shape = shape_at(geometry, i);
        Candidate candidate = {panels_area_of(&shape), (int32_t)i};
        int at = MOST_PANELS;
        for (; at > 0 && best[at - 1].area < candidate.area; at--) {
            best[at] = best[at - 1];
        }
        best[at] = candidate;
    }
    for (int i = 0; i < MOST_PANELS && best[i].area > 0; i++) {
        Shape shape = shape_at(geometry, (size_t)best[i].body);
        if (panels_add(&geometry->tracer.panels, &shape)) {
            homes[best[i].body] = HOME_PANELS;
        }
    }
}

/* One hierarchy is quicker to trace than two, so still bodies that add little to the frame's build
 * join it. */
static void merge_if_cheap(const Geometry *geometry, Home *homes)
{
    enum {
        ALWAYS_CHEAP = 20000,
        INSTANCE_COST = 8 /* in triangles */
    };
    size_t costs[HOME_FRAME + 1] = {0};
    for (size_t i = 0; i < geometry->bodies.count; i++) {
        const Body *body = &geometry->bodies.items[i];
        costs[homes[i]] += body->flags & BODY_INSTANCE ? INSTANCE_COST : body_primitive_count(body);
    }
    if (costs[HOME_FRAME] == 0 || costs[HOME_STILL] > ALWAYS_CHEAP + costs[HOME_FRAME] / 2) {
        return;
    }
    for (size_t i = 0; i < geometry->bodies.count; i++) {
        homes[i] = homes[i] == HOME_STILL ? HOME_FRAME : homes[i];
    }
}

static bool build_set(Geometry *geometry, const Home *homes, Home home, ShapeSet *set, tw_error *error)
{
    shape_set_free(set);
    for (size_t i = 0; i < geometry->bodies.count; i++) {
        if (homes[i] != home) {
            continue;
        }
        if (!set->scene) {
            shape_set_begin(set, geometry->device);
        }
        Shape shape = shape_at(geometry, i);
        shape_set_add(set, geometry->device, &shape);
        if (!set->scene) {
            return fail_memory(error);
        }
    }
    return !set->scene || shape_set_finish(set, geometry->device, error);
}

static bool build_sets(Geometry *geometry, const Home *homes, tw_error *error)
{
    Hash contents = {0};
    for (size_t i = 0; i < geometry->bodies.count; i++) {
        if (homes[i] == HOME_STILL) {
            const size_t member[] = {i, geometry->bodies.items[i].seen_by};
            HASH_ADD(&contents, member);
        }
    }
    if (!hash_equal(contents, geometry->still_contents)) {
        geometry->still_contents = (Hash){1, 1};
        if (!build_set(geometry, homes, HOME_STILL, &geometry->still_set, error)) {
            return false;
        }
        geometry->still_contents = contents;
    }
    if (!build_set(geometry, homes, HOME_FRAME, &geometry->frame_set, error)) {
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
    geometry->sheer_bounds = bounds_empty();
    for (size_t i = 0; i < geometry->bodies.count; i++) {
        const Body *body = &geometry->bodies.items[i];
        geometry->flags |= body->seen_by ? body->flags : 0;
        geometry->has_odd_shadows |=
            !(body->seen_by & RAY_BOUNCE) != !(body->seen_by & (RAY_SHADOW | RAY_SHEER_SHADOW));
        if (body->seen_by & RAY_SHEER_SHADOW) {
            Shape shape = shape_at(geometry, i);
            geometry->sheer_bounds = bounds_join(geometry->sheer_bounds, shape_bounds(&shape));
        }
    }
}

bool arrange_bodies(Geometry *geometry, const Pose *pose, Arena *arena, tw_error *error)
{
    Home *homes = ARENA_NEW(arena, Home, geometry->bodies.count);
    if (!homes) {
        return fail_memory(error);
    }
    for (size_t i = 0; i < geometry->bodies.count; i++) {
        bool is_still = i < pose->surface_count && pose->surfaces[i].motion == SURFACE_STILL;
        homes[i] = !geometry->bodies.items[i].seen_by ? HOME_NONE : is_still ? HOME_STILL : HOME_FRAME;
    }
    geometry->tracer = (Tracer){0};
    choose_panels(geometry, homes);
    merge_if_cheap(geometry, homes);
    summarise(geometry);
    return build_sets(geometry, homes, error);
}
