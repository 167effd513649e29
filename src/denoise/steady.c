/* Each neighbouring frame is read where the motion vectors say that a pixel's surface was, and is averaged in
 * as far as it agrees with the pixel. Whatever the vectors do not follow, such as a shadow, a reflection or a
 * spark, differs by more than the noise that the denoiser left, and so is left out. */
#include "denoise/steady.h"

#include <float.h>

#include "math/lanes_quad.h"
#include "render/film/region.h"

enum {
    NEIGHBORS = STEADY_FRAMES - 1,
    BOTH = NEIGHBORS, /* the mean of the two, in which a steady change cancels */
    COMPARISONS,
    TEST_REACH = 2,
    SAMPLE_REACH = 3,      /* of the cubic filter, with the rounding of its place */
    SIDES_PER_TRAVEL = 24, /* a surface is followed over this share of the picture's longer side */
    LEAST_TRAVEL = 16,
    BLOCK_SIDE = 28,
    BLOCK_ROOM = BLOCK_SIDE + 2 * TEST_REACH,
    BLOCK_PIXELS = BLOCK_ROOM * BLOCK_ROOM
};

_Static_assert(NEIGHBORS == 2, "the mean of the neighbours is that of two");

/* What one frame shows of a pixel's surface. */
typedef struct {
    Float color;
    float lit_variance;
    float seen_variance;
    float blur; /* how wrong the resampling may be */
} SteadySample;

/* How the neighbours differ from each pixel of a block and its margin. */
typedef struct {
    Region region;
    Float colors[BLOCK_PIXELS][NEIGHBORS];
    float weights[BLOCK_PIXELS][NEIGHBORS];  /* were they to agree; 0 where the surface was not found */
    Float scores[COMPARISONS][BLOCK_PIXELS]; /* differences, in standard errors */
    float squares[COMPARISONS][BLOCK_PIXELS];
} SteadyBlock;

typedef struct {
    const SteadyJob *job;
    Vec4 *color;
    int columns; /* of blocks */
    float travel;
} SteadyRun;

static int most_travel(Region whole)
{
    int share = (whole.width > whole.height ? whole.width : whole.height) / SIDES_PER_TRAVEL;
    return share > LEAST_TRAVEL ? share : LEAST_TRAVEL;
}

int steady_reach(Region whole)
{
    return most_travel(whole) + SAMPLE_REACH + TEST_REACH;
}

/* The picture's edge repeats outwards. */
static size_t index_of(const SteadyJob *job, int x, int y)
{
    Region whole = job->whole;
    Region film = job->sources[0].film->region;
    x = x < whole.x ? whole.x : x < whole.x + whole.width ? x : whole.x + whole.width - 1;
    y = y < whole.y ? whole.y : y < whole.y + whole.height ? y : whole.y + whole.height - 1;
    return (size_t)(y - film.y) * (size_t)film.width + (size_t)(x - film.x);
}

static int round_down_to_int(float value)
{
    int truncated = (int)value;
    return truncated - (value < (float)truncated);
}

/* A search from one pixel through the frames. */
typedef struct {
    const SteadyRun *run;
    int x;
    int y;
    Vec2 offset; /* pixels */
} SurfaceTrack;

/* False if it would go too far, or leave the picture. */
static bool move_to(SurfaceTrack *track, Vec2 offset)
{
    Region whole = track->run->job->whole;
    float x = (float)(track->x - whole.x) + offset.x;
    float y = (float)(track->y - whole.y) + offset.y;
    track->offset = offset;
    return fabsf(offset.x) <= track->run->travel && fabsf(offset.y) <= track->run->travel && x > -0.5f &&
           y > -0.5f && x < (float)whole.width - 0.5f && y < (float)whole.height - 0.5f;
}

static Vec2 motion_at(const SurfaceTrack *track, int source)
{
    const SteadyJob *job = track->run->job;
    return job->sources[source]
        .film->motion[index_of(job, track->x + round_down_to_int(track->offset.x + 0.5f),
                               track->y + round_down_to_int(track->offset.y + 0.5f))];
}

