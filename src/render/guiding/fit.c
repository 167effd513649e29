/* Choosing the targets. Noise is measured by the sum of the squares of the paths' bounced light. Ellipsoids
 * are fitted round the ends of some of the brightest paths, and are judged by the others, so that chance
 * clusters don't count. */
#include "render/guiding/guiding.h"

#include <stdlib.h>

#include "base/memory.h"

enum {
    MOST_BRIGHT_PATHS = 256,
    LEAST_BRIGHT_PATHS = 4,
    LEAST_CLUSTER = 6,
    SEEDS = 6
};

typedef struct {
    const PilotPath *path;
    Vec3 end;
    float light;
    float density;  /* of its direction, by the targets so far, over that with no guiding */
    float distance; /* from the seed of a cluster */
} BrightPath;

typedef struct {
    int count;
    BrightPath items[MOST_BRIGHT_PATHS];
} BrightPaths;

typedef struct {
    BrightPaths fitted;
    BrightPaths held_out;
    float other_squares; /* of all that is not bright, for as many paths as either half stands for */
    float least_saving;
    float chance; /* of the targets so far */
} GuidingFit;

/* In multiples of the mean. The cap keeps one path from deciding everything. */
#define BRIGHT 8
#define BRIGHTEST 400

static void split_paths(GuidingFit *fit, const PilotPath *paths, size_t count)
{
    /* A picture whose bounced light is faint beside the rest has little to gain. */
    const double LEAST_NOISE = 0.3;
    double bounced = 0;
    double roots = 0;
    for (size_t i = 0; i < count; i++) {
        bounced += paths[i].bounced;
        roots += sqrtf(paths[i].direct + paths[i].bounced);
    }
    float mean = (float)(bounced / (double)count);
    float brightness = (float)(roots * roots / ((double)count * (double)count));
    double other_squares = 0;
    size_t used = 0;
    fit->fitted.count = fit->held_out.count = 0;
    for (; used < count && fit->held_out.count < MOST_BRIGHT_PATHS; used++) {
        const PilotPath *path = &paths[used];
        /* Noise hardly shows where the direct light is strong. */
        float light =
            min_float(path->bounced, BRIGHTEST * mean) / max_float(path->direct / (BRIGHT * brightness), 1);
        if (light > BRIGHT * mean && vec3_dot(path->normal, path->direction) > 0) {
            BrightPaths *half = fit->fitted.count > fit->held_out.count ? &fit->held_out : &fit->fitted;
            half->items[half->count++] = (BrightPath){
                path, vec3_add_scaled(path->origin, path->direction, path->distance), light, 1, 0};
        } else {
            other_squares += (double)light * light;
        }
    }
    double noise = LEAST_NOISE * brightness;
    fit->other_squares = (float)(other_squares / 2);
    fit->least_saving = (float)(noise * noise * (double)used / 2);
    fit->chance = 0;
}

static float squares_of(const BrightPaths *paths)
{
    float total = 0;
    for (int i = 0; i < paths->count; i++) {
        total += paths->items[i].light * paths->items[i].light / paths->items[i].density;
    }
    return total;
}

static float noise_of(const GuidingFit *fit)
{
    return squares_of(&fit->held_out) + fit->other_squares / (1 - fit->chance);
}

bool guiding_may_help(const PilotPath *paths, size_t count)
{
    GuidingFit fit;
    split_paths(&fit, paths, count);
    float bright = (squares_of(&fit.fitted) + squares_of(&fit.held_out)) / 2;
    return fit.fitted.count + fit.held_out.count >= LEAST_BRIGHT_PATHS && bright > fit.least_saving / 2 &&
           bright > fit.other_squares / 2;
}

/* What a target with all the rays would add to the path's `density`; see guided_direction.c. */
static float density_change(const GuidingTarget *target, const PilotPath *path)
{
    Vec3 toward = vec3_scale(affine_point(&target->ball_from_world, path->origin), -1);
    Vec3 along = affine_vector(&target->ball_from_world, path->direction);
    Vec3 aside = vec3_cross(along, toward);
    float squared = vec3_dot(toward, toward);
    if (squared < LEAST_TARGET_SQUARE) {
        return 0;
    }
    if (vec3_dot(along, toward) <= 0 || vec3_dot(aside, aside) >= vec3_dot(along, along)) {
        return -1;
    }
    float cap = 1 / (squared * (1 + sqrtf(1 - 1 / squared)));
    float length = vec3_length(along);
    return target->determinant /
               (2 * cap * length * length * length * vec3_dot(path->normal, path->direction)) -
           1;
}

static void aim_paths(BrightPaths *paths, const GuidingTarget *target)
{
    for (int i = 0; i < paths->count; i++) {
        paths->items[i].density += target->chance * density_change(target, paths->items[i].path);
    }
}

/* Sets the chance that leaves the least noise, and returns that noise. */
static float choose_chance(GuidingTarget *target, const GuidingFit *fit)
{
    static const float CHANCES[] = {0.05f, 0.1f, 0.2f, 0.3f};
    const float MOST_CHANCE = 0.51f;
    float noises[COUNT_OF(CHANCES)] = {0};
    for (int i = 0; i < fit->held_out.count; i++) {
        const BrightPath *bright = &fit->held_out.items[i];
        float change = density_change(target, bright->path);
        for (size_t k = 0; k < COUNT_OF(CHANCES); k++) {
            noises[k] += bright->light * bright->light / (bright->density + CHANCES[k] * change);
        }
    }
    float least = INFINITY;
    for (size_t k = 0; k < COUNT_OF(CHANCES) && fit->chance + CHANCES[k] < MOST_CHANCE; k++) {
        float noise = noises[k] + fit->other_squares / (1 - fit->chance - CHANCES[k]);
        if (noise < least) {
            least = noise;
            target->chance = CHANCES[k];
        }
    }
    return least;
}

