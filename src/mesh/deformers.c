/* The formulas of the deformers. Bends, twists and tapers are those of Barr (1984), and the lattice is the
 * free-form deformation of Sederberg and Parry (1986). */
#include "mesh/deformers.h"

#include "base/pool_ranges.h"
#include "math/curl_noise.h"
#include "math/elementary.h"
#include "math/rigid.h"
#include "scene/limits.h"

/* As a share of a range. The vertices at its very ends count as inside it. */
#define RANGE_SLACK 1e-5

/* A normal follows from two neighbours of its vertex, this share of the mesh's reach away. */
#define NEIGHBOUR_DISTANCE 1e-7

/* A vertex or one of its neighbours. Those are on the same side of every limit as the vertex is, so that a
 * face which ends at a limit keeps its own slope. */
typedef struct {
    DVec3 at;
    DVec3 vertex;
} DeformedPoint;

static double clamp_like(double value, double deciding, double low, double high)
{
    double slack = RANGE_SLACK * (high - low);
    return deciding < low - slack ? low : deciding > high + slack ? high : value;
}

/* A point's place in the range, as distances from the centre along the axis. */
typedef struct {
    DVec3 axis;
    double height;
    double within; /* the nearest height in the range */
    double low;
    double length;  /* of the range */
    double neutral; /* the height in the range that is nearest to the centre */
} AxisPlace;

static AxisPlace place_on_axis(const MeshDeformer *deformer, DeformedPoint point)
{
    DVec3 axis = dvec3_from(axis_vector(deformer->axis));
    double sign = axis.x + axis.y + axis.z;
    double center = dvec3_dot(dvec3_from(deformer->center), axis);
    double low = min_double(sign * deformer->range.x, sign * deformer->range.y) - center;
    double high = max_double(sign * deformer->range.x, sign * deformer->range.y) - center;
    double height = dvec3_dot(point.at, axis) - center;
    return (AxisPlace){
        axis, height,     clamp_like(height, dvec3_dot(point.vertex, axis) - center, low, high),
        low,  high - low, min_double(max_double(0, low), high)};
}

static double turn_at(const MeshDeformer *deformer, const AxisPlace *place)
{
    return place->length > 0 ? deformer->angle * (PI / 180) * (place->within - place->neutral) / place->length
                             : 0;
}

/* Each of these gives how far the point moves. */

static DVec3 bend(const MeshDeformer *deformer, DeformedPoint point)
{
    AxisPlace place = place_on_axis(deformer, point);
    double turn = turn_at(deformer, &place);
    if (turn == 0) {
        return DVEC3_ZERO;
    }
    DVec3 toward = dvec3_from(axis_vector(deformer->toward));
    double across = dvec3_dot(dvec3_sub(point.at, dvec3_from(deformer->center)), toward);
    double arc = place.within - place.neutral;
    double beyond = place.height - place.within;
    double sine = portable_sin(turn);
    double half_sine = portable_sin(turn / 2);
    double versine = 2 * half_sine * half_sine;
    return dvec3_add_scaled(
        dvec3_scale(place.axis, arc * (sine / turn - 1) - across * sine - beyond * versine), toward,
        (arc / turn - across) * versine + beyond * sine);
}

static DVec3 twist(const MeshDeformer *deformer, DeformedPoint point)
{
    AxisPlace place = place_on_axis(deformer, point);
    double turn = turn_at(deformer, &place);
    DVec3 arm = dvec3_reject(dvec3_sub(point.at, dvec3_from(deformer->center)), place.axis);
    return dvec3_add_scaled(dvec3_scale(arm, portable_cos(turn) - 1), dvec3_cross(place.axis, arm),
                            portable_sin(turn));
}

static DVec3 taper(const MeshDeformer *deformer, DeformedPoint point)
{
    AxisPlace place = place_on_axis(deformer, point);
    DVec3 arm = dvec3_reject(dvec3_sub(point.at, dvec3_from(deformer->center)), place.axis);
    return dvec3_scale(
        arm, place.length > 0 ? (deformer->scale - 1.0) * (place.within - place.low) / place.length : 0);
}

