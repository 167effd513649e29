/* Each triangle is carried into the liquid's space once in a step. */
#include "simulate/liquid/wall_set.h"

#include <string.h>

#include "base/integer.h"
#include "collide/sweep.h"

#define SMALL_TRIANGLE 1.0f /* the diagonal of its box */

enum {
    BRANCHES = 8,
    SAMPLES_PER_SIDE = 3 /* of a cell */
};

WallSource wall_source(const Obstacles *obstacles, double share, DVec3 near, double spacing)
{
    double cell = LIQUID_CELL * spacing;
    DVec3 whole = {floor(near.x / cell) + 0.381966, floor(near.y / cell) + 0.414214,
                   floor(near.z / cell) + 0.302776};
    return (WallSource){obstacles, share, dvec3_scale(whole, cell), spacing};
}

static bool *mark_of(const WallSet *set, uint64_t name)
{
    return &set->marks.items[set->mark_starts.items[name >> 32] + (uint32_t)name];
}

static void note_name(void *context, uint32_t obstacle, uint32_t triangle)
{
    WallSet *set = context;
    uint64_t name = (uint64_t)obstacle << 32 | triangle;
    if (!*mark_of(set, name)) {
        *mark_of(set, name) = ARRAY_PUSH(&set->names, name);
        set->failed = set->failed || !*mark_of(set, name);
    }
}

static bool make_marks(WallSet *set, const Obstacles *obstacles)
{
    size_t total = 0;
    if (!ARRAY_RESERVE(&set->mark_starts, obstacles->list.count)) {
        return false;
    }
    for (size_t i = 0; i < obstacles->list.count; i++) {
        set->mark_starts.items[i] = total;
        total +=
            obstacles->step_motion->middle->surfaces[obstacles->list.items[i].surface].mesh->triangle_count;
    }
    set->marks.items = NEW(bool, total);
    return set->marks.items != NULL;
}

void wall_set_note(WallSet *set, const WallSource *source, Vec3 center, float reach, bool is_swept)
{
    if (source->obstacles && !set->marks.items && !make_marks(set, source->obstacles)) {
        set->failed = true;
    } else if (source->obstacles) {
        sweep_visit_near(source->obstacles, world_from_liquid(source, center), reach * source->spacing,
                         is_swept ? 0 : source->share, is_swept, note_name, set);
    }
}

static int compare_names(const void *first, const void *second)
{
    uint64_t a = *(const uint64_t *)first;
    uint64_t b = *(const uint64_t *)second;
    return (a > b) - (a < b);
}

static DVec3 normal_of(const DVec3 corners[3])
{
    return dvec3_normalize(triangle_area_vector(corners[0], corners[1], corners[2]));
}

static WallTriangle triangle_named(const WallSource *source, uint64_t name, bool is_swept)
{
    const StepMotion *motion = source->obstacles->step_motion;
    WallTriangle wall = {.box = bounds_empty(), .obstacle = (uint32_t)(name >> 32)};
    const Obstacle *obstacle = &source->obstacles->list.items[wall.obstacle];
    MovingTriangle now = step_motion_triangle(motion, obstacle->surface, (uint32_t)name, source->share);
    MovingTriangle before = is_swept && obstacle->motion != SURFACE_STILL
                                ? step_motion_triangle(motion, obstacle->surface, (uint32_t)name, 0)
                                : now;
    for (int i = 0; i < 3; i++) {
        wall.corners[i] = liquid_from_world(source, now.corners[i]);
        wall.travels[i] = dvec3_scale(is_swept ? dvec3_sub(now.corners[i], before.corners[i])
                                               : dvec3_scale(now.velocities[i], motion->seconds),
                                      1 / source->spacing);
        wall.box = bounds_with(wall.box, dvec3_round(wall.corners[i]));
    }
    const Vec3 farthest = {LIQUID_FARTHEST, LIQUID_FARTHEST, LIQUID_FARTHEST};
    Vec3 center = bounds_center(wall.box);
    wall.center =
        vec3_is_finite(center) ? vec3_min(vec3_max(center, vec3_scale(farthest, -1)), farthest) : farthest;
    wall.role = vec3_length(bounds_size(wall.box)) < SMALL_TRIANGLE ? WALL_MINOR : WALL_WHOLE;
    for (int i = 0; i < 3 && is_swept; i++) {
        wall.box = bounds_with(wall.box, dvec3_round(dvec3_sub(wall.corners[i], wall.travels[i])));
        wall.sweep = max_float(wall.sweep, (float)dvec3_length(wall.travels[i]));
    }
    wall.box = bounds_widen(wall.box, (float)MOVING_SEAM / (wall.sweep > 0 ? 1.0f : 16.0f));
    wall.normal = normal_of(now.corners);
    wall.earlier_normal = wall.sweep > 0 ? normal_of(before.corners) : wall.normal;
    return wall;
}

