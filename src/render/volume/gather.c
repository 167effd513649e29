/* Meshes, emitters, grids and the world each become a RenderVolume. */
#include "render/volume/gather.h"

#include "base/integer.h"
#include "math/random.h"
#include "render/volume/grid_fields.h"
#include "render/volume/majorants.h"
#include "render/volume/puffs.h"
#include "render/volume/volume_material.h"

enum {
    MOST_VOLUME_CELLS = 1 << 18,
    MOST_FRAME_CELLS = 1 << 21
};

/* A world's volume that varies ends so many sizes of the scene away, since its rays take steps all the way.
 */
#define VARYING_WORLD_REACH 8.0f

typedef struct {
    RenderVolume volume;
    Bounds box; /* for majorants_build() */
} GatheredVolume;

typedef struct {
    RenderFrame *frame;
    RenderCache *cache;
    const ShaderCompiler *compiler;
    const Pose *pose;
    const VolumeMaterial **materials; /* for each material, once it is compiled */
    ARRAY(GatheredVolume) found;
} VolumeGatherer;

static const char *const NO_FIELDS[FIELD_ROLES] = {0};

static const Material *material_at(const VolumeGatherer *gatherer, int32_t index)
{
    return &gatherer->pose->parts.materials.items[index];
}

/* NULL after an error. */
static const VolumeMaterial *compiled(const VolumeGatherer *gatherer, int32_t index)
{
    const Material *material = material_at(gatherer, index);
    if (!gatherer->materials[index]) {
        const char *owner =
            arena_format(gatherer->compiler->arena, "material \"%s\"", material->name ? material->name : "");
        gatherer->materials[index] =
            volume_material_compile(gatherer->compiler, &material->volume, &material->graph, owner);
    }
    return gatherer->materials[index];
}

static bool add_volume(VolumeGatherer *gatherer, RenderVolume *volume, Bounds box,
                       const char *const *usual_fields)
{
    tw_error *error = gatherer->compiler->error;
    if (gatherer->found.count == VOLUMES_MOST) {
        return fail_in(error, gatherer->pose->scene->path, "frame %g has more volumes than the limit of %d",
                       gatherer->pose->frame, VOLUMES_MOST);
    }
    volume->is_even = volume->field_count == 0 && !volume->material->reads_position;
    return (volume_choose_fields(volume, usual_fields, gatherer->compiler->arena) &&
            ARRAY_PUSH(&gatherer->found, (GatheredVolume){*volume, box})) ||
           fail_memory(error);
}

/* What a volume takes from the object that it belongs to. */
static RenderVolume volume_of_object(const VolumeGatherer *gatherer, const RenderObject *object,
                                     int32_t material)
{
    const Node *node = &gatherer->pose->parts.nodes.items[object->node];
    RenderVolume volume = {.seen_by = object->seen_by,
                           .node = object->node,
                           .material_index = material,
                           .material = compiled(gatherer, material),
                           .scale = 1,
                           .world_from_object = gatherer->pose->world_from_node[object->node],
                           .generated = {{-1, -1, -1}, {1, 1, 1}},
                           .attributes = *object,
                           .random = random_unit(attribute_key(node->name), object->particle)};
    volume.attributes.mesh = NULL;
    return volume;
}

/* A volume with fields ends where they do. Its cells follow the first. */
static bool add_fielded(VolumeGatherer *gatherer, RenderVolume *volume, const char *const *usual_fields)
{
    Bounds box = bounds_empty();
    for (int32_t i = 0; i < volume->field_count; i++) {
        Affine world_from_own = affine_inverse(&volume->fields[i].voxel_from_world);
        Affine first_from_own = affine_multiply(&volume->fields[0].voxel_from_world, &world_from_own);
        Bounds own = {{0, 0, 0}, voxel_grid_extent(volume->fields[i].grid)};
        box = bounds_join(box, i == 0 ? own : affine_bounds(&first_from_own, own));
    }
    Affine world_from_box = affine_inverse(&volume->fields[0].voxel_from_world);
    world_from_box.origin = affine_point(&world_from_box, box.low);
    volume->boundary = boundary_of_box(&world_from_box, bounds_size(box));
    volume->boundary_travels = true;
    return add_volume(gatherer, volume, box, usual_fields);
}