static DVec3 wave(const MeshDeformer *deformer, DVec3 point, double phase)
{
    DVec3 toward = dvec3_from(axis_vector(deformer->toward));
    DVec3 from_center = dvec3_sub(point, dvec3_from(deformer->center));
    double distance = deformer->radial ? dvec3_length(dvec3_reject(from_center, toward))
                                       : dvec3_dot(from_center, dvec3_from(axis_vector(deformer->axis)));
    return dvec3_scale(toward, deformer->amplitude *
                                   portable_cos(2 * PI * (distance / deformer->wavelength - phase)));
}

static DVec3 noise(const MeshDeformer *deformer, DVec3 point, double phase)
{
    DVec3 scaled = dvec3_scale(dvec3_sub(point, dvec3_from(deformer->center)), 1.0 / deformer->wavelength);
    return dvec3_scale(curl_noise((uint64_t)deformer->seed, scaled, phase, deformer->octaves),
                       deformer->amplitude);
}

/* The Bernstein polynomials of one axis. */
static void lattice_weights(const MeshDeformer *deformer, int axis, DeformedPoint point, double *weights)
{
    DVec3 direction = dvec3_from(axis_vector((SignedAxis)axis));
    double low = vec3_at(deformer->min, axis);
    double high = vec3_at(deformer->max, axis);
    double within = clamp_like(dvec3_dot(point.at, direction), dvec3_dot(point.vertex, direction), low, high);
    double share = high > low ? (within - low) / (high - low) : 0.5;
    weights[0] = 1;
    for (int degree = 1; degree < deformer->resolution[axis]; degree++) {
        weights[degree] = share * weights[degree - 1];
        for (int i = degree - 1; i >= 0; i--) {
            weights[i] = (1 - share) * weights[i] + (i > 0 ? share * weights[i - 1] : 0);
        }
    }
}

static DVec3 lattice(const Parts *parts, const MeshDeformer *deformer, DeformedPoint point)
{
    double weights[3][MOST_LATTICE_SIDE] = {0};
    for (int axis = 0; axis < 3; axis++) {
        lattice_weights(deformer, axis, point, weights[axis]);
    }
    const LatticeOffset *offset = &parts->lattice_offsets.items[deformer->offsets.first];
    DVec3 sum = DVEC3_ZERO;
    for (int z = 0; z < deformer->resolution[2]; z++) {
        for (int y = 0; y < deformer->resolution[1]; y++) {
            for (int x = 0; x < deformer->resolution[0]; x++, offset++) {
                sum = dvec3_add_scaled(sum, dvec3_from(offset->value),
                                       weights[0][x] * weights[1][y] * weights[2][z]);
            }
        }
    }
    return sum;
}

static DVec3 displacement(const DeformerChain *chain, const MeshDeformer *deformer, DeformedPoint point)
{
    double phase = deformer->phase + deformer->speed * chain->seconds;
    switch (deformer->type) {
    case DEFORMER_BEND:
        return bend(deformer, point);
    case DEFORMER_TWIST:
        return twist(deformer, point);
    case DEFORMER_TAPER:
        return taper(deformer, point);
    case DEFORMER_WAVE:
        return wave(deformer, point.at, phase);
    case DEFORMER_NOISE:
        return noise(deformer, point.at, phase);
    default:
        return lattice(chain->parts, deformer, point);
    }
}

typedef struct {
    const DeformerChain *chain;
    Affine mesh_from_spaces[2];
    double neighbour_distance;
    Vec3 *positions;
    Vec3 *normals;
} DeformerJob;

