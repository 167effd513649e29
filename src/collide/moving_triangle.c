/* Conservative advancement (Mirtich 1996): find a plane between sphere and triangle, move on until one of
 * them reaches it, and repeat. The sphere can never be carried past a touch, whatever the speed. Here the
 * plane turns with the triangle, so that a sphere that rests on a spinning face still advances in long
 * strides. */
#include "collide/moving_triangle.h"

enum {
    MOST_ADVANCES = 64
};

/* Below this squared sine of its angle at corner 0, a triangle is only its edges. */
#define LEAST_SQUARED_SINE 1e-24

/* A direction, and how it changes in a second. */
typedef struct {
    DVec3 normal;
    DVec3 turning;
} MovingDirection;

/* The front normal of a triangle with any area. */
static inline __attribute__((always_inline)) bool face_of(const MovingTriangle *triangle,
                                                          MovingDirection *face)
{
    DVec3 first = dvec3_sub(triangle->corners[1], triangle->corners[0]);
    DVec3 second = dvec3_sub(triangle->corners[2], triangle->corners[0]);
    DVec3 area = dvec3_cross(first, second);
    double squared = dvec3_dot(area, area);
    *face = (MovingDirection){DVEC3_ZERO, DVEC3_ZERO};
    if (!(squared > LEAST_SQUARED_SINE * dvec3_dot(first, first) * dvec3_dot(second, second))) {
        return false;
    }
    double inverse = 1 / sqrt(squared);
    face->normal = dvec3_scale(area, inverse);
    if (triangle->moves) {
        const DVec3 *velocities = triangle->velocities;
        DVec3 growth = dvec3_add(dvec3_cross(dvec3_sub(velocities[1], velocities[0]), second),
                                 dvec3_cross(first, dvec3_sub(velocities[2], velocities[0])));
        face->turning = dvec3_scale(dvec3_reject(growth, face->normal), inverse);
    }
    return true;
}

/* Twice the area that the origin spans with each edge, signed: the weight of the corner across from it. */
static inline DVec3 corner_weights(const DVec3 corners[3], DVec3 normal)
{
    return (DVec3){dvec3_dot(normal, dvec3_cross(corners[1], dvec3_sub(corners[2], corners[1]))),
                   dvec3_dot(normal, dvec3_cross(corners[2], dvec3_sub(corners[0], corners[2]))),
                   dvec3_dot(normal, dvec3_cross(corners[0], dvec3_sub(corners[1], corners[0])))};
}

static inline bool is_inside(DVec3 weights)
{
    return weights.x >= 0 && weights.y >= 0 && weights.z >= 0 && weights.x + weights.y + weights.z > 0;
}

/* Turns the face towards the origin, and returns the origin's height above it. */
static inline double face_the_origin(MovingDirection *face, DVec3 corner)
{
    double height = -dvec3_dot(face->normal, corner);
    if (height < 0) {
        *face = (MovingDirection){dvec3_scale(face->normal, -1), dvec3_scale(face->turning, -1)};
    }
    return fabs(height);
}

/* The point of the triangle's rim that is nearest to the origin. */
static NearestPoint nearest_on_rim(const MovingTriangle *triangle)
{
    const DVec3 *corners = triangle->corners;
    DVec3 point = corners[0];
    double least = INFINITY;
    double along = 0;
    int from = 0;
    for (int i = 0; i < 3; i++) {
        DVec3 edge = dvec3_sub(corners[(i + 1) % 3], corners[i]);
        double reached = -dvec3_dot(corners[i], edge);
        double squared = dvec3_dot(edge, edge);
        double share = reached <= 0 ? 0 : reached >= squared ? 1 : reached / squared;
        DVec3 candidate = dvec3_add_scaled(corners[i], edge, share);
        if (dvec3_dot(candidate, candidate) < least) {
            least = dvec3_dot(candidate, candidate);
            point = candidate;
            along = share;
            from = i;
        }
    }
    NearestPoint nearest = {.distance = sqrt(least)};
    nearest.normal = least > 0 ? dvec3_scale(point, -1 / nearest.distance) : DVEC3_ZERO;
    if (triangle->moves) {
        DVec3 edge = dvec3_sub(corners[(from + 1) % 3], corners[from]);
        DVec3 stretch = dvec3_sub(triangle->velocities[(from + 1) % 3], triangle->velocities[from]);
        nearest.velocity = dvec3_add_scaled(triangle->velocities[from], stretch, along);
        if (along > 0 && along < 1) {
            nearest.turning = dvec3_scale(edge, -dvec3_dot(nearest.normal, stretch) / dvec3_dot(edge, edge));
        }
    }
    return nearest;
}

/* The triangle as the sphere's centre sees it after `time`, with the corners' own velocities. */
static inline MovingTriangle seen_from(const MovingTriangle *triangle, DVec3 center, double time)
{
    MovingTriangle seen = *triangle;
    for (int i = 0; i < 3; i++) {
        seen.corners[i] =
            dvec3_add_scaled(dvec3_sub(triangle->corners[i], center), triangle->velocities[i], time);
    }
    return seen;
}