static bool add_puffs(VolumeGatherer *gatherer, const RenderObject *object)
{
    const PuffSource source = {gatherer->frame->snapshot, object->point_cloud, &gatherer->cache->volumes,
                               gatherer->compiler->arena, gatherer->cache->pool};
    RenderVolume volume = volume_of_object(gatherer, object, object->material);
    if (!volume.material ||
        !(puffs_make_fields(&volume, &source) || fail_memory(gatherer->compiler->error))) {
        return false;
    }
    return volume.field_count == 0 || add_fielded(gatherer, &volume, PUFF_FIELD_NAMES);
}

static bool add_grid(VolumeGatherer *gatherer, int32_t node)
{
    const Snapshot *snapshot = gatherer->frame->snapshot;
    const Node *record = &gatherer->pose->parts.nodes.items[node];
    const PointCloud stand_in = {.node = node, .count = 1};
    const RenderObject object =
        render_object_describe(gatherer->pose, &gatherer->frame->material_table, NULL, &stand_in);
    RenderVolume volume = volume_of_object(gatherer, &object, object.material);
    volume.attributes.point_cloud = NULL;
    volume.scale = record->grid.density_scale;
    volume.world_from_object = world_from_cache(gatherer->pose, node);
    volume.generated = (Bounds){{0, 0, 0}, {1, 1, 1}};
    volume.travel =
        vec3_sub(snapshot->motion_steps[snapshot->motion_step_count - 1]->world_from_node[node].origin,
                 snapshot->motion_steps[0]->world_from_node[node].origin);
    const char *usual[FIELD_ROLES];
    return volume.material &&
           grid_make_fields(&volume, gatherer->pose, &gatherer->cache->volumes, usual,
                            gatherer->compiler->error) &&
           (volume.field_count == 0 || add_fielded(gatherer, &volume, usual));
}

static Bounds bounds_of_points(const void *points, size_t stride, size_t count, const Affine *transform)
{
    Bounds bounds = bounds_empty();
    for (size_t i = 0; i < count; i++) {
        bounds =
            bounds_with(bounds, affine_point(transform, *(const Vec3 *)((const char *)points + i * stride)));
    }
    return bounds;
}

/* Returns the box of the mesh as it is posed, in object space. */
static Bounds place_mesh(RenderVolume *volume, const RenderObject *object, const Snapshot *snapshot)
{
    size_t count = object->mesh->vertex_count;
    size_t last = object->flags & OBJECT_MOVING ? (size_t)snapshot->motion_step_count - 1 : 0;
    size_t step = last > 0 ? (size_t)snapshot->frame_step : 0;
    const Affine identity = AFFINE_IDENTITY;
    volume->generated = bounds_of_points(object->mesh->positions, sizeof(Vec3), count, &identity);
    if (object->flags & OBJECT_INSTANCE) {
        volume->world_from_object = object->world_from_object[step];
        volume->travel =
            vec3_sub(object->world_from_object[last].origin, object->world_from_object[0].origin);
        return bounds_of_points(object->vertices, sizeof(Vertex), count, &identity);
    }
    volume->world_from_object = object->placement ? *object->placement : identity;
    volume->travel = vec3_sub(
        bounds_center(bounds_of_points(object->vertices + last * count, sizeof(Vertex), count, &identity)),
        bounds_center(bounds_of_points(object->vertices, sizeof(Vertex), count, &identity)));
    Affine object_from_world = affine_inverse(&volume->world_from_object);
    return bounds_of_points(object->vertices + step * count, sizeof(Vertex), count, &object_from_world);
}

static bool add_mesh(VolumeGatherer *gatherer, size_t index, int32_t material, bool is_whole)
{
    const RenderObject *object = &gatherer->cache->geometry.objects.items[index];
    const BoundaryBuilder builder = {&gatherer->cache->geometry, &gatherer->cache->volumes,
                                     gatherer->compiler->arena, gatherer->compiler->error};
    RenderVolume volume = volume_of_object(gatherer, object, material);
    if (!volume.material ||
        !boundary_of_mesh(&volume.boundary, &builder, index, is_whole ? NONE : material)) {
        return false;
    }
    Bounds box = place_mesh(&volume, object, gatherer->frame->snapshot);
    return !(volume.boundary.size > 0) || add_volume(gatherer, &volume, box, NO_FIELDS);
}

