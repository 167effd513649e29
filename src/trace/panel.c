/* Turning small meshes into panels. */
#include "trace/panel.h"

#include <string.h>

#define ROUNDING 0x1p-22f

static Vec3 corner_of(const TraceShape *shape, size_t triangle, int corner)
{
    Vec3 point;
    size_t vertex = shape->triangles[3 * triangle + (size_t)corner % 3];
    memcpy(&point, (const char *)shape->points + vertex * shape->point_size, sizeof point);
    return point;
}

static float reach_of(Vec3 point)
{
    return vec3_largest(vec3_max(point, vec3_scale(point, -1)));
}

float panels_area_of(const TraceShape *shape)
{
    if (shape->kind != SHAPE_TRIANGLES || shape->motion_step_count > 1 ||
        shape->triangle_count > MOST_PANEL_TRIANGLES) {
        return 0;
    }
    float area = 0;
    for (size_t i = 0; i < shape->triangle_count; i++) {
        Vec3 first = corner_of(shape, i, 0);
        Vec3 normal =
            vec3_cross(vec3_sub(corner_of(shape, i, 1), first), vec3_sub(corner_of(shape, i, 2), first));
        area += vec3_length(normal) / 2;
    }
    return isfinite(area) ? area : 0;
}

static bool has_corner(const TraceShape *shape, size_t triangle, Vec3 point, float tolerance)
{
    bool is_found = false;
    for (int corner = 0; corner < 3; corner++) {
        is_found = is_found || reach_of(vec3_sub(corner_of(shape, triangle, corner), point)) <= tolerance;
    }
    return is_found;
}

/* The corner of a triangle that faces the next triangle across a parallelogram, or -1. */
static int pairing_corner(const TraceShape *shape, size_t triangle)
{
    for (int corner = 0; corner < 3 && triangle + 1 < shape->triangle_count; corner++) {
        Vec3 left = corner_of(shape, triangle, corner + 1);
        Vec3 right = corner_of(shape, triangle, corner + 2);
        Vec3 far = vec3_add(left, vec3_sub(right, corner_of(shape, triangle, corner)));
        float tolerance = ROUNDING * max_float(reach_of(far), max_float(reach_of(left), reach_of(right)));
        if (has_corner(shape, triangle + 1, left, 0) && has_corner(shape, triangle + 1, right, 0) &&
            has_corner(shape, triangle + 1, far, tolerance)) {
            return corner;
        }
    }
    return -1;
}

/* Its slack is not finite if the triangle has no area. */
static Panel panel_at(const TraceShape *shape, size_t triangle)
{
    int pairing = pairing_corner(shape, triangle);
    int corner = pairing < 0 ? 0 : pairing;
    Panel panel = {.corner = corner_of(shape, triangle, corner),
                   .is_pair = pairing >= 0,
                   .seen_by = shape->seen_by,
                   .id = shape->id,
                   .triangle = (int32_t)triangle};
    Vec3 first = vec3_sub(corner_of(shape, triangle, corner + 1), panel.corner);
    Vec3 second = vec3_sub(corner_of(shape, triangle, corner + 2), panel.corner);
    Vec3 across = vec3_cross(first, second);
    float area = vec3_length(across);
    panel.normal = vec3_normalize(across);
    panel.u_axis = vec3_scale(vec3_cross(second, panel.normal), 1 / area);
    panel.v_axis = vec3_scale(vec3_cross(panel.normal, first), 1 / area);
    panel.reach = reach_of(panel.corner) + reach_of(first) + reach_of(second);
    panel.slack = ROUNDING * (vec3_length(panel.u_axis) + vec3_length(panel.v_axis));
    return panel;
}

bool panels_add(Panels *panels, const TraceShape *shape)
{
    /* A sliver, or a speck far from the origin, would grow visibly by its slack. */
    const float MOST_GROWTH = 1e-4f;
    int count = panels->count;
    for (size_t triangle = 0; triangle < shape->triangle_count; triangle++) {
        Panel panel = panel_at(shape, triangle);
        if (count == MOST_PANELS || !(panel.slack * panel.reach < MOST_GROWTH)) {
            return false;
        }
        panels->items[count++] = panel;
        triangle += panel.is_pair;
    }
    panels->count = count;
    return true;
}