static bool step_forward(SurfaceTrack *track, int from)
{
    Vec2 motion = motion_at(track, from);
    return move_to(track, (Vec2){track->offset.x + motion.x, track->offset.y + motion.y});
}

/* Vectors only point forward, so this looks for the place whose vector ends here. A surface that was hidden
 * has none. */
static bool step_back(SurfaceTrack *track, int from)
{
    const int TRIES = 3;
    const float NEAR_ENOUGH = 0.5f;
    Vec2 end = track->offset;
    Vec2 motion = motion_at(track, from + 1 < track->run->job->count ? from : from - 1);
    for (int i = 0; i < TRIES; i++) {
        if (!move_to(track, (Vec2){end.x - motion.x, end.y - motion.y})) {
            return false;
        }
        Vec2 guess = motion;
        motion = motion_at(track, from - 1);
        if (fabsf(motion.x - guess.x) + fabsf(motion.y - guess.y) < NEAR_ENOUGH) {
            return move_to(track, (Vec2){end.x - motion.x, end.y - motion.y});
        }
    }
    return false;
}

static bool follow(SurfaceTrack *track, int source)
{
    bool is_found = true;
    for (int at = track->run->job->own; is_found && at != source; at += at < source ? 1 : -1) {
        is_found = at < source ? step_forward(track, at) : step_back(track, at);
    }
    return is_found;
}

static SteadySample sample_at(const SteadySource *source, size_t at)
{
    float lit = noise_unpack(source->noise[at].lit);
    float seen = noise_unpack(source->noise[at].seen);
    return (SteadySample){lanes_of(source->film->color[at]), lit * lit, seen * seen, 0};
}

/* Catmull and Rom's, for the four pixels around a place that lies `t` past the second. */
static Float cubic_weights(float t)
{
    return (Float){0, 1, 0, 0} +
           t * ((Float){-0.5f, 0, 0.5f, 0} +
                t * ((Float){1, -2.5f, 2, -0.5f} + t * (Float){-0.5f, 1.5f, -1.5f, 0.5f}));
}

static float mean_color(Float color)
{
    return (color[0] + color[1] + color[2]) * (1.0f / 3);
}

/* The colour stays within those of the four nearest pixels, so that no edge rings. */
static SteadySample sample_between(const SurfaceTrack *track, const SteadySource *source)
{
    const SteadyJob *job = track->run->job;
    int left = round_down_to_int(track->offset.x);
    int top = round_down_to_int(track->offset.y);
    Vec2 past = {track->offset.x - (float)left, track->offset.y - (float)top};
    left += track->x;
    top += track->y;
    if (past.x == 0 && past.y == 0) {
        return sample_at(source, index_of(job, left, top));
    }
    Float across = cubic_weights(past.x);
    Float down = cubic_weights(past.y);
    SteadySample mean = {0};
    for (int tap = 0; tap < 16; tap++) {
        size_t at = index_of(job, left - 1 + tap % 4, top - 1 + tap / 4);
        mean.color += lanes_of(source->film->color[at]) * (across[tap % 4] * down[tap / 4]);
    }
    Float least = splat(INFINITY);
    Float most = splat(0);
    for (int tap = 0; tap < 4; tap++) {
        SteadySample near = sample_at(source, index_of(job, left + tap % 2, top + tap / 2));
        float weight = (tap % 2 ? past.x : 1 - past.x) * (tap / 2 ? past.y : 1 - past.y);
        mean.lit_variance += weight * near.lit_variance;
        mean.seen_variance += weight * near.seen_variance;
        least = minimum(least, near.color);
        most = maximum(most, near.color);
    }
    mean.color = minimum(maximum(mean.color, least), most);
    mean.blur = mean_color(most - least) * (past.x * (1 - past.x) + past.y * (1 - past.y));
    return mean;
}