static bool has_no_surface(const VolumeGatherer *gatherer, int32_t material)
{
    const PackedMaterial *packed = &gatherer->frame->material_table.materials[material];
    if (packed->features & MATERIAL_CLOSURES) {
        const MaterialProgram *passing =
            gatherer->frame->graphs.materials[material].programs[PURPOSE_TRANSPARENCY];
        const ClosureRecord *only =
            passing && passing->program.closure_count == 1 && passing->program.step_count == 0
                ? &passing->closures[0].record
                : NULL;
        return only && (only->alpha <= 0 ||
                        ((only->kind & CLOSURE_KIND_BITS) == CLOSURE_TRANSPARENT &&
                         vec3_distance(vec3_scale(only->color, only->weight), vec3(1, 1, 1)) == 0));
    }
    return packed->alpha == 0 && packed->alpha_cutoff != 0 &&
           !(packed->features & MATERIAL_TRANSPARENCY_GRAPH);
}

/* The triangles of each material hold a volume of their own if they close. Otherwise the first material that
 * has one fills the whole mesh. `met` holds, for each material, one more than the last object that had it. */
static bool add_object(VolumeGatherer *gatherer, size_t index, size_t *met)
{
    RenderObject *object = &gatherer->cache->geometry.objects.items[index];
    if (object->flags & OBJECT_SPHERES && material_at(gatherer, object->material)->volume.is_set) {
        bool ok = add_puffs(gatherer, object);
        object->seen_by = 0;
        return ok;
    }
    bool ok = true;
    bool is_filled = false;
    bool has_surface = false;
    size_t count = !object->mesh || object->flags & OBJECT_CURVES ? 0
                   : object->materials                            ? object->mesh->triangle_count
                                                                  : 1;
    for (size_t i = 0; ok && i < count; i++) {
        int32_t material = render_object_material(object, i);
        if (met[material] == index + 1) {
            continue;
        }
        met[material] = index + 1;
        has_surface |= !has_no_surface(gatherer, material);
        if (material_at(gatherer, material)->volume.is_set) {
            bool is_part = object->materials && boundary_seems_closed(object, material);
            ok = (is_filled && !is_part) || add_mesh(gatherer, index, material, !is_part);
            is_filled = true;
        }
    }
    object->seen_by = is_filled && !has_surface ? 0 : object->seen_by;
    return ok;
}

/* The cells of the world's volume cover the camera and all objects, with a margin. */
static Bounds box_of_scene(const VolumeGatherer *gatherer)
{
    const Geometry *geometry = gatherer->frame->geometry;
    Bounds box = bounds_with(bounds_empty(), gatherer->frame->views[0].world_from_camera.origin);
    for (size_t i = 0; i < geometry->objects.count; i++) {
        if (geometry->objects.items[i].seen_by) {
            TraceShape shape =
                render_object_shape(&geometry->objects.items[i], 0, geometry->motion_step_count);
            box = bounds_join(box, shape_bounds(&shape));
        }
    }
    Vec3 margin = vec3_scale(vec3(1, 1, 1), max_float(vec3_largest(bounds_size(box)) / 4, 1));
    return (Bounds){vec3_sub(box.low, margin), vec3_add(box.high, margin)};
}

static bool add_world(VolumeGatherer *gatherer)
{
    const World *world = &gatherer->pose->parts.settings.world;
    RenderVolume volume = {
        .boundary = boundary_below(world->volume.ceiling),
        .seen_by = RAY_CAMERA | RAY_BOUNCE | RAY_SHADOW,
        .node = NONE,
        .material = volume_material_compile(gatherer->compiler, &world->volume, &world->graph, "the world"),
        .scale = 1,
        .world_from_object = AFFINE_IDENTITY,
        .generated = {{0, 0, 0}, {1, 1, 1}}};
    if (!volume.material) {
        return false;
    }
    Bounds box = volume.material->reads_position ? box_of_scene(gatherer) : bounds_empty();
    if (volume.material->reads_position) {
        Vec3 reach = vec3_scale(vec3(1, 1, 1), VARYING_WORLD_REACH * vec3_largest(bounds_size(box)));
        Bounds *bounds = &volume.boundary.bounds;
        *bounds = (Bounds){vec3_sub(box.low, reach), vec3_min(vec3_add(box.high, reach), bounds->high)};
    }
    if (world->graph.z_up) {
        volume.world_from_object = (Affine){{1, 0, 0}, {0, 0, -1}, {0, 1, 0}, {0, 0, 0}};
        box = (Bounds){{box.low.x, -box.high.z, box.low.y}, {box.high.x, -box.low.z, box.high.y}};
    }
    return add_volume(gatherer, &volume, box, NO_FIELDS);
}

