/* Laplacian smoothing, with what it took away smoothed and put back, so that streams keep their girth. */
#include "simulate/liquid/smoothing.h"

#include "base/pool_ranges.h"

#define ROUNDS_PER_AMOUNT 24
#define ROUND_SHARE 0.8f

/* Spray is left as it is, and pools are smoothed in full. */
#define SPRAY_DENSITY 0.3f
#define POOL_DENSITY 0.8f

/* A vertex this near a wall, that faces it this well, is laid on it. */
#define WETTING_DISTANCE 0.8f
#define WETTING_COSINE 0.3f

/* Where it is laid: inside a solid or clear wall, or just short of a sheet, through which it must not show.
 */
#define INNER_LEVEL (-0.15f)
#define OUTER_LEVEL 0.04f

enum {
    MOST_LINKS = 6
};

typedef struct {
    uint32_t others[MOST_LINKS];
    uint8_t count;
    uint8_t wetted; /* a bit for each of its drop's planes that it lies on */
    bool is_seen;   /* it, or a neighbour, lies on none */
    float share;
} NetLinks;

typedef struct {
    const LiquidNet *net;
    const NetSmoothing *smoothing;
    NetLinks *links;
    Float4 *values;
    Float4 *spare;
} NetSmoother;

static const WallPlanes *planes_of(const NetSmoother *smoother, const NetVertex *vertex)
{
    return &smoother->smoothing->state->planes.items[vertex->drop];
}

static float height_over(const NetSmoother *smoother, const NetVertex *vertex, const WallPlane *plane)
{
    Vec3 offset = vec3_sub(vertex->position, smoother->smoothing->state->drops.items[vertex->drop].position);
    WallDepth depth = smoother->smoothing->depths[plane->obstacle];
    return plane->distance + vec3_dot(plane->normal, offset) -
           ((plane->is_behind ? depth.from_behind : depth.from_front) ? INNER_LEVEL : OUTER_LEVEL);
}

static void lay_on_walls(const void *context, uint32_t first, uint32_t end)
{
    const NetSmoother *smoother = context;
    for (uint32_t i = first; i < end; i++) {
        NetVertex *vertex = &smoother->net->vertices[i];
        const WallPlanes *planes = planes_of(smoother, vertex);
        for (int k = planes->count - 1; k >= 0; k--) {
            float height = height_over(smoother, vertex, &planes->items[k]);
            if (height < 0 || smoother->links[i].wetted >> k & 1) {
                vertex->position = vec3_add_scaled(vertex->position, planes->items[k].normal, -height);
            }
        }
    }
}

static void find_wetted(const NetSmoother *smoother)
{
    for (uint32_t i = 0; i < smoother->net->vertex_count; i++) {
        NetVertex *vertex = &smoother->net->vertices[i];
        NetLinks *links = &smoother->links[i];
        const WallPlanes *planes = planes_of(smoother, vertex);
        for (int k = planes->count - 1; k >= 0; k--) {
            const WallPlane *plane = &planes->items[k];
            if (height_over(smoother, vertex, plane) < WETTING_DISTANCE &&
                -vec3_dot(vertex->normal, plane->normal) > WETTING_COSINE) {
                const float *shutter = smoother->smoothing->shutter;
                links->wetted |= (uint8_t)(1 << k);
                vertex->motion.travels[0] = vec3_scale(plane->velocity, shutter[0]);
                vertex->motion.travels[1] = vec3_scale(plane->velocity, shutter[1]);
            }
        }
        float bulk = clamp_float((vertex->density - SPRAY_DENSITY) / (POOL_DENSITY - SPRAY_DENSITY), 0, 1);
        links->share = ROUND_SHARE * bulk * bulk;
    }
}

/* The free surface takes no notice of what lies on a wall beyond its rim, and so meets the wall squarely. */
static void link_vertices(const NetSmoother *smoother)
{
    const LiquidNet *net = smoother->net;
    for (int pass = 0; pass < 2; pass++) {
        for (size_t edge = 0; edge < 4 * (size_t)net->quad_count; edge++) {
            NetLinks *own = &smoother->links[net->quads[edge / 4].corners[edge % 4]];
            uint32_t other = net->quads[edge / 4].corners[(edge + 1) % 4];
            if (pass == 0) {
                own->is_seen = own->is_seen || !own->wetted || !smoother->links[other].wetted;
            } else if (own->count < MOST_LINKS && (!own->is_seen || smoother->links[other].is_seen)) {
                own->others[own->count++] = other;
            }
        }
    }
}