/* The vertex comes first among the points. */
static void move_points(const DeformerJob *job, int stack_index, DVec3 *points, int count)
{
    const DeformerStack *stack = &job->chain->stacks[stack_index];
    DVec3 before[3];
    DVec3 after[3];
    for (int i = 0; i < count; i++) {
        before[i] = after[i] = dvec3_transform_point(&stack->space_from_mesh, points[i]);
    }
    for (int32_t k = 0; k < stack->deformers.count; k++) {
        const MeshDeformer *deformer = &job->chain->parts->deformers.items[stack->deformers.first + k];
        for (int i = count - 1; i >= 0 && deformer->influence != 0; i--) {
            DVec3 move = displacement(job->chain, deformer, (DeformedPoint){after[i], after[0]});
            after[i] = dvec3_add_scaled(after[i], move, deformer->influence);
        }
    }
    for (int i = 0; i < count; i++) {
        DVec3 move =
            dvec3_transform_vector(&job->mesh_from_spaces[stack_index], dvec3_sub(after[i], before[i]));
        points[i] = dvec3_add(points[i], move);
    }
}

/* Returns how many points there are with the vertex. */
static int add_neighbours(const DeformerJob *job, Vec3 normal, DVec3 points[3])
{
    DVec3 direction = dvec3_normalize(dvec3_from(normal));
    if (!(dvec3_square(direction) > 0)) {
        return 1;
    }
    DVec3 tangent = job->chain->is_for_curves ? direction : dvec3_perpendicular(direction);
    points[1] = dvec3_add_scaled(points[0], tangent, job->neighbour_distance);
    points[2] = dvec3_add_scaled(points[0], dvec3_cross(direction, tangent), job->neighbour_distance);
    return job->chain->is_for_curves ? 2 : 3;
}

static void deform_vertices(const void *context, uint32_t first, uint32_t end)
{
    const DeformerJob *job = context;
    for (uint32_t vertex = first; vertex < end; vertex++) {
        DVec3 points[3] = {dvec3_from(job->positions[vertex])};
        int count = job->normals ? add_neighbours(job, job->normals[vertex], points) : 1;
        for (int stack = 0; stack < job->chain->count; stack++) {
            move_points(job, stack, points, count);
        }
        /* A mesh's positions must stay finite. */
        if (!(dvec3_length(points[0]) <= SCENE_MOST_MAGNITUDE)) {
            continue;
        }
        job->positions[vertex] = dvec3_round(points[0]);
        if (job->normals && count > 1) {
            DVec3 along = dvec3_sub(points[1], points[0]);
            Vec3 turned = dvec3_round(
                count == 2 ? dvec3_scale(dvec3_normalize(along), vec3_length(job->normals[vertex]))
                           : dvec3_normalize(dvec3_cross(along, dvec3_sub(points[2], points[0]))));
            job->normals[vertex] = vec3_is_finite(turned) ? turned : vec3(0, 0, 0);
        }
    }
}

void deformers_apply(const DeformerChain *chain, uint32_t count, Vec3 *positions, Vec3 *normals, Pool *pool)
{
    DeformerJob job = {.chain = chain};
    job.positions = positions;
    job.normals = normals;
    for (int i = 0; i < chain->count; i++) {
        job.mesh_from_spaces[i] = affine_inverse(&chain->stacks[i].space_from_mesh);
    }
    double reach = 0;
    for (uint32_t i = 0; normals && i < count; i++) {
        reach = max_double(reach, dvec3_extent(dvec3_from(positions[i])));
    }
    job.neighbour_distance = NEIGHBOUR_DISTANCE * (reach > 0 ? reach : 1);
    pool_for_ranges(pool, count, deform_vertices, &job);
}

DeformerChain deformer_chain(const Parts *parts, int32_t node, double frame)
{
    const Node *nodes = parts->nodes.items;
    const FrameRange *frames = &parts->settings.frames;
    DeformerChain chain = {.parts = parts, .seconds = (frame - frames->start) / frames->fps};
    if (nodes[node].deformers.count > 0) {
        chain.stacks[chain.count++] = (DeformerStack){nodes[node].deformers, node, AFFINE_IDENTITY};
    }
    int32_t object = nodes[node].object;
    if (object != node && nodes[object].deformers.count > 0) {
        int32_t space = node;
        while (nodes[space].original != NONE) {
            space = nodes[space].parent;
        }
        chain.stacks[chain.count++] =
            (DeformerStack){nodes[object].deformers, nodes[space].is_copy ? space : object, AFFINE_IDENTITY};
    }
    return chain;
}