static bool find_all(VolumeGatherer *gatherer)
{
    const Parts *parts = &gatherer->pose->parts;
    const Geometry *geometry = gatherer->frame->geometry;
    size_t *met = ARENA_NEW(gatherer->compiler->arena, size_t, parts->materials.count);
    gatherer->materials =
        ARENA_NEW(gatherer->compiler->arena, const VolumeMaterial *, parts->materials.count);
    bool ok = (met && gatherer->materials) || fail_memory(gatherer->compiler->error);
    for (size_t i = 0; ok && i < geometry->objects.count; i++) {
        ok = !geometry->objects.items[i].seen_by || add_object(gatherer, i, met);
    }
    for (int32_t i = 0; ok && (size_t)i < parts->nodes.count; i++) {
        ok = parts->nodes.items[i].grid.frames.count == 0 || !gatherer->pose->visible[i] ||
             add_grid(gatherer, i);
    }
    return ok && (!parts->settings.world.volume.is_set || add_world(gatherer));
}

static bool finish(const VolumeGatherer *gatherer)
{
    const Snapshot *snapshot = gatherer->frame->snapshot;
    Arena *arena = gatherer->compiler->arena;
    const RenderSettings *settings = gatherer->frame->settings;
    size_t count = gatherer->found.count;
    Volumes *volumes = ARENA_NEW(arena, Volumes, 1);
    if (!volumes) {
        return false;
    }
    *volumes =
        (Volumes){.count = (int32_t)count,
                  .items = ARENA_NEW(arena, RenderVolume, count),
                  .lights = ARENA_NEW(arena, const RenderVolume *, count),
                  .generated_key = attribute_key(".generated"),
                  .frame_time = snapshot->motion_step_count > 1
                                    ? (float)snapshot->frame_step / (float)(snapshot->motion_step_count - 1)
                                    : 0.5f};
    gatherer->frame->volumes = volumes;
    int varying = 0;
    for (size_t i = 0; i < count; i++) {
        varying += !gatherer->found.items[i].volume.is_even;
    }
    bool ok = volumes->items && volumes->lights;
    for (size_t i = 0; ok && i < count; i++) {
        RenderVolume *volume = &volumes->items[i];
        *volume = gatherer->found.items[i].volume;
        ok = volume->is_even ||
             majorants_build(volume, gatherer->frame, gatherer->found.items[i].box,
                             min_int(MOST_VOLUME_CELLS, MOST_FRAME_CELLS / max_int(varying, 1)), arena,
                             gatherer->cache->pool);
        gatherer->frame->tracks_history |=
            volume->material->whole.needs & SHADER_NEEDS_PATH || settings->volume_bounces < settings->bounces;
        volumes->emits |= volume->material->may_emit;
        volumes->lights[volumes->light_count] = volume;
        volumes->light_count += volume->majorants.emission_shares != NULL;
    }
    return ok;
}

static bool may_have_volumes(const Parts *parts)
{
    bool may = parts->settings.world.volume.is_set;
    for (size_t i = 0; i < parts->materials.count; i++) {
        may |= parts->materials.items[i].volume.is_set;
    }
    for (size_t i = 0; i < parts->nodes.count; i++) {
        may |= parts->nodes.items[i].grid.frames.count > 0;
    }
    return may;
}

bool volumes_gather(RenderFrame *frame, RenderCache *cache, const ShaderCompiler *compiler)
{
    VolumeGatherer gatherer = {.frame = frame, .cache = cache, .compiler = compiler, .pose = compiler->pose};
    if (!may_have_volumes(&compiler->pose->parts)) {
        return true;
    }
    bool ok = find_all(&gatherer) &&
              (gatherer.found.count == 0 || finish(&gatherer) || fail_memory(compiler->error));
    free(gatherer.found.items);
    return ok;
}
