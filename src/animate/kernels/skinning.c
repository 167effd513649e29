/* Blend shapes and skinning, with one vertex in each lane. */
#include "animate/skinning.h"

#include <stddef.h>

#include "math/lanes_vector.h"

typedef struct {
    Float3 x, y, z;
    Float3 origin;
} MatrixLanes;

typedef struct {
    Float3 v;
    Float w;
} QuaternionLanes;

/* The vertices in the lanes. Lanes past the end repeat the last one. */
typedef struct {
    uint32_t first;
    int count;
    uint32_t most_influences;
    uint32_t starts[LANES];
    uint32_t influence_counts[LANES];
} VertexBlock;

/* One influence of each vertex. */
typedef struct {
    const float *joints[LANES];
    Float weight;
} LaneInfluence;

enum {
    MATRIX_AT = offsetof(SkinJoint, matrix) / sizeof(float),
    ROTATION_AT = offsetof(SkinJoint, rotation) / sizeof(float),
    STRETCH_AT = offsetof(SkinJoint, stretch) / sizeof(float)
};

LANE_INLINE void start_block(VertexBlock *block, const SkinJob *job, uint32_t first, uint32_t end)
{
    block->first = first;
    block->count = end - first < LANES ? (int)(end - first) : LANES;
    block->most_influences = 1;
    for (int lane = 0; lane < LANES; lane++) {
        const uint32_t *start =
            job->mesh->influence_starts + first + (lane < block->count ? lane : block->count - 1);
        uint32_t count = start[1] - start[0];
        block->starts[lane] = start[0];
        block->influence_counts[lane] = count;
        block->most_influences = count > block->most_influences ? count : block->most_influences;
    }
}

/* A vertex with fewer influences than its neighbours adds exact zeros, so every width gives the same bits. */
LANE_INLINE void start_pull(LaneInfluence *pull, const SkinJob *job, const VertexBlock *block, uint32_t rank)
{
    static const SkinJoint NOTHING = {0};
    const SkinJoint *absent = rank == 0 ? job->unweighted : &NOTHING;
    float weights[LANES];
    for (int lane = 0; lane < LANES; lane++) {
        bool is_there = rank < block->influence_counts[lane];
        const Influence *influence = is_there ? &job->mesh->influences[block->starts[lane] + rank] : NULL;
        pull->joints[lane] = (const float *)(is_there ? &job->joints[influence->joint] : absent);
        weights[lane] = is_there ? influence->weight : 1;
    }
    pull->weight = load(weights);
}

LANE_INLINE MatrixLanes load_matrix(const LaneInfluence *pull, int offset)
{
    Float m[12];
    load_columns(pull->joints, offset, m);
    load_columns(pull->joints, offset + 4, m + 4);
    load_columns(pull->joints, offset + 8, m + 8);
    return (MatrixLanes){{m[0], m[1], m[2]}, {m[3], m[4], m[5]}, {m[6], m[7], m[8]}, {m[9], m[10], m[11]}};
}

LANE_INLINE Float3 load_vertices(const Vec3 *vectors, const VertexBlock *block)
{
    Int index = 3 * clamp_int(lane_index(), splat_int(0), splat_int(block->count - 1));
    const Vec3 *first = vectors + block->first;
    return (Float3){gather(first, index), gather(first, index + 1), gather(first, index + 2)};
}

LANE_INLINE void store_vertices(Vec3 *vectors, const VertexBlock *block, Float3 value)
{
    Vec3 *first = vectors + block->first;
    for (int lane = 0; lane < block->count; lane++) {
        first[lane] = lane_of(value, lane);
    }
}

LANE_INLINE MatrixLanes add_weighted(MatrixLanes sum, MatrixLanes m, Float weight)
{
    return (MatrixLanes){add_scaled(sum.x, m.x, weight), add_scaled(sum.y, m.y, weight),
                         add_scaled(sum.z, m.z, weight), add_scaled(sum.origin, m.origin, weight)};
}

LANE_INLINE Float3 combine(Float3 x, Float3 y, Float3 z, Float3 amounts)
{
    return add_scaled(add_scaled(scale(x, amounts.x), y, amounts.y), z, amounts.z);
}

LANE_INLINE Float3 move_point(MatrixLanes m, Float3 point)
{
    return add(combine(m.x, m.y, m.z, point), m.origin);
}