/* The ellipsoid that reaches one standard deviation round the ends of some paths: the Cholesky factor of
 * their covariance. It is thickened, so that points in a plane still give it a volume. */
static Affine spread_of(const BrightPath *paths, int count)
{
    const float THICKNESS = 1e-3f;
    float weight = 0;
    Vec3 center = {0};
    for (int i = 0; i < count; i++) {
        weight += paths[i].light;
        center = vec3_lerp(center, paths[i].end, paths[i].light / weight);
    }
    Affine sum = {0};
    for (int i = 0; i < count; i++) {
        Vec3 offset = vec3_sub(paths[i].end, center);
        Vec3 share = vec3_scale(offset, paths[i].light / weight);
        sum.x = vec3_add_scaled(sum.x, share, offset.x);
        sum.y = vec3_add_scaled(sum.y, share, offset.y);
        sum.z = vec3_add_scaled(sum.z, share, offset.z);
    }
    float least = THICKNESS * (sum.x.x + sum.y.y + sum.z.z);
    Affine factor = {.origin = center};
    factor.x = vec3_scale(vec3(sum.x.x + least, sum.x.y, sum.x.z), 1 / sqrtf(sum.x.x + least));
    float rest = sum.y.y + least - factor.x.y * factor.x.y;
    factor.y = vec3_scale(vec3(0, rest, sum.y.z - factor.x.y * factor.x.z), 1 / sqrtf(rest));
    factor.z.z = sqrtf(sum.z.z + least - factor.x.z * factor.x.z - factor.y.z * factor.y.z);
    return factor;
}

/* False if the ellipsoid is too small or too far off for floats. */
static bool target_around(GuidingTarget *target, const Affine *spread, float deviations)
{
    const float LEAST_SIZE = 1e-4f;
    Affine ball = {vec3_scale(spread->x, deviations), vec3_scale(spread->y, deviations),
                   vec3_scale(spread->z, deviations), spread->origin};
    *target = (GuidingTarget){ball, affine_inverse(&ball), 1 / affine_determinant(&ball), 0};
    float thinnest = min_float(ball.x.x, min_float(ball.y.y, ball.z.z));
    return isnormal(target->determinant) && thinnest > LEAST_SIZE * (vec3_length(ball.origin) + 0.01f) &&
           thinnest < 1e6f;
}

static int compare_distances(const void *first, const void *second)
{
    const BrightPath *a = first;
    const BrightPath *b = second;
    return a->distance != b->distance ? (a->distance > b->distance) - (a->distance < b->distance)
                                      : (a->path > b->path) - (a->path < b->path);
}

/* The end of the path at a share of the way through the noise that is left. */
static Vec3 seed_at(const BrightPaths *paths, float share)
{
    float left = share * squares_of(paths);
    int i = 0;
    while (i < paths->count - 1 &&
           (left -= paths->items[i].light * paths->items[i].light / paths->items[i].density) > 0) {
        i++;
    }
    return paths->items[i].end;
}

/* Tries clusters of several sizes round each seed. Returns the noise that the best one leaves. */
static float find_target(GuidingTarget *best, const GuidingFit *fit)
{
    static const float DEVIATIONS[] = {1.7f, 2.4f};
    float least = INFINITY;
    BrightPaths near = fit->fitted;
    for (int seed = 0; seed < SEEDS; seed++) {
        Vec3 middle = seed_at(&fit->fitted, ((float)seed + 0.5f) / SEEDS);
        for (int i = 0; i < near.count; i++) {
            near.items[i].distance = vec3_distance(near.items[i].end, middle);
        }
        qsort(near.items, (size_t)near.count, sizeof *near.items, compare_distances);
        for (int size = near.count; size >= LEAST_CLUSTER; size = size * 2 / 3) {
            Affine spread = spread_of(near.items, size);
            for (size_t i = 0; i < COUNT_OF(DEVIATIONS); i++) {
                GuidingTarget target;
                float noise =
                    target_around(&target, &spread, DEVIATIONS[i]) ? choose_chance(&target, fit) : INFINITY;
                if (noise < least) {
                    least = noise;
                    *best = target;
                }
            }
        }
    }
    return least;
}

void guiding_fit(Guiding *guiding, const PilotPath *paths, size_t count)
{
    /* The most of the noise that may be left, by each target and by all, to pay for their time. */
    const float EACH_LEAVES = 0.94f;
    const float ALL_LEAVE = 0.87f;
    GuidingFit fit;
    split_paths(&fit, paths, count);
    float unguided = noise_of(&fit);
    guiding->count = 0;
    while (guiding->count < MOST_GUIDING_TARGETS && fit.held_out.count >= LEAST_CLUSTER) {
        GuidingTarget *target = &guiding->targets[guiding->count];
        if (!(find_target(target, &fit) < EACH_LEAVES * noise_of(&fit))) {
            break;
        }
        aim_paths(&fit.fitted, target);
        aim_paths(&fit.held_out, target);
        fit.chance += target->chance;
        guiding->count++;
    }
    if (!(noise_of(&fit) < min_float(ALL_LEAVE * unguided, unguided - fit.least_saving))) {
        guiding->count = 0;
    }
}