static void smooth_range(const void *context, uint32_t first, uint32_t end)
{
    const NetSmoother *smoother = context;
    for (uint32_t i = first; i < end; i++) {
        const NetLinks *links = &smoother->links[i];
        Float4 own = smoother->values[i];
        Float4 sum = FLOAT4_ZERO;
        for (int k = 0; k < links->count; k++) {
            sum += smoother->values[links->others[k]] - own;
        }
        smoother->spare[i] = own + sum * (links->share / max_float(links->count, 4));
    }
}

static void smooth_values(NetSmoother *smoother)
{
    for (int round = 0; round < (int)(ROUNDS_PER_AMOUNT * smoother->smoothing->amount); round++) {
        pool_for_ranges(smoother->smoothing->state->pool, smoother->net->vertex_count, smooth_range,
                        smoother);
        Float4 *smoothed = smoother->spare;
        smoother->spare = smoother->values;
        smoother->values = smoothed;
    }
}

static void smooth_positions(NetSmoother *smoother)
{
    const LiquidNet *net = smoother->net;
    for (uint32_t i = 0; i < net->vertex_count; i++) {
        smoother->values[i] = float4_of(net->vertices[i].position, 0);
    }
    smooth_values(smoother);
    for (uint32_t i = 0; i < net->vertex_count; i++) {
        Vec3 smoothed = float4_vec3(smoother->values[i]);
        smoother->values[i] = float4_of(vec3_sub(net->vertices[i].position, smoothed), 0);
        net->vertices[i].position = smoothed;
    }
    smooth_values(smoother);
    for (uint32_t i = 0; i < net->vertex_count; i++) {
        net->vertices[i].position = vec3_add(net->vertices[i].position, float4_vec3(smoother->values[i]));
    }
}

static void smooth_normals(NetSmoother *smoother)
{
    const LiquidNet *net = smoother->net;
    memset(smoother->values, 0, net->vertex_count * sizeof(Float4));
    for (const NetQuad *quad = net->quads; quad < net->quads + net->quad_count; quad++) {
        const uint32_t *c = quad->corners;
        Vec3 area = vec3_cross(vec3_sub(net->vertices[c[2]].position, net->vertices[c[0]].position),
                               vec3_sub(net->vertices[c[3]].position, net->vertices[c[1]].position));
        bool is_free = false;
        for (int k = 0; k < 4; k++) {
            is_free = is_free || !smoother->links[c[k]].wetted;
        }
        for (int k = 0; k < 4 && is_free; k++) {
            smoother->values[c[k]] += float4_of(area, 0);
        }
    }
    for (uint32_t i = 0; i < net->vertex_count; i++) {
        NetVertex *vertex = &net->vertices[i];
        NetLinks *links = &smoother->links[i];
        if (!links->is_seen && links->wetted) {
            vertex->normal =
                vec3_scale(planes_of(smoother, vertex)->items[__builtin_ctz(links->wetted)].normal, -1);
            links->share = 0;
        } else if (links->share > ROUND_SHARE / 4 && vec3_length(float4_vec3(smoother->values[i])) > 0) {
            vertex->normal = vec3_normalize(float4_vec3(smoother->values[i]));
        }
        links->share /= 2;
        smoother->values[i] = float4_of(vertex->normal, 0);
    }
    smooth_values(smoother);
    for (uint32_t i = 0; i < net->vertex_count; i++) {
        net->vertices[i].normal = vec3_normalize(float4_vec3(smoother->values[i]));
    }
}

bool liquid_net_smooth(const LiquidNet *net, const NetSmoothing *smoothing)
{
    size_t count = net->vertex_count;
    NetSmoother smoother = {net, smoothing, NEW(NetLinks, count), NEW(Float4, count), NEW(Float4, count)};
    bool ok = smoother.links && smoother.values && smoother.spare;
    if (ok) {
        find_wetted(&smoother);
        link_vertices(&smoother);
        pool_for_ranges(smoothing->state->pool, net->vertex_count, lay_on_walls, &smoother);
        smooth_positions(&smoother);
        pool_for_ranges(smoothing->state->pool, net->vertex_count, lay_on_walls, &smoother);
        smooth_normals(&smoother);
    }
    free(smoother.links);
    free(smoother.values);
    free(smoother.spare);
    return ok;
}
