/* The rectangle of the picture that each node's geometry takes. Triangles are cut to what the camera sees, so
 * the box is tight round the part in view. */
#include "render/camera/picture_box.h"

#include "math/clip.h"
#include "math/elementary.h"
#include "render/geometry/fur_objects.h"
#include "scene/modeling/fur.h"

enum {
    MOST_PLANES = 6,
    MOST_EDGE_HALVINGS = 10
};

static const PictureBox NO_BOX = {INFINITY, INFINITY, -INFINITY, -INFINITY};

/* Its points are in the view's space: x right, y down and z ahead. */
typedef struct {
    const CameraView *view;
    ViewIntrinsics intrinsics;
    int plane_count; /* 0 in a panorama */
    ClipPlane planes[MOST_PLANES];
} BoxFinder;

ViewIntrinsics view_intrinsics(const CameraView *view)
{
    double unit = view->type == CAMERA_EQUIRECTANGULAR ? 2 * PI : 1;
    double across = view->resolution.x / (2.0 * view->half_size.x);
    double down = view->resolution.y / (2.0 * view->half_size.y);
    return (ViewIntrinsics){{across / unit, down / unit},
                            {view->resolution.x / 2.0 - across * view->center.x,
                             view->resolution.y / 2.0 + down * view->center.y}};
}

static BoxFinder finder_for(const CameraView *view)
{
    const double NEAREST = 1e-6;
    BoxFinder finder = {.view = view, .intrinsics = view_intrinsics(view)};
    if (view->type == CAMERA_EQUIRECTANGULAR) {
        return finder;
    }
    double slope = view->type == CAMERA_PERSPECTIVE;
    for (int side = -1; side <= 1; side += 2) {
        double right = view->half_size.x + (double)side * view->center.x;
        double down = view->half_size.y - (double)side * view->center.y;
        finder.planes[finder.plane_count++] = (ClipPlane){{side, 0, -right * slope}, right * (1 - slope)};
        finder.planes[finder.plane_count++] = (ClipPlane){{0, side, -down * slope}, down * (1 - slope)};
    }
    finder.planes[finder.plane_count++] = (ClipPlane){{0, 0, -1}, -fmax(view->clip_start, NEAREST)};
    if (view->clip_end > 0) {
        finder.planes[finder.plane_count++] = (ClipPlane){{0, 0, 1}, view->clip_end};
    }
    return finder;
}

static DVec3 in_view(const BoxFinder *finder, Vec3 point)
{
    const Affine *camera = &finder->view->world_from_camera;
    Vec3 offset = vec3_sub(point, camera->origin);
    return (DVec3){vec3_dot(offset, camera->x), -vec3_dot(offset, camera->y), -vec3_dot(offset, camera->z)};
}

static PictureBox box_union(PictureBox a, PictureBox b)
{
    return (PictureBox){fminf(a.left, b.left), fminf(a.top, b.top), fmaxf(a.right, b.right),
                        fmaxf(a.bottom, b.bottom)};
}

static void add_place(const BoxFinder *finder, double right, double down, PictureBox *box)
{
    const ViewIntrinsics *intrinsics = &finder->intrinsics;
    float x = (float)(intrinsics->center[0] + intrinsics->scale[0] * right);
    float y = (float)(intrinsics->center[1] + intrinsics->scale[1] * down);
    *box = box_union(*box, (PictureBox){x, y, x, y});
}

/* Within half a turn of the panorama's middle. */
static double longitude_of(const BoxFinder *finder, DVec3 point)
{
    double middle = 2 * PI * finder->view->center.x;
    return middle + remainder(portable_atan2(point.x, point.z) - middle, 2 * PI);
}

static void add_point(const BoxFinder *finder, DVec3 point, PictureBox *box)
{
    if (finder->view->type == CAMERA_EQUIRECTANGULAR) {
        add_place(finder, longitude_of(finder, point),
                  portable_atan2(point.y, sqrt(point.x * point.x + point.z * point.z)), box);
    } else {
        double distance = finder->view->type == CAMERA_PERSPECTIVE ? point.z : 1;
        add_place(finder, point.x / distance, point.y / distance, box);
    }
}

/* A straight edge is a curve in a panorama. */
static void add_panorama_edge(const BoxFinder *finder, DVec3 from, DVec3 to, int halvings, PictureBox *box)
{
    double pixel = 1 / fmax(fabs(finder->intrinsics.scale[0]), fabs(finder->intrinsics.scale[1]));
    DVec3 step = dvec3_sub(to, from);
    if (halvings == MOST_EDGE_HALVINGS || !(dvec3_dot(step, step) > pixel * pixel)) {
        add_point(finder, from, box);
        if (fabs(longitude_of(finder, from) - longitude_of(finder, to)) > PI) {
            *box = (PictureBox){0, box->top, finder->view->resolution.x, box->bottom}; /* across the seam */
        }
        return;
    }
    DVec3 middle = dvec3_normalize(dvec3_add(from, to));
    add_panorama_edge(finder, from, middle, halvings + 1, box);
    add_panorama_edge(finder, middle, to, halvings + 1, box);
}

