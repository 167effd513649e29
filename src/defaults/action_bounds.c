/* Measures a scene's surfaces and particles over its frame range, in bounded time. */
#include "defaults/action_bounds.h"

#include "animate/evaluate.h"
#include "defaults/cache_extent.h"
#include "math/elementary.h"

enum {
    LEAST_SAMPLES = 5,
    MOST_SAMPLES = 600,
    FRAMES_PER_SAMPLE = 2,
    POINT_BUDGET = 4000000, /* for what moves, over all samples */
    POINTS_PER_NODE = 50,   /* what posing a node costs, in points */
    FLIGHT_STEPS = 6
};

#define GROUND_FLATNESS 0.05f /* height over width */
#define GROUND_WIDTH 2.0f     /* over the width of all else */
#define DENSE_SHARE 0.6f      /* of the spread: a box that wide is about as large as its ball */
#define LONGEST_FLIGHT 1.5f   /* seconds */

typedef struct {
    Pose *pose;
    const ViewSides *sides;
    ActionBounds *action_bounds;
    bool *is_measured;   /* for each surface that is still */
    Bounds *mesh_bounds; /* for each mesh, if there are too many vertices to visit; otherwise NULL */
} BoundsMeasurer;

double action_bounds_frame(FrameRange range, size_t sample, size_t count)
{
    return count < 2 ? range.start
                     : range.start + (range.end - range.start) * (double)sample / (double)(count - 1);
}

static bool counts(const Pose *pose, int32_t node)
{
    return pose->visible[node] && (!pose->scene->is_bare_asset || pose->parts.nodes.items[node].object == 0);
}

static float width_of(Bounds bounds)
{
    Vec3 size = bounds_size(bounds);
    return max_float(size.x, size.z);
}

static void add_box(Extent *extent, const ViewSides *sides, const Affine *world_from_box, Bounds box)
{
    for (int corner = 0; corner < BOX_CORNERS; corner++) {
        extent_add(extent, sides, affine_point(world_from_box, bounds_corner(box, corner)));
    }
}

static Extent measure_surface(const BoundsMeasurer *measurer, const Surface *surface)
{
    Extent extent = extent_empty();
    if (measurer->mesh_bounds && surface->positions == surface->mesh->positions) {
        Bounds box = measurer->mesh_bounds[measurer->pose->parts.nodes.items[surface->node].mesh];
        add_box(&extent, measurer->sides, &surface->world_from_object, box);
        return extent;
    }
    for (uint32_t i = 0; i < surface->mesh->vertex_count; i++) {
        extent_add(&extent, measurer->sides,
                   affine_point(&surface->world_from_object, surface->positions[i]));
    }
    return extent;
}

static void add_surfaces(const BoundsMeasurer *measurer, Extent *sample)
{
    const Pose *pose = measurer->pose;
    for (size_t i = 0; i < pose->surface_count; i++) {
        const Surface *surface = &pose->surfaces[i];
        if (!counts(pose, surface->node) || measurer->is_measured[i]) {
            continue;
        }
        Extent extent = measure_surface(measurer, surface);
        Extent *whole = sample;
        if (surface->motion == SURFACE_STILL) {
            bool is_flat = bounds_size(extent.bounds).y <= GROUND_FLATNESS * width_of(extent.bounds);
            whole = is_flat ? &measurer->action_bounds->ground : &measurer->action_bounds->still;
            measurer->is_measured[i] = true;
        }
        extent_join(whole, measurer->sides, &extent, vec3(0, 0, 0));
    }
}

/* The emitter's shape, growing with the spread as it is carried along a parabola down to the ground. */
static void add_flight(const BoundsMeasurer *measurer, const Emitter *emitter, Extent *sample)
{
    const Pose *pose = measurer->pose;
    const Settings *settings = &pose->parts.settings;
    const Affine *world_from_emitter = &pose->world_from_node[emitter->node];
    Vec3 half = vec3_scale(emitter->size,
                           emitter->shape == EMITTER_POINT || emitter->shape == EMITTER_MESH ? 0 : 0.5f);
    half.y = emitter->shape == EMITTER_DISC ? 0 : half.y;
    Bounds shape = affine_bounds(world_from_emitter, (Bounds){vec3_scale(half, -1), half});
    float speed = vec3_length(emitter->velocity);
    Vec3 velocity = vec3_scale(vec3_normalize(affine_vector(world_from_emitter, emitter->velocity)), speed);
    float scatter =
        speed * (float)portable_sin(radians(min_float(emitter->spread, 90))) + fabsf(emitter->normal_speed);
    float frames = min_float(emitter->lifetime, (float)(settings->frames.end - settings->frames.start));
    float flight = min_float(frames / (float)settings->frames.fps, LONGEST_FLIGHT);
    Bounds ground = measurer->action_bounds->ground.bounds;
    float lowest = bounds_is_empty(ground) ? -INFINITY : min_float(ground.low.y, shape.low.y);
    bool is_flying = true;
    for (int step = 0; step <= FLIGHT_STEPS && is_flying; step++) {
        float time = flight * (float)step / FLIGHT_STEPS;
        Vec3 moved = vec3_add_scaled(vec3_scale(velocity, time), settings->gravity,
                                     emitter->gravity_scale * time * time / 2);
        /* Warm gas cools, and drag holds it back. */
        moved.y += emitter->buoyancy * time * time / (3 + 2 * emitter->drag * time);
        Vec3 grown = vec3_scale(vec3(1, 1, 1), DENSE_SHARE * scatter * time + emitter->radius);
        Bounds box = {vec3_sub(vec3_add(shape.low, moved), grown),
                      vec3_add(vec3_add(shape.high, moved), grown)};
        is_flying = shape.high.y + moved.y >= lowest;
        box.low.y = max_float(box.low.y, lowest);
        box.high.y = max_float(box.high.y, lowest);
        add_box(sample, measurer->sides, &AFFINE_IDENTITY, box);
    }
}