NearestPoint triangle_nearest(const MovingTriangle *triangle, DVec3 center)
{
    MovingTriangle seen = seen_from(triangle, center, 0);
    MovingDirection face;
    DVec3 weights = face_of(&seen, &face) ? corner_weights(seen.corners, face.normal) : DVEC3_ZERO;
    NearestPoint nearest;
    if (is_inside(weights)) {
        double height = face_the_origin(&face, seen.corners[0]);
        double total = weights.x + weights.y + weights.z;
        const DVec3 *velocities = seen.velocities;
        DVec3 velocity =
            dvec3_add_scaled(velocities[0], dvec3_sub(velocities[1], velocities[0]), weights.y / total);
        velocity = dvec3_add_scaled(velocity, dvec3_sub(velocities[2], velocities[0]), weights.z / total);
        nearest = (NearestPoint){height, face.normal, face.turning, velocity};
    } else {
        nearest = nearest_on_rim(&seen);
    }
    if (nearest.distance == 0) {
        nearest.normal = dvec3_extent(face.normal) > 0 ? face.normal : (DVec3){0, 1, 0};
    }
    nearest.velocity = dvec3_add_scaled(nearest.velocity, nearest.turning, nearest.distance);
    return nearest;
}

/* The first time at which gap + rate · t + bend · t² is 0, where gap > 0. */
static inline double first_root(double gap, double rate, double bend)
{
    double discriminant = rate * rate - 4 * bend * gap;
    if (discriminant < 0 || (rate >= 0 && bend >= 0)) {
        return INFINITY;
    }
    return rate < 0 ? 2 * gap / (sqrt(discriminant) - rate) : (rate + sqrt(discriminant)) / (-2 * bend);
}

/* For how long every corner stays a radius behind the centre, measured along the turning direction.
 * `distance` is the least that they are behind now. The terms beyond t² are bounded over `horizon`. */
static inline __attribute__((always_inline)) double time_behind(const MovingTriangle *seen,
                                                                MovingDirection facing, double distance,
                                                                const Sweep *sweep, DVec3 velocity,
                                                                double horizon)
{
    double bend = dvec3_dot(facing.normal, sweep->acceleration) / 2;
    if (!seen->moves) {
        return first_root(distance - sweep->radius, dvec3_dot(facing.normal, velocity), bend);
    }
    bend += min_double(dvec3_dot(facing.turning, sweep->acceleration), 0) * horizon / 2 -
            sweep->radius * dvec3_dot(facing.turning, facing.turning) / 2;
    double time = INFINITY;
    for (int i = 0; i < 3; i++) {
        DVec3 relative = dvec3_sub(velocity, seen->velocities[i]);
        double gap = max_double(-dvec3_dot(facing.normal, seen->corners[i]), distance) - sweep->radius;
        double rate = dvec3_dot(facing.normal, relative) - dvec3_dot(facing.turning, seen->corners[i]);
        time = min_double(first_root(gap, rate, bend + dvec3_dot(facing.turning, relative)), time);
    }
    return time;
}

double triangle_sweep(const MovingTriangle *triangle, const Sweep *sweep, double latest)
{
    double touching = sweep->radius + sweep->tolerance;
    double time = 0;
    for (int advance = 0; advance < MOST_ADVANCES && time <= latest; advance++) {
        DVec3 velocity = dvec3_add_scaled(sweep->velocity, sweep->acceleration, time);
        DVec3 center = dvec3_add_scaled(sweep->position, dvec3_add(sweep->velocity, velocity), time / 2);
        MovingTriangle seen = seen_from(triangle, center, time);
        double horizon = sweep->duration - time;
        double stride = 0;
        MovingDirection face;
        if (face_of(&seen, &face)) {
            DVec3 front = face.normal;
            double height = face_the_origin(&face, seen.corners[0]);
            stride = height > touching ? time_behind(&seen, face, height, sweep, velocity, horizon) : 0;
            if (stride > horizon || is_inside(corner_weights(seen.corners, front))) {
                if (stride == 0) {
                    break;
                }
                time += stride;
                continue;
            }
        }
        NearestPoint rim = nearest_on_rim(&seen);
        if (rim.distance <= touching) {
            break;
        }
        MovingDirection away = {rim.normal, rim.turning};
        time += max_double(time_behind(&seen, away, rim.distance, sweep, velocity, horizon), stride);
    }
    return time;
}

DVec3 triangle_place_of(const MovingTriangle *triangle, DVec3 point)
{
    MovingTriangle seen = seen_from(triangle, point, 0);
    MovingDirection face;
    if (!face_of(&seen, &face)) {
        return DVEC3_ZERO;
    }
    DVec3 weights = corner_weights(seen.corners, face.normal);
    double total = weights.x + weights.y + weights.z;
    return (DVec3){weights.y / total, weights.z / total, -dvec3_dot(face.normal, seen.corners[0])};
}

static DVec3 blend_corners(const DVec3 corners[3], DVec3 normal, DVec3 place)
{
    DVec3 sum = dvec3_add_scaled(corners[0], dvec3_sub(corners[1], corners[0]), place.x);
    sum = dvec3_add_scaled(sum, dvec3_sub(corners[2], corners[0]), place.y);
    return dvec3_add_scaled(sum, normal, place.z);
}

void triangle_follow_place(const MovingTriangle *triangle, DVec3 place, DVec3 *position, DVec3 *velocity)
{
    MovingDirection face;
    (void)face_of(triangle, &face);
    *position = blend_corners(triangle->corners, face.normal, place);
    *velocity = blend_corners(triangle->velocities, face.turning, place);
}
