/* Affine transforms. */
#include "math/affine.h"

Affine affine_multiply(const Affine *a_from_b, const Affine *b_from_c)
{
    return (Affine){affine_vector(a_from_b, b_from_c->x), affine_vector(a_from_b, b_from_c->y),
                    affine_vector(a_from_b, b_from_c->z), affine_point(a_from_b, b_from_c->origin)};
}

float affine_determinant(const Affine *m)
{
    return vec3_dot(m->x, vec3_cross(m->y, m->z));
}

/* The inverse transpose times the determinant, times `factor`. */
static Affine cofactors(const Affine *m, float factor)
{
    return (Affine){vec3_scale(vec3_cross(m->y, m->z), factor), vec3_scale(vec3_cross(m->z, m->x), factor),
                    vec3_scale(vec3_cross(m->x, m->y), factor), vec3(0, 0, 0)};
}

Affine affine_inverse(const Affine *m)
{
    float factor = 1 / affine_determinant(m);
    if (!isfinite(factor)) {
        return (Affine){0};
    }
    Affine rows = cofactors(m, factor);
    Affine inverse = {vec3(rows.x.x, rows.y.x, rows.z.x), vec3(rows.x.y, rows.y.y, rows.z.y),
                      vec3(rows.x.z, rows.y.z, rows.z.z), vec3(0, 0, 0)};
    inverse.origin = vec3_scale(affine_vector(&inverse, m->origin), -1);
    return inverse;
}

static float squared_norm(const Affine *m)
{
    return vec3_dot(m->x, m->x) + vec3_dot(m->y, m->y) + vec3_dot(m->z, m->z);
}

Affine affine_for_normals(const Affine *m)
{
    float size = squared_norm(m) / 3;
    return cofactors(m, size > 0 ? (affine_determinant(m) < 0 ? -1.0f : 1.0f) / size : 0);
}

Affine affine_from_trs(Trs trs)
{
    Quat q = trs.rotation;
    Vec3 x = {1 - 2 * (q.y * q.y + q.z * q.z), 2 * (q.x * q.y + q.z * q.w), 2 * (q.x * q.z - q.y * q.w)};
    Vec3 y = {2 * (q.x * q.y - q.z * q.w), 1 - 2 * (q.x * q.x + q.z * q.z), 2 * (q.y * q.z + q.x * q.w)};
    Vec3 z = {2 * (q.x * q.z + q.y * q.w), 2 * (q.y * q.z - q.x * q.w), 1 - 2 * (q.x * q.x + q.y * q.y)};
    return (Affine){vec3_scale(x, trs.scale.x), vec3_scale(y, trs.scale.y), vec3_scale(z, trs.scale.z),
                    trs.translation};
}

/* Solves for the largest component first, where the division is safe (Shepperd 1978). */
static Quat quaternion_of(const Affine *r)
{
    if (r->x.x + r->y.y + r->z.z > 0) {
        return quat_normalize(
            (Quat){r->y.z - r->z.y, r->z.x - r->x.z, r->x.y - r->y.x, 1 + r->x.x + r->y.y + r->z.z});
    }
    if (r->x.x >= r->y.y && r->x.x >= r->z.z) {
        return quat_normalize(
            (Quat){1 + r->x.x - r->y.y - r->z.z, r->x.y + r->y.x, r->z.x + r->x.z, r->y.z - r->z.y});
    }
    if (r->y.y >= r->z.z) {
        return quat_normalize(
            (Quat){r->x.y + r->y.x, 1 - r->x.x + r->y.y - r->z.z, r->y.z + r->z.y, r->z.x - r->x.z});
    }
    return quat_normalize(
        (Quat){r->z.x + r->x.z, r->y.z + r->z.y, 1 - r->x.x - r->y.y + r->z.z, r->x.y - r->y.x});
}

/* A right-handed frame along whatever directions a flattened matrix still has. */
static Affine frame_of_flattened(const Affine *m)
{
    Vec3 axes[3] = {vec3_normalize(m->x), vec3_normalize(m->y), vec3_normalize(m->z)};
    int first = vec3_length(axes[0]) > 0 ? 0 : vec3_length(axes[1]) > 0 ? 1 : 2;
    int second = (first + 1) % 3;
    int third = (first + 2) % 3;
    if (!(vec3_length(axes[first]) > 0)) {
        return AFFINE_IDENTITY;
    }
    Vec3 across = vec3_cross(axes[first], axes[second]);
    if (!(vec3_length(across) > 1e-4f)) {
        across = vec3_cross(axes[first], vec3_cross(axes[third], axes[first]));
    }
    axes[third] = vec3_length(across) > 1e-4f ? vec3_normalize(across) : vec3_perpendicular(axes[first]);
    axes[second] = vec3_cross(axes[third], axes[first]);
    return (Affine){axes[0], axes[1], axes[2], vec3(0, 0, 0)};
}

/* Averages a matrix with its inverse transpose, both scaled to one size, until it is orthogonal (Higham
 * 1986). */
static Affine nearest_rotation(Affine m)
{
    enum {
        MOST_ROUNDS = 16
    };
    for (int round = 0; round < MOST_ROUNDS; round++) {
        Affine dual = cofactors(&m, 1 / affine_determinant(&m));
        float balance = sqrtf(sqrtf(squared_norm(&dual)) / sqrtf(squared_norm(&m)));
        Affine next = {vec3_add_scaled(vec3_scale(m.x, balance / 2), dual.x, 0.5f / balance),
                       vec3_add_scaled(vec3_scale(m.y, balance / 2), dual.y, 0.5f / balance),
                       vec3_add_scaled(vec3_scale(m.z, balance / 2), dual.z, 0.5f / balance), vec3(0, 0, 0)};
        float change = vec3_distance(next.x, m.x) + vec3_distance(next.y, m.y) + vec3_distance(next.z, m.z);
        m = next;
        if (change < 1e-5f) {
            break;
        }
    }
    return m;
}

/* Undoes a mirror on the axis that leaves the smallest rotation, so that scale (1, -1, 1) stays so. */
static Affine unmirrored(Affine m)
{
    Vec3 kept = {vec3_normalize(m.x).x, vec3_normalize(m.y).y, vec3_normalize(m.z).z};
    Vec3 *axis = kept.x <= kept.y && kept.x <= kept.z ? &m.x : kept.y <= kept.z ? &m.y : &m.z;
    *axis = vec3_scale(*axis, -1);
    return m;
}

Trs affine_to_trs(const Affine *m)
{
    float determinant = affine_determinant(m);
    float volume = vec3_length(m->x) * vec3_length(m->y) * vec3_length(m->z);
    Affine rotation = fabsf(determinant) > 1e-6f * volume
                          ? nearest_rotation(determinant < 0 ? unmirrored(*m) : *m)
                          : frame_of_flattened(m);
    Vec3 scale = {vec3_dot(rotation.x, m->x), vec3_dot(rotation.y, m->y), vec3_dot(rotation.z, m->z)};
    return (Trs){m->origin, quaternion_of(&rotation), scale};
}

Bounds affine_bounds(const Affine *m, Bounds bounds)
{
    Bounds result = bounds_empty();
    for (int corner = 0; corner < BOX_CORNERS && !bounds_is_empty(bounds); corner++) {
        result = bounds_with(result, affine_point(m, bounds_corner(bounds, corner)));
    }
    return result;
}