static void add_others(const BoundsMeasurer *measurer, Extent *sample)
{
    const Pose *pose = measurer->pose;
    for (size_t i = 0; i < pose->parts.emitters.count; i++) {
        const Emitter *emitter = &pose->parts.emitters.items[i];
        if (counts(pose, emitter->node) && emitter->spawn.from == NONE) {
            add_flight(measurer, emitter, sample);
        }
    }
    bool is_bare = pose->surface_count + pose->parts.emitters.count == 0;
    for (size_t i = 0; is_bare && i < pose->parts.nodes.count; i++) {
        is_bare = pose->parts.nodes.items[i].cache.count + pose->parts.nodes.items[i].grid.frames.count == 0;
    }
    for (int32_t i = 0; is_bare && (size_t)i < pose->parts.nodes.count; i++) {
        if (counts(pose, i) && pose->parts.nodes.items[i].light == NONE) {
            extent_add(sample, measurer->sides, pose->world_from_node[i].origin);
        }
    }
}

static bool find_mesh_bounds(BoundsMeasurer *measurer)
{
    const Scene *scene = measurer->pose->scene;
    measurer->mesh_bounds = NEW(Bounds, scene->meshes.count);
    for (size_t i = 0; measurer->mesh_bounds && i < scene->meshes.count; i++) {
        const Mesh *mesh = &scene->meshes.items[i];
        measurer->mesh_bounds[i] = bounds_empty();
        for (uint32_t k = 0; k < mesh->vertex_count; k++) {
            measurer->mesh_bounds[i] = bounds_with(measurer->mesh_bounds[i], mesh->positions[k]);
        }
    }
    return measurer->mesh_bounds != NULL;
}

/* Chooses as many samples as the budget allows, and boxes in place of vertices if even the fewest are too
 * many. */
static bool plan(BoundsMeasurer *measurer)
{
    const Pose *pose = measurer->pose;
    size_t moving_points = POINTS_PER_NODE * pose->parts.nodes.count + 1;
    size_t all_points = 0;
    bool moves =
        pose->scene->animation.tracks.count + pose->parts.clips.count + pose->parts.motion_paths.count > 0;
    for (size_t i = 0; i < pose->surface_count; i++) {
        const Surface *surface = &pose->surfaces[i];
        all_points += surface->mesh->vertex_count;
        moving_points += surface->motion == SURFACE_STILL ? 0 : surface->mesh->vertex_count;
    }
    FrameRange range = pose->parts.settings.frames;
    double affordable = fmin(MOST_SAMPLES, POINT_BUDGET / (double)moving_points);
    double wanted = fmin(affordable, ceil((range.end - range.start) / FRAMES_PER_SAMPLE) + 1);
    ActionBounds *action_bounds = measurer->action_bounds;
    action_bounds->sample_count = moves && range.end > range.start ? (size_t)fmax(wanted, LEAST_SAMPLES) : 1;
    action_bounds->samples = NEW(Extent, action_bounds->sample_count);
    measurer->is_measured = NEW(bool, pose->surface_count);
    return action_bounds->samples && measurer->is_measured &&
           (all_points <= POINT_BUDGET || find_mesh_bounds(measurer));
}

static void sum_up(ActionBounds *action_bounds, const ViewSides *sides)
{
    const Vec3 in_place = {0, 0, 0};
    action_bounds->action = action_bounds->still;
    for (size_t i = 0; i < action_bounds->sample_count; i++) {
        extent_join(&action_bounds->action, sides, &action_bounds->samples[i], in_place);
    }
    Bounds action = action_bounds->action.bounds;
    if (bounds_is_empty(action) ||
        width_of(action_bounds->ground.bounds) <= GROUND_WIDTH * vec3_largest(bounds_size(action))) {
        extent_join(&action_bounds->still, sides, &action_bounds->ground, in_place);
        extent_join(&action_bounds->action, sides, &action_bounds->ground, in_place);
        action_bounds->ground = extent_empty();
    }
}

bool action_bounds_scene(Pose *pose, const ViewSides *sides, ActionBounds *action_bounds, tw_error *error)
{
    *action_bounds = (ActionBounds){.still = extent_empty(), .ground = extent_empty()};
    BoundsMeasurer measurer = {.pose = pose, .sides = sides, .action_bounds = action_bounds};
    FrameRange range = pose->scene->parts.settings.frames;
    bool ok = pose_evaluate(pose, range.start, POSE_POSITIONS, NULL, error) &&
              (plan(&measurer) || fail_memory(error));
    for (size_t i = 0; ok && i < action_bounds->sample_count; i++) {
        ok = i == 0 || pose_evaluate(pose, action_bounds_frame(range, i, action_bounds->sample_count),
                                     POSE_POSITIONS, NULL, error);
        action_bounds->samples[i] = extent_empty();
        if (ok) {
            add_surfaces(&measurer, &action_bounds->samples[i]);
            add_others(&measurer, &action_bounds->samples[i]);
        }
    }
    ok = ok && cache_extent_add(&action_bounds->still, sides, pose, error);
    if (ok) {
        sum_up(action_bounds, sides);
    }
    free(measurer.is_measured);
    free(measurer.mesh_bounds);
    return ok;
}
