/* Camera rays, and the probes through the centres of pixels. */
#include "render/camera/kernels/camera.h"

#include "math/lanes_elementary.h"
#include "render/geometry/kernels/surface_point.h"
#include "render/integrator/batch.h"
#include "render/integrator/kernels/visibility.h"

typedef struct {
    Axes axes;
    Float3 origin;
    Float2 half_size;
    Float2 center;
    Float lens_radius;
    Float focus_distance;
} ViewLanes;

static Float4 blend_motion_steps(const Rows *rows, size_t offset, Float share)
{
    return lerp4(load4(rows, offset), load4(rows, offset + sizeof(CameraView)), share);
}

static ViewLanes moving_view(const RenderFrame *frame, Float time)
{
    Float share;
    Rows rows =
        rows_of(frame->views, sizeof(CameraView), motion_step_before(time, frame->view_count, &share));
    Float4 picture = blend_motion_steps(&rows, offsetof(CameraView, half_size), share);
    Float4 lens = blend_motion_steps(&rows, offsetof(CameraView, center), share);
    return (ViewLanes){{blend_motion_steps(&rows, offsetof(CameraView, world_from_camera.x), share).xyz,
                        blend_motion_steps(&rows, offsetof(CameraView, world_from_camera.y), share).xyz,
                        blend_motion_steps(&rows, offsetof(CameraView, world_from_camera.z), share).xyz},
                       blend_motion_steps(&rows, offsetof(CameraView, world_from_camera.origin), share).xyz,
                       {picture.xyz.x, picture.xyz.y},
                       {lens.xyz.x, lens.xyz.y},
                       lens.xyz.z,
                       lens.w};
}

LANE_INLINE Rays rays_through(const ViewLanes *view, CameraType type, Float2 screen, Float2 lens, Float time)
{
    Float3 aim = {view->center.x + screen.x * view->half_size.x,
                  view->center.y + screen.y * view->half_size.y, splat(-1)};
    Float3 start = {lens.x * view->lens_radius, lens.y * view->lens_radius, splat(0)};
    if (type == CAMERA_ORTHOGRAPHIC) {
        Float2 seen = {aim.x, aim.y};
        aim = add_scaled(splat3(vec3(0, 0, -1)), start, -1 / view->focus_distance);
        start = (Float3){seen.x + start.x, seen.y + start.y, splat(0)};
    } else if (type == CAMERA_EQUIRECTANGULAR) {
        Float2 around = on_circle(aim.x);
        Float2 up = on_circle(aim.y);
        aim = (Float3){up.x * around.y, up.y, -up.x * around.x};
    } else {
        aim = add_scaled(aim, start, -1 / view->focus_distance);
    }
    return (Rays){.origin = add(view->origin, from_axes(&view->axes, start)),
                  .direction = normalize(from_axes(&view->axes, aim)),
                  .far = splat(FAR_AWAY),
                  .time = time};
}

/* Each sector of the disc is flattened on to a side of the polygon, which keeps the density even. */
static Float2 on_polygon(const CameraView *view, Float2 on_disc)
{
    float blades = (float)view->blades;
    Float place = angle_of(on_disc.y, on_disc.x) * (blades / (2 * PI_F));
    Float side = round_down(place);
    Float2 from = on_circle(side / blades + view->blade_turns);
    Float2 to = on_circle((side + 1) / blades + view->blade_turns);
    Float radius = square_root(square(on_disc.x) + square(on_disc.y));
    return (Float2){radius * lerp(from.x, to.x, place - side), radius * lerp(from.y, to.y, place - side)};
}

Float camera_ray_length(const RenderFrame *frame, Float3 direction, float depth)
{
    const float LEAST_COSINE = 1e-4f;
    const CameraView *view = &frame->views[frame->view_count / 2];
    if (view->type == CAMERA_EQUIRECTANGULAR) {
        return splat(depth);
    }
    return depth / at_least(-dot(direction, splat3(view->world_from_camera.z)), LEAST_COSINE);
}

static Rays unclipped_rays(const RenderFrame *frame, Float2 pixel, Float2 lens, Float time)
{
    const CameraView *first = &frame->views[0];
    Float2 screen = {pixel.x * (2 / first->resolution.x) - 1, 1 - pixel.y * (2 / first->resolution.y)};
    if (frame->view_count > 1) {
        ViewLanes view = moving_view(frame, time);
        return rays_through(&view, first->type, screen, lens, time);
    }
    ViewLanes view = {splat_axes(&first->world_from_camera),
                      splat3(first->world_from_camera.origin),
                      {splat(first->half_size.x), splat(first->half_size.y)},
                      {splat(first->center.x), splat(first->center.y)},
                      splat(first->lens_radius),
                      splat(first->focus_distance)};
    return rays_through(&view, first->type, screen, lens, time);
}

Rays camera_rays(const RenderFrame *frame, Float2 pixel, Float2 lens, Float time)
{
    const CameraView *view = &frame->views[frame->view_count / 2];
    if (view->lens_radius > 0) {
        lens = view->blades > 0 ? on_polygon(view, lens) : lens;
        lens.x *= view->aperture_width;
    }
    Rays rays = unclipped_rays(frame, pixel, lens, time);
    if (view->clip_start > 0) {
        rays.near = camera_ray_length(frame, rays.direction, view->clip_start);
    }
    rays.far = camera_ray_end(frame, rays.direction);
    return rays;
}

void KERNEL(probe_tile)(const RenderFrame *frame, int tile_x, int tile_y, PixelProbe probes[TILE_PIXELS])
{
    Float half = splat(0.5f);
    for (int first = 0; first < TILE_PIXELS; first += LANES) {
        Int place = lane_index() + first;
        Float2 pixel = {to_float(place % TILE_SIDE + tile_x) + half,
                        to_float(place / TILE_SIDE + tile_y) + half};
        Rays rays = camera_rays(frame, pixel, (Float2){0}, half);
        Hits hits = first_stop(frame, &rays, half, first_lanes(LANES), RAY_CAMERA);
        Mask is_hit = less_int(splat_int(NONE), hits.shape);
        Float3 position = rays.direction;
        Float2 barycentric = {0};
        Float2 uv = {0};
        if (any(is_hit)) {
            SurfacePoint point;
            surface_point_fetch(&point, frame->geometry, hits.shape, hits.primitive, half, is_hit);
            surface_point_intersect(&point, &rays);
            position = choose3(is_hit, point.position, position);
            barycentric = point.barycentric;
            uv = point.uv;
        }
        for (int lane = 0; lane < LANES; lane++) {
            probes[first + lane] = (PixelProbe){hits.shape[lane],
                                                hits.primitive[lane],
                                                {barycentric.x[lane], barycentric.y[lane]},
                                                lane_of(position, lane),
                                                {uv.x[lane], uv.y[lane]}};
        }
    }
}