static float seen_variance_near(const SurfaceTrack *track, int source)
{
    const SteadyJob *job = track->run->job;
    uint16_t most = 0;
    for (int near = 0; near < 9; near++) {
        size_t at = index_of(job, track->x + near % 3 - 1, track->y + near / 3 - 1);
        most = job->sources[source].noise[at].seen > most ? job->sources[source].noise[at].seen : most;
    }
    return noise_unpack(most) * noise_unpack(most);
}

/* Of the difference between two frames that show the same. A spark is as noisy as it is bright, and would
 * hide in its own variance. So what is seen directly counts only as far as both frames have it: in the pixel,
 * or next to it where all stands still, as at the rim of a highlight. */
static float honest_variance(const SurfaceTrack *track, int source, const SteadySample *own,
                             const SteadySample *other)
{
    const float MOVING_MARGIN = 3; /* for light that changes a little as its surface moves */
    const float STILL_MARGIN = 4;
    const float BLUR_SHARE = 0.06f;
    float lit =
        own->lit_variance + other->lit_variance + min_float(own->lit_variance, other->lit_variance) / 2;
    float seen = min_float(own->seen_variance, other->seen_variance);
    if (track->offset.x != 0 || track->offset.y != 0) {
        return MOVING_MARGIN * lit + 2 * seen + BLUR_SHARE * other->blur * other->blur;
    }
    float most_seen = max_float(own->seen_variance, other->seen_variance);
    if (most_seen > seen) {
        seen = min_float(most_seen, min_float(seen_variance_near(track, track->run->job->own),
                                              seen_variance_near(track, source)));
    }
    return lit + STILL_MARGIN * seen;
}

/* A difference that no display would show always passes. */
static Float score_of(Float own, Float other, float variance, float gain)
{
    const float INVISIBLE = 0.0008f;
    const float DARKEST = 0.01f;
    const float MOST_SCORE = 1e6f;
    float light = mean_color(minimum(own, other)) * gain + DARKEST;
    float error = sqrtf(variance * gain * gain + INVISIBLE * INVISIBLE * light * (1 + light));
    return clamp((other - own) * (Float){gain, gain, gain, light} / error, -MOST_SCORE, MOST_SCORE);
}

static float mean_square(Float score)
{
    Float squares = square(score);
    return mean_color(squares) + squares[3];
}

static void compare_pixel(const SteadyRun *run, SteadyBlock *block, int x, int y)
{
    const float BLUR_COST = 0.15f;
    const SteadyJob *job = run->job;
    int at = (y - block->region.y) * BLOCK_ROOM + x - block->region.x;
    SteadySample own = sample_at(&job->sources[job->own], index_of(job, x, y));
    int tested = 0;
    for (int i = 0; i < NEIGHBORS; i++) {
        int source = i + (i >= job->own);
        SurfaceTrack track = {run, x, y, {0, 0}};
        if (source < job->count && job->sources[source].is_unchanged) {
            block->colors[at][i] = lanes_of(job->sources[source].film->color[index_of(job, x, y)]);
            block->weights[at][i] = 1;
        } else if (source < job->count && follow(&track, source)) {
            SteadySample other = sample_between(&track, &job->sources[source]);
            tested++;
            float noise = own.lit_variance + other.lit_variance + own.seen_variance + FLT_MIN;
            block->colors[at][i] = other.color;
            block->weights[at][i] = clamp_float(noise / (noise + BLUR_COST * other.blur * other.blur), 0, 1);
            block->scores[i][at] =
                score_of(own.color, other.color, honest_variance(&track, source, &own, &other), job->gain);
        }
    }
    block->scores[BOTH][at] = (block->scores[0][at] + block->scores[1][at]) / (tested > 1 ? 2.0f : 1.0f);
    for (int i = 0; i < COMPARISONS; i++) {
        block->squares[i][at] = mean_square(block->scores[i][at]);
    }
}

/* From 1 down to 0. The pixel, the 3 by 3 around it, and the mean of the 5 by 5 show changes that are ever
 * wider and fainter. */
