/* The depth, object, position, UV and motion passes. */
#include "render/film/probe_passes.h"

#include "animate/cached_surfaces.h"
#include "render/geometry/fur_coat.h"

static Vec3 point_on_surface(const Surface *surface, const PixelProbe *probe)
{
    const uint32_t *corners = &surface->mesh->triangles[3 * (size_t)probe->primitive];
    Vec3 point = vec3_scale(surface->positions[corners[0]], 1 - probe->barycentric.x - probe->barycentric.y);
    point = vec3_add_scaled(point, surface->positions[corners[1]], probe->barycentric.x);
    point = vec3_add_scaled(point, surface->positions[corners[2]], probe->barycentric.y);
    return affine_point(&surface->world_from_object, point);
}

/* Zero on any other cached mesh. */
static Vec3 liquid_velocity(const Snapshot *snapshot, const RenderObject *object, const PixelProbe *probe)
{
    for (size_t i = 0; i < snapshot->cached_surfaces.count; i++) {
        const CacheData *data = snapshot->cached_surfaces.items[i].mesh;
        if (data->velocities && &data->mesh == object->mesh) {
            return point_on_surface(&(Surface){.mesh = object->mesh,
                                               .positions = data->velocities,
                                               .world_from_object = AFFINE_IDENTITY},
                                    probe);
        }
    }
    return vec3(0, 0, 0);
}

/* Where the probed point is now and a frame later. A particle or a liquid is taken to fly straight on, a
 * cached mesh to move only with its object, and a strand of fur as its root does. */
static void follow(const RenderFrame *frame, const PixelProbe *probe, const CameraView views[2],
                   Vec3 places[2])
{
    const Snapshot *snapshot = frame->snapshot;
    if (probe->object == NONE) {
        places[0] = vec3_add(views[0].world_from_camera.origin, probe->position);
        places[1] = vec3_add(views[1].world_from_camera.origin, probe->position);
        return;
    }
    const RenderObject *object = &frame->geometry->objects.items[probe->object];
    if (object->coat) {
        const FurRoot *root = fur_coat_root(object->coat, (size_t)probe->primitive);
        const PixelProbe under = {object->skin, (int32_t)root->triangle, root->barycentric, probe->position,
                                  probe->uv};
        follow(frame, &under, views, places);
        places[1] = vec3_add(probe->position, vec3_sub(places[1], places[0]));
        places[0] = probe->position;
    } else if (object->point_cloud) {
        Vec3 velocity =
            object->point_cloud->velocities[render_object_particle(object, (size_t)probe->primitive)];
        places[0] = probe->position;
        places[1] =
            vec3_add_scaled(places[0], velocity, (float)(1 / snapshot->pose->parts.settings.frames.fps));
    } else if ((size_t)probe->object >= snapshot->pose->surface_count) {
        const Affine now = world_from_cache(snapshot->pose, object->node);
        const Affine later = world_from_cache(snapshot->next, object->node);
        const Affine cache_from_world = affine_inverse(&now);
        Vec3 in_cache = affine_point(&cache_from_world, probe->position);
        places[0] = affine_point(&now, in_cache);
        places[1] = vec3_add_scaled(affine_point(&later, in_cache), liquid_velocity(snapshot, object, probe),
                                    (float)(1 / snapshot->pose->parts.settings.frames.fps));
    } else {
        places[0] = point_on_surface(&snapshot->pose->surfaces[probe->object], probe);
        places[1] = point_on_surface(&snapshot->next->surfaces[probe->object], probe);
    }
}

static const CameraView *view_at_frame(const RenderFrame *frame)
{
    return &frame->views[frame->view_count > 1 ? frame->snapshot->frame_step : 0];
}

static Vec2 motion_of(const RenderFrame *frame, const PixelProbe *probe)
{
    const CameraView views[2] = {*view_at_frame(frame), frame->next_view};
    Vec3 places[2];
    Vec2 now;
    Vec2 later;
    follow(frame, probe, views, places);
    if (!view_project(&views[0], places[0], &now) || !view_project(&views[1], places[1], &later)) {
        return (Vec2){0, 0};
    }
    return (Vec2){later.x - now.x, later.y - now.y};
}

static float depth_of(const CameraView *view, Vec3 point)
{
    Vec3 back = vec3_sub(view->world_from_camera.origin, point);
    return view->type == CAMERA_EQUIRECTANGULAR ? vec3_length(back)
                                                : vec3_dot(back, view->world_from_camera.z);
}

void probe_write_passes(const RenderFrame *frame, const PixelProbe *probe, Film *film, size_t at)
{
    if (film->depth) {
        film->depth[at] = probe->object == NONE ? INFINITY : depth_of(view_at_frame(frame), probe->position);
    }
    if (film->object) {
        film->object[at] = probe->object == NONE ? NONE : frame->geometry->objects.items[probe->object].node;
    }
    if (film->position && probe->object != NONE) {
        film->position[at] = probe->position;
    }
    if (film->uv && probe->object != NONE) {
        film->uv[at] = probe->uv;
    }
    if (film->motion && frame->snapshot->next) {
        film->motion[at] = motion_of(frame, probe);
    }
}
