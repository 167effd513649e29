/* Spreading the roots of fur, and gathering them into tufts. */
#include "render/geometry/fur_roots.h"

#include "math/random.h"

/* What a strand's or a tuft's random numbers are for. A vector takes three. */
enum {
    FUR_DRAW_LEAN = 0,
    FUR_DRAW_PLACE = 3,
    FUR_DRAW_LENGTH = 6,
    FUR_DRAW_STRAY
};

typedef struct {
    uint64_t key;
    Vec3 toward; /* from a root to the tuft's middle */
} FurTuft;

static void corners_of(const Mesh *mesh, const Vec3 *values, size_t triangle, Vec3 corners[3])
{
    for (size_t i = 0; i < 3; i++) {
        corners[i] = values[mesh->triangles[3 * triangle + i]];
    }
}

static Vec3 area_vector(const Vec3 corners[3])
{
    return vec3_cross(vec3_sub(corners[1], corners[0]), vec3_sub(corners[2], corners[0]));
}

SkinAxes skin_axes(const Vec3 corners[3], Vec3 normal, bool is_mirrored)
{
    float side = is_mirrored ? -1 : 1;
    Vec3 edge = vec3_sub(corners[1], corners[0]);
    SkinAxes axes = {.normal = vec3_normalize(
                         vec3_dot(normal, normal) > 0 ? normal : vec3_scale(area_vector(corners), side)),
                     .edge = vec3_length(edge)};
    Vec3 across = vec3_normalize(vec3_cross(axes.normal, edge));
    axes.along = vec3_cross(across, axes.normal);
    axes.across = vec3_scale(across, side);
    return axes;
}

Vec3 mesh_value_at_root(const Mesh *mesh, const Vec3 *values, const FurRoot *root)
{
    Vec3 corners[3];
    corners_of(mesh, values, root->triangle, corners);
    return blend_at_root(root, corners);
}

static double triangle_area(const Mesh *mesh, size_t triangle)
{
    Vec3 corners[3];
    corners_of(mesh, mesh->positions, triangle, corners);
    Vec3 v = area_vector(corners);
    return sqrt((double)v.x * v.x + (double)v.y * v.y + (double)v.z * v.z) / 2;
}

double mesh_surface_area(const Mesh *mesh)
{
    double area = 0;
    for (size_t i = 0; i < mesh->triangle_count; i++) {
        area += triangle_area(mesh, i);
    }
    return area;
}

/* From −1 to 1 on each axis. */
static Vec3 random_offset(uint64_t key, uint64_t first)
{
    return vec3(2 * random_unit(key, first) - 1, 2 * random_unit(key, first + 1) - 1,
                2 * random_unit(key, first + 2) - 1);
}

/* Each cube of a grid holds the middle of one tuft, and a root joins the nearest. */
static FurTuft nearest_tuft(uint64_t key, Vec3 place, double side)
{
    const double FARTHEST = 1e15;
    const float JITTER = 0.35f;
    int64_t low[3];
    float within[3];
    for (int axis = 0; axis < 3; axis++) {
        double cells = fmin(fmax(vec3_at(place, axis) / side, -FARTHEST), FARTHEST);
        low[axis] = (int64_t)floor(cells);
        within[axis] = (float)(cells - floor(cells));
    }
    FurTuft nearest = {0};
    float least = INFINITY;
    for (int corner = 0; corner < BOX_CORNERS; corner++) {
        uint64_t own = key;
        for (int axis = 0; axis < 3; axis++) {
            own = random_key(own, (uint64_t)(low[axis] + (corner >> axis & 1)));
        }
        Vec3 toward = vec3_sub(bounds_corner((Bounds){{0, 0, 0}, {1, 1, 1}}, corner),
                               vec3(within[0], within[1], within[2]));
        toward = vec3_add_scaled(toward, random_offset(own, FUR_DRAW_PLACE), JITTER);
        if (vec3_dot(toward, toward) < least) {
            least = vec3_dot(toward, toward);
            nearest = (FurTuft){own, vec3_scale(toward, (float)side)};
        }
    }
    return nearest;
}

static Vec2 in_skin_axes(const SkinAxes *axes, Vec3 v)
{
    return (Vec2){vec3_dot(v, axes->along), vec3_dot(v, axes->across)};
}

/* The more a strand clumps, the more it has its tuft's lean and length. A few stray from their tufts. */
static void shape_strand(const Fur *fur, const Mesh *mesh, uint64_t key, double tuft_side, FurRoot *root)
{
    const float STRAY_SHARE = 0.1f;
    Vec3 corners[3];
    corners_of(mesh, mesh->positions, root->triangle, corners);
    const SkinAxes axes = skin_axes(
        corners, mesh->normals ? mesh_value_at_root(mesh, mesh->normals, root) : vec3(0, 0, 0), false);
    FurTuft tuft = nearest_tuft((uint32_t)fur->seed, blend_at_root(root, corners), tuft_side);
    float clump = random_unit(key, FUR_DRAW_STRAY) < STRAY_SHARE ? 0 : fur->clump;
    float shared = sqrtf(clump);
    Vec3 lean = vec3_lerp(random_offset(key, FUR_DRAW_LEAN), random_offset(tuft.key, FUR_DRAW_LEAN), shared);
    root->lean = in_skin_axes(&axes, vec3_add_scaled(fur->comb, lean, fur->messiness));
    root->pull = in_skin_axes(&axes, vec3_scale(tuft.toward, axes.edge > 0 ? clump / axes.edge : 0));
    float lack = lerp_float(random_unit(key, FUR_DRAW_LENGTH), random_unit(tuft.key, FUR_DRAW_LENGTH), clump);
    root->length = fur->length * (1 - fur->variation * lack);
}

/* The triangles' areas lie end to end, and each strand takes an equal stretch of them. That also gives its
 * distance from the first corner, and the golden ratio gives its place across, so no bald spots are left. */
void fur_roots_scatter(const Fur *fur, const Mesh *mesh, FurRoot *roots, uint32_t count)
{
    const double GOLDEN = 0.6180339887498949;
    const double TUFTS_IN_A_CELL = 1.45; /* that a surface cuts, for each square of the grid's side */
    double stretch = mesh_surface_area(mesh) / count;
    double tuft_side = sqrt(TUFTS_IN_A_CELL * stretch * fur->tuft_size);
    uint32_t triangle = 0;
    double start = 0;
    double area = triangle_area(mesh, 0);
    for (uint32_t i = 0; i < count; i++) {
        uint64_t key = random_key(~(uint64_t)(uint32_t)fur->seed, i);
        double target = (i + (double)random_unit(key, FUR_DRAW_PLACE)) * stretch;
        while (start + area <= target && triangle + 1 < mesh->triangle_count) {
            start += area;
            area = triangle_area(mesh, ++triangle);
        }
        float reach = area > 0 ? (float)sqrt(fmin((target - start) / area, 1)) : 0;
        float across =
            (float)fmod(i * GOLDEN + random_unit(key, FUR_DRAW_PLACE + 1) / sqrt(1 + area / stretch), 1);
        roots[i] = (FurRoot){.triangle = triangle, .barycentric = {reach * (1 - across), reach * across}};
        shape_strand(fur, mesh, key, tuft_side, &roots[i]);
    }
}