static float agreement(const SteadyBlock *block, int comparison, int at)
{
    const float PIXEL_WEIGHT = 0.4f;
    const float NEAR_WEIGHT = 0.4f / 9;
    const float WIDE_WEIGHT = 0.4f / (25 * 25);
    const float STEEPNESS = 0.15f;
    const Float *scores = &block->scores[comparison][at];
    const float *squares = &block->squares[comparison][at];
    Float wide = splat(0);
    for (ptrdiff_t y = -TEST_REACH; y <= TEST_REACH; y++) {
        const Float *row = scores + y * BLOCK_ROOM;
        wide += (row[-2] + row[-1]) + row[0] + (row[1] + row[2]);
    }
    float near = 0;
    for (ptrdiff_t y = -1; y <= 1; y++) {
        near += squares[y * BLOCK_ROOM - 1] + squares[y * BLOCK_ROOM] + squares[y * BLOCK_ROOM + 1];
    }
    float doubt = PIXEL_WEIGHT * *squares + NEAR_WEIGHT * near + WIDE_WEIGHT * mean_square(wide);
    return doubt <= 1 ? 1 : max_float((1 + STEEPNESS) / doubt - STEEPNESS, 0);
}

/* The sum is in double precision, so that frames which take the same films whole all get the same bits. */
static Vec4 blended(const SteadyBlock *block, int at, Float own)
{
    const float *weights = block->weights[at];
    float both = weights[0] > 0 && weights[1] > 0 ? agreement(block, BOTH, at) : 0;
    double total[4] = {own[0], own[1], own[2], own[3]};
    double total_weight = 1;
    for (int i = 0; i < NEIGHBORS; i++) {
        double weight = weights[i] * (both < 1 ? max_float(agreement(block, i, at), both) : 1);
        for (int channel = 0; weight > 0 && channel < 4; channel++) {
            total[channel] += weight * block->colors[at][i][channel];
        }
        total_weight += weight;
    }
    double share = 1 / total_weight;
    return (Vec4){(float)(total[0] * share), (float)(total[1] * share), (float)(total[2] * share),
                  (float)(total[3] * share)};
}

static void blend_block(void *context, size_t index, int worker)
{
    (void)worker;
    const SteadyRun *run = context;
    const SteadyJob *job = run->job;
    Region inner = {job->wanted.x + (int)(index % (size_t)run->columns) * BLOCK_SIDE,
                    job->wanted.y + (int)(index / (size_t)run->columns) * BLOCK_SIDE, BLOCK_SIDE, BLOCK_SIDE};
    inner = region_overlap(inner, job->wanted);
    SteadyBlock block = {.region = region_grow(inner, TEST_REACH)};
    Region compared = region_overlap(block.region, job->whole);
    for (int y = compared.y; y < compared.y + compared.height; y++) {
        for (int x = compared.x; x < compared.x + compared.width; x++) {
            compare_pixel(run, &block, x, y);
        }
    }
    for (int y = inner.y; y < inner.y + inner.height; y++) {
        for (int x = inner.x; x < inner.x + inner.width; x++) {
            size_t at = index_of(job, x, y);
            run->color[at] = blended(&block, (y - block.region.y) * BLOCK_ROOM + x - block.region.x,
                                     lanes_of(job->sources[job->own].film->color[at]));
        }
    }
}

void steady_blend(const SteadyJob *job, Pool *pool, Vec4 *color)
{
    _Static_assert(TEST_REACH == 2, "agreement() sums rows of five");
    SteadyRun run = {job, NULL, (job->wanted.width + BLOCK_SIDE - 1) / BLOCK_SIDE,
                     (float)most_travel(job->whole)};
    run.color = color;
    int rows = (job->wanted.height + BLOCK_SIDE - 1) / BLOCK_SIDE;
    pool_for(pool, (size_t)run.columns * (size_t)rows, blend_block, &run);
}