static void add_panorama_triangle(const BoxFinder *finder, const DVec3 *corners, PictureBox *box)
{
    int turns = 0;
    for (int i = 0; i < 3; i++) {
        DVec3 next = corners[(i + 1) % 3];
        add_panorama_edge(finder, dvec3_normalize(corners[i]), dvec3_normalize(next), 0, box);
        double round_pole = dvec3_cross(corners[i], next).y;
        turns += (round_pole > 0) - (round_pole < 0);
    }
    if (abs(turns) == 3) {
        double facing = dvec3_dot(corners[0], dvec3_cross(corners[1], corners[2]));
        add_point(finder, (DVec3){0, facing * turns, 0}, box);
    }
}

static void add_polygon(const BoxFinder *finder, ClipPolygon *polygon, PictureBox *box)
{
    for (int i = 0; i < finder->plane_count && polygon->count > 0; i++) {
        clip_polygon(polygon, finder->planes[i]);
    }
    for (int i = 0; i < polygon->count; i++) {
        add_point(finder, polygon->corners[i], box);
    }
}

/* Each triangle is moved `lift` metres outwards. */
static void add_lifted_mesh(const BoxFinder *finder, const Mesh *mesh, const Vec3 *positions,
                            const Affine *world_from_object, float lift, PictureBox *box)
{
    lift = affine_determinant(world_from_object) < 0 ? -lift : lift;
    ClipPolygon polygon;
    for (size_t i = 0; i < mesh->triangle_count; i++) {
        Vec3 corners[3];
        for (size_t k = 0; k < 3; k++) {
            corners[k] = affine_point(world_from_object, positions[mesh->triangles[3 * i + k]]);
        }
        Vec3 normal = {0};
        if (lift != 0) {
            normal = vec3_normalize(
                vec3_cross(vec3_sub(corners[1], corners[0]), vec3_sub(corners[2], corners[0])));
        }
        for (polygon.count = 0; polygon.count < 3; polygon.count++) {
            polygon.corners[polygon.count] =
                in_view(finder, vec3_add_scaled(corners[polygon.count], normal, lift));
        }
        if (finder->plane_count > 0) {
            add_polygon(finder, &polygon, box);
        } else {
            add_panorama_triangle(finder, polygon.corners, box);
        }
    }
}

static void add_mesh(const BoxFinder *finder, const Mesh *mesh, const Vec3 *positions,
                     const Affine *world_from_object, PictureBox *box)
{
    add_lifted_mesh(finder, mesh, positions, world_from_object, 0, box);
}

/* Only a render grows the strands of fur, so here they are taken to stand straight up. */
static void add_surface(const BoxFinder *finder, const Parts *parts, const Surface *surface, PictureBox *box)
{
    int32_t fur = fur_of_node(parts, surface->node);
    add_mesh(finder, surface->mesh, surface->positions, &surface->world_from_object, box);
    if (fur != NONE) {
        add_lifted_mesh(finder, surface->mesh, surface->positions, &surface->world_from_object,
                        parts->furs.items[fur].length, box);
    }
}

static Bounds bounds_of_points(const Vec3 *points, size_t count)
{
    Bounds bounds = bounds_empty();
    for (size_t i = 0; i < count; i++) {
        bounds = bounds_with(bounds, points[i]);
    }
    return bounds;
}

/* False if all within the bounds is out of view, or inside the box already, as most of many copies are. */
static bool may_widen(const BoxFinder *finder, Bounds bounds, const Affine *world_from_object, PictureBox box)
{
    unsigned all_outside = ~0U;
    bool is_ahead = finder->plane_count > 0;
    PictureBox wider = box;
    for (int corner = 0; corner < 8; corner++) {
        DVec3 point = in_view(finder, affine_point(world_from_object, bounds_corner(bounds, corner)));
        unsigned outside = 0;
        for (int i = 0; i < finder->plane_count; i++) {
            outside |= (unsigned)(clip_height(finder->planes[i], point) > 0) << i;
        }
        all_outside &= outside;
        is_ahead = is_ahead && point.z > 0;
        add_point(finder, point, &wider);
    }
    return all_outside == 0 && (!is_ahead || wider.left < box.left || wider.top < box.top ||
                                wider.right > box.right || wider.bottom > box.bottom);
}