static void choose_samples(const WallSet *set)
{
    const LiquidCells *cells = &set->cells;
    for (size_t cell = 0; cell < cells->keys.count; cell++) {
        uint64_t taken = 0;
        Vec3 corner = cell_corner(cells->keys.items[cell]);
        for (uint32_t i = cells->starts.items[cell]; i < cells->starts.items[cell + 1]; i++) {
            WallTriangle *wall = &set->triangles.items[cells->sorted.items[i].point];
            Vec3 within = vec3_scale(vec3_sub(wall->center, corner), SAMPLES_PER_SIDE / LIQUID_CELL);
            uint64_t bit = 1ULL << ((int)within.x + 4 * (int)within.y + 16 * (int)within.z);
            if (wall->role == WALL_MINOR && !(taken & bit)) {
                wall->role = WALL_SAMPLE;
                taken |= bit;
            }
        }
    }
}

static bool build_boxes(WallSet *set)
{
    size_t count = set->triangles.count;
    if (!ARRAY_RESERVE(&set->boxes, 2 * count + WALL_SET_LEVELS)) {
        return false;
    }
    Bounds *boxes = set->boxes.items;
    for (size_t i = 0; i < count; i++) {
        boxes[i] = set->triangles.items[set->cells.sorted.items[i].point].box;
    }
    set->level_starts[1] = count;
    for (set->level_count = 1; count > BRANCHES; set->level_count++) {
        const Bounds *below = boxes + set->level_starts[set->level_count - 1];
        Bounds *level = boxes + set->level_starts[set->level_count];
        for (size_t i = 0; i < count; i++) {
            level[i / BRANCHES] = i % BRANCHES == 0 ? below[i] : bounds_join(level[i / BRANCHES], below[i]);
        }
        count = (count + BRANCHES - 1) / BRANCHES;
        set->level_starts[set->level_count + 1] = set->level_starts[set->level_count] + count;
    }
    return true;
}

bool wall_set_build(WallSet *set, const WallSource *source, bool is_swept)
{
    bool ok = !set->failed && ARRAY_RESERVE(&set->triangles, set->names.count);
    if (set->names.count > 1) {
        qsort(set->names.items, set->names.count, sizeof(uint64_t), compare_names);
    }
    set->triangles.count = 0;
    set->fastest = 0;
    set->level_count = 0;
    set->failed = false;
    for (size_t i = 0; i < set->names.count; i++) {
        *mark_of(set, set->names.items[i]) = false;
        WallTriangle wall = triangle_named(source, set->names.items[i], is_swept);
        if (ok && dvec3_square(wall.normal) > 0) {
            set->triangles.items[set->triangles.count++] = wall;
            set->fastest = max_float(set->fastest, wall.sweep);
        }
    }
    set->names.count = 0;
    if (!ok || set->triangles.count == 0) {
        return ok;
    }
    if (!cells_sort(&set->cells, &set->triangles.items->center, sizeof(WallTriangle),
                    (uint32_t)set->triangles.count)) {
        return false;
    }
    choose_samples(set);
    return build_boxes(set);
}

void wall_set_free(WallSet *set)
{
    free(set->triangles.items);
    free(set->names.items);
    free(set->mark_starts.items);
    free(set->marks.items);
    free(set->boxes.items);
    cells_free(&set->cells);
}

/* Among the eight boxes of a level from `first` on. */
static bool find_under(const WallSet *set, int level, size_t first, Vec3 center, float reach, WallList *found)
{
    const Bounds *boxes = set->boxes.items + set->level_starts[level];
    size_t end = min_size(first + BRANCHES, set->level_starts[level + 1] - set->level_starts[level]);
    bool ok = true;
    for (size_t i = first; ok && i < end; i++) {
        Vec3 outside = vec3_sub(center, vec3_min(vec3_max(center, boxes[i].low), boxes[i].high));
        if (vec3_dot(outside, outside) > reach * reach) {
            continue;
        }
        if (level > 0) {
            ok = find_under(set, level - 1, i * BRANCHES, center, reach, found);
        } else {
            const WallTriangle *wall = &set->triangles.items[set->cells.sorted.items[i].point];
            ok = !wall_may_be_within(wall, center, reach) || ARRAY_PUSH(found, wall);
        }
    }
    return ok;
}

bool wall_set_find(const WallSet *set, Vec3 center, float reach, WallList *found)
{
    found->count = 0;
    return set->level_count == 0 || find_under(set, set->level_count - 1, 0, center, reach, found);
}