/* By the inverse transpose, which is the cofactors over the determinant. Zero stays zero. */
LANE_INLINE Float3 move_normal(MatrixLanes m, Float3 normal)
{
    Float3 across = cross(m.y, m.z);
    Float3 moved = combine(across, cross(m.z, m.x), cross(m.x, m.y), normal);
    Float squared = dot(moved, moved);
    return scale(moved, keep(positive(squared), times_sign(1 / square_root(squared), dot(m.x, across))));
}

void KERNEL(skin_linear)(const SkinJob *job, uint32_t first, uint32_t end)
{
    for (; first < end; first += LANES) {
        VertexBlock block;
        start_block(&block, job, first, end);
        MatrixLanes blend = {0};
        for (uint32_t rank = 0; rank < block.most_influences; rank++) {
            LaneInfluence pull;
            start_pull(&pull, job, &block, rank);
            blend = add_weighted(blend, load_matrix(&pull, MATRIX_AT), pull.weight);
        }
        store_vertices(job->positions, &block, move_point(blend, load_vertices(job->rest_positions, &block)));
        if (job->rest_normals) {
            store_vertices(job->normals, &block,
                           move_normal(blend, load_vertices(job->rest_normals, &block)));
        }
    }
}

/* The weighted rotation, negated where that brings it to the same side of the sphere as `sum`. */
LANE_INLINE QuaternionLanes load_rotation(const LaneInfluence *pull, QuaternionLanes sum)
{
    Float q[4];
    load_columns(pull->joints, ROTATION_AT, q);
    Float3 v = {q[0], q[1], q[2]};
    Float weight = choose(negative(dot(v, sum.v) + q[3] * sum.w), -pull->weight, pull->weight);
    return (QuaternionLanes){scale(v, weight), q[3] * weight};
}

/* Blends dual quaternions as Kavan, Collins, Žára and O'Sullivan (2008) do, but about the vertex itself: each
 * joint is the rigid move that has its rotation q and takes the vertex to where its whole matrix does, p. The
 * result is (Σ w p q) (Σ w q)⁻¹. That is their formula for rigid joints, and it lets scale through with no
 * further pivot. */
void KERNEL(skin_dual_quaternion)(const SkinJob *job, uint32_t first, uint32_t end)
{
    for (; first < end; first += LANES) {
        VertexBlock block;
        start_block(&block, job, first, end);
        Float3 rest = load_vertices(job->rest_positions, &block);
        QuaternionLanes real = {0};
        QuaternionLanes dual = {0};
        MatrixLanes stretch = {0};
        for (uint32_t rank = 0; rank < block.most_influences; rank++) {
            LaneInfluence pull;
            start_pull(&pull, job, &block, rank);
            QuaternionLanes q = load_rotation(&pull, real);
            Float3 p = move_point(load_matrix(&pull, MATRIX_AT), rest);
            real = (QuaternionLanes){add(real.v, q.v), real.w + q.w};
            dual = (QuaternionLanes){add(dual.v, add_scaled(cross(p, q.v), p, q.w)), dual.w - dot(p, q.v)};
            if (job->rest_normals) {
                stretch = add_weighted(stretch, load_matrix(&pull, STRETCH_AT), pull.weight);
            }
        }
        Float inverse = 1 / (dot(real.v, real.v) + square(real.w));
        Float3 product = add_scaled(add_scaled(cross(real.v, dual.v), dual.v, real.w), real.v, -dual.w);
        store_vertices(job->positions, &block, scale(product, inverse));
        if (job->rest_normals) {
            Float3 normal = move_normal(stretch, load_vertices(job->rest_normals, &block));
            Float3 turn = cross(real.v, add_scaled(cross(real.v, normal), normal, real.w));
            store_vertices(job->normals, &block, add_scaled(normal, turn, 2 * inverse));
        }
    }
}

void KERNEL(blend_shape_add)(Vec3 *vectors, const Vec3 *offsets, float weight, uint32_t first, uint32_t end)
{
    float *sums = (float *)(vectors + first);
    const float *terms = (const float *)(offsets + first);
    size_t count = 3 * (size_t)(end - first);
    size_t i = 0;
    for (; i + LANES <= count; i += LANES) {
        store(sums + i, load(sums + i) + load(terms + i) * weight);
    }
    for (; i < count; i++) {
        sums[i] += terms[i] * weight;
    }
}