/* By the circle that is its outline. */
static void add_sphere(const BoxFinder *finder, Vec4 sphere, PictureBox *box)
{
    enum {
        CORNERS = 32
    };
    DVec3 center = in_view(finder, vec3(sphere.x, sphere.y, sphere.z));
    bool is_parallel = finder->view->type == CAMERA_ORTHOGRAPHIC;
    double shrink = is_parallel ? 1 : 1 - (double)sphere.w * sphere.w / dvec3_dot(center, center);
    if (!(shrink > 0)) {
        *box = (PictureBox){0, 0, finder->view->resolution.x, finder->view->resolution.y};
        return;
    }
    DVec3 ahead = is_parallel ? (DVec3){0, 0, 1} : dvec3_normalize(center);
    DVec3 across =
        dvec3_normalize(dvec3_cross(ahead, fabs(ahead.y) < 0.9 ? (DVec3){0, 1, 0} : (DVec3){1, 0, 0}));
    DVec3 spoke = dvec3_scale(across, sphere.w * sqrt(shrink));
    const double cosine = 0.9807852804032304; /* of a turn over CORNERS */
    const double sine = 0.19509032201612825;
    ClipPolygon outline;
    for (outline.count = 0; outline.count < CORNERS; outline.count++) {
        outline.corners[outline.count] = dvec3_add(dvec3_scale(center, shrink), spoke);
        spoke = dvec3_add(dvec3_scale(spoke, cosine), dvec3_scale(dvec3_cross(ahead, spoke), sine));
    }
    add_polygon(finder, &outline, box);
}

static void add_point_cloud(const BoxFinder *finder, const Snapshot *snapshot, const PointCloud *cloud,
                            PictureBox *box)
{
    const Surface *shape =
        cloud->instance_surface == NONE ? NULL : &snapshot->pose->surfaces[cloud->instance_surface];
    Bounds bounds = shape ? bounds_of_points(shape->positions, shape->mesh->vertex_count)
                          : (Bounds){{-1, -1, -1}, {1, 1, 1}};
    for (size_t i = 0; i < cloud->count; i++) {
        size_t at = (size_t)snapshot->frame_step * cloud->count + i;
        Vec4 sphere = cloud->spheres[at];
        float size = sphere.w * (shape ? cloud->instance_scale : 1);
        const Affine place = affine_from_trs((Trs){{sphere.x, sphere.y, sphere.z},
                                                   shape ? cloud->orientations[at] : QUAT_IDENTITY,
                                                   {size, size, size}});
        if (!(size > 0) || !may_widen(finder, bounds, &place, *box)) {
            continue;
        }
        if (shape) {
            add_mesh(finder, shape->mesh, shape->positions, &place, box);
        } else {
            add_sphere(finder, sphere, box);
        }
    }
}

static void add_cached_surface(const BoxFinder *finder, const Pose *pose, const CachedSurface *surface,
                               PictureBox *box)
{
    const Mesh *mesh = &surface->mesh->mesh;
    const Affine world_from_node = world_from_cache(pose, surface->node);
    Bounds bounds = bounds_of_points(mesh->positions, mesh->vertex_count);
    for (size_t copy = 0; copy < cached_surface_copies(surface); copy++) {
        const Affine place = cached_surface_place(surface, &world_from_node, copy, 0);
        if (may_widen(finder, bounds, &place, *box)) {
            add_mesh(finder, mesh, mesh->positions, &place, box);
        }
    }
}

static bool shows(const Pose *pose, int32_t node)
{
    const Node *nodes = pose->parts.nodes.items;
    return pose->visible[node] && nodes[node].visible_to.camera &&
           nodes[nodes[node].object].visible_to.camera;
}

static void add_geometry(const BoxFinder *finder, const Snapshot *snapshot, PictureBox *boxes)
{
    const Pose *pose = snapshot->pose;
    for (size_t i = 0; i < pose->surface_count; i++) {
        const Surface *surface = &pose->surfaces[i];
        if (shows(pose, surface->node)) {
            add_surface(finder, &pose->parts, surface, &boxes[surface->node]);
        }
    }
    for (size_t i = 0; i < snapshot->cached_surfaces.count; i++) {
        const CachedSurface *surface = &snapshot->cached_surfaces.items[i];
        if (shows(pose, surface->node)) {
            add_cached_surface(finder, pose, surface, &boxes[surface->node]);
        }
    }
    for (size_t i = 0; i < snapshot->point_cloud_count; i++) {
        const PointCloud *cloud = &snapshot->point_clouds[i];
        if (shows(pose, cloud->node) && !cloud->is_drawn_as_surface) {
            add_point_cloud(finder, snapshot, cloud, &boxes[cloud->node]);
        }
    }
}

void picture_boxes_find(const Snapshot *snapshot, const CameraView *view, PictureBox *boxes)
{
    const Parts *parts = &snapshot->pose->parts;
    const BoxFinder finder = finder_for(view);
    for (size_t i = 0; i < parts->nodes.count; i++) {
        boxes[i] = NO_BOX;
    }
    add_geometry(&finder, snapshot, boxes);
    for (size_t i = 0; i < parts->nodes.count; i++) {
        PictureBox *whole = &boxes[parts->nodes.items[i].object];
        *whole = box_union(*whole, boxes[i]);
    }
    for (size_t i = 0; i < parts->nodes.count; i++) {
        PictureBox box = {fmaxf(boxes[i].left, 0), fmaxf(boxes[i].top, 0),
                          fminf(boxes[i].right, view->resolution.x),
                          fminf(boxes[i].bottom, view->resolution.y)};
        boxes[i] = box.left < box.right && box.top < box.bottom ? box : (PictureBox){0};
    }
}
