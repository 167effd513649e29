/* Triangles, spheres and instances under one of Embree's hierarchies. */
#include "trace/shape_set.h"

#include "trace/embree.h"

static Bounds widened(Bounds bounds)
{
    const float SLACK = 1e-5f;
    if (bounds_is_empty(bounds)) {
        return bounds;
    }
    Vec3 margin = vec3_scale(vec3_max(bounds.high, vec3_scale(bounds.low, -1)), SLACK);
    return (Bounds){vec3_sub(bounds.low, margin), vec3_add(bounds.high, margin)};
}

Bounds shape_bounds(const TraceShape *shape)
{
    Bounds bounds = bounds_empty();
    for (int motion_step = 0; shape->kind == SHAPE_INSTANCE && motion_step < shape->motion_step_count;
         motion_step++) {
        bounds = bounds_join(
            bounds, affine_bounds(&shape->world_from_prototype[motion_step], shape->prototype->bounds));
    }
    for (size_t i = 0; i < shape->point_count * (size_t)shape->motion_step_count; i++) {
        const float *point = (const float *)((const char *)shape->points + i * shape->point_size);
        float radius = shape->kind == SHAPE_SPHERES ? point[3] : 0;
        bounds = bounds_with(bounds, vec3(point[0] - radius, point[1] - radius, point[2] - radius));
        bounds = bounds_with(bounds, vec3(point[0] + radius, point[1] + radius, point[2] + radius));
    }
    return widened(bounds);
}

TraceDevice *trace_device_open(Isa isa, bool is_strict, int threads, tw_error *error)
{
    return embree_open(isa, is_strict, threads, error);
}

void trace_device_close(TraceDevice *device)
{
    if (device) {
        rtcReleaseDevice(device);
    }
}

/* Always a fresh build of medium quality: a refitted hierarchy would depend on earlier frames, and one of
 * high quality on the thread count, and either could change which of two coincident triangles a ray names. */
void shape_set_begin(ShapeSet *set, TraceDevice *device)
{
    *set = (ShapeSet){.scene = rtcNewScene(device), .bounds = bounds_empty()};
    if (set->scene) {
        rtcSetSceneFlags(set->scene, RTC_SCENE_FLAG_ROBUST);
    }
}

static void describe_motion_step(RTCGeometry geometry, const TraceShape *shape, unsigned motion_step)
{
    if (shape->kind == SHAPE_INSTANCE) {
        rtcSetGeometryTransform(geometry, motion_step, RTC_FORMAT_FLOAT3X4_COLUMN_MAJOR,
                                &shape->world_from_prototype[motion_step]);
        return;
    }
    const char *points = (const char *)shape->points + motion_step * shape->point_count * shape->point_size;
    rtcSetSharedGeometryBuffer(geometry, RTC_BUFFER_TYPE_VERTEX, motion_step,
                               shape->kind == SHAPE_SPHERES ? RTC_FORMAT_FLOAT4 : RTC_FORMAT_FLOAT3, points,
                               0, shape->point_size, shape->point_count);
}

void shape_set_add(ShapeSet *set, TraceDevice *device, const TraceShape *shape)
{
    static const enum RTCGeometryType TYPES[] = {[SHAPE_TRIANGLES] = RTC_GEOMETRY_TYPE_TRIANGLE,
                                                 [SHAPE_SPHERES] = RTC_GEOMETRY_TYPE_SPHERE_POINT,
                                                 [SHAPE_INSTANCE] = RTC_GEOMETRY_TYPE_INSTANCE};
    RTCGeometry geometry = set->scene ? rtcNewGeometry(device, TYPES[shape->kind]) : NULL;
    if (!geometry) {
        return;
    }
    rtcSetGeometryMask(geometry, shape->seen_by);
    rtcSetGeometryTimeStepCount(geometry, (unsigned)shape->motion_step_count);
    if (shape->kind == SHAPE_INSTANCE) {
        rtcSetGeometryInstancedScene(geometry, shape->prototype->scene);
    } else if (shape->kind == SHAPE_TRIANGLES) {
        rtcSetSharedGeometryBuffer(geometry, RTC_BUFFER_TYPE_INDEX, 0, RTC_FORMAT_UINT3, shape->triangles, 0,
                                   3 * sizeof(uint32_t), shape->triangle_count);
    }
    for (int motion_step = 0; motion_step < shape->motion_step_count; motion_step++) {
        describe_motion_step(geometry, shape, (unsigned)motion_step);
    }
    rtcCommitGeometry(geometry);
    rtcAttachGeometryByID(set->scene, geometry, (unsigned)shape->id);
    rtcReleaseGeometry(geometry);
}

bool shape_set_finish(ShapeSet *set, TraceDevice *device, tw_error *error)
{
    if (!embree_check(device, error)) {
        return false;
    }
    rtcCommitScene(set->scene);
    if (!embree_check(device, error)) {
        return false;
    }
    struct RTCBounds box;
    rtcGetSceneBounds(set->scene, &box);
    set->bounds =
        widened((Bounds){{box.lower_x, box.lower_y, box.lower_z}, {box.upper_x, box.upper_y, box.upper_z}});
    return true;
}

void shape_set_free(ShapeSet *set)
{
    if (set->scene) {
        rtcReleaseScene(set->scene);
    }
    *set = (ShapeSet){0};
}
