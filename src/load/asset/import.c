/* What the reader of every format uses to fill in an Asset. */
#include "load/asset/import.h"

#include <string.h>

#include "base/path.h"
#include "scene/limits.h"

tw_error *import_first_error(Import *import)
{
    bool is_first = !import->failed;
    import->failed = true;
    return is_first ? &import->error : NULL;
}

bool import_fail_from(Import *import, const tw_error *cause)
{
    Location where = {cause->file[0] ? cause->file : import->file->path, cause->line, cause->column};
    error_set(import_first_error(import), cause->status, where, "%s", cause->message);
    return false;
}

bool import_charge(Import *import, size_t count, size_t size)
{
    size_t total = 0;
    if (__builtin_mul_overflow(count, size, &total) || total > import->allowance) {
        return import_fail(
            import,
            "it claims more data than a file of its size can hold; the limit is %d MB of memory "
            "and %d bytes for each byte read",
            IMPORT_MOST_BASE_BYTES >> 20, IMPORT_MOST_BYTES_PER_BYTE);
    }
    import->allowance -= total;
    return true;
}

void *import_new(Import *import, Arena *arena, size_t count, size_t size)
{
    if (import->failed || !import_charge(import, count, size)) {
        return NULL;
    }
    void *block = arena_new(arena, count, size);
    if (!block) {
        (void)import_fail_memory(import);
    }
    return block;
}

int32_t *import_new_indices(Import *import, size_t count)
{
    int32_t *indices = IMPORT_SCRATCH(import, int32_t, count);
    for (size_t i = 0; indices && i < count; i++) {
        indices[i] = NONE;
    }
    return indices;
}

const LoadedFile *import_read_file(Import *import, const char *name, tw_error *error)
{
    const LoadedFile *file = files_read(import->reader, import->file->path, name, FIND_STALE, error);
    if (!file || name_map_get(&import->files_read, file->path) != NONE) {
        return file;
    }
    import->allowance += file->size * IMPORT_MOST_BYTES_PER_BYTE;
    return name_map_put(&import->files_read, file->path, file->index) || fail_memory(error) ? file : NULL;
}

/* The map holds the last number given after each name, so that many repeats cost no more than a few. */
const char *import_unique_name(Import *import, NameMap *taken, const char *wanted, const char *kind,
                               size_t number)
{
    size_t length = wanted ? strlen(wanted) : 0;
    if (length > SCENE_MOST_NAME_BYTES) {
        (void)import_fail(import, "the name of %s %zu is longer than the limit of %d bytes", kind, number,
                          SCENE_MOST_NAME_BYTES);
    }
    if (import->failed || !import_charge(import, length, 1)) {
        return NULL;
    }
    Arena *arena = &import->scene->arena;
    const char *base = length > 0 ? arena_text(arena, wanted) : arena_format(arena, "%s_%zu", kind, number);
    const char *name = base;
    int32_t repeats = base ? name_map_get(taken, base) : NONE;
    while (name && name_map_get(taken, name) != NONE) {
        name = arena_format(arena, "%s.%03d", base, ++repeats);
    }
    if (!name || !name_map_put(taken, name, 0) || (name != base && !name_map_put(taken, base, repeats))) {
        (void)import_fail_memory(import);
        return NULL;
    }
    return name;
}

static int32_t out_of_memory(Import *import)
{
    (void)import_fail_memory(import);
    return NONE;
}

int32_t import_add_node(Import *import, const char *name, size_t number, int32_t parent)
{
    AssetNode node = {.name = import_unique_name(import, &import->node_names, name, "node", number),
                      .parent = parent,
                      .rest = {.rotation = QUAT_IDENTITY, .scale = {1, 1, 1}},
                      .mesh = NONE,
                      .skin = NONE,
                      .light = NONE,
                      .camera = NONE};
    if (import->failed || !import_charge(import, 1, sizeof(AssetNode) + sizeof(Node))) {
        return NONE;
    }
    Asset *asset = import->asset;
    return ARRAY_PUSH(&asset->nodes, node) ? (int32_t)asset->nodes.count - 1 : out_of_memory(import);
}

int32_t import_add_material(Import *import, const Material *material, size_t number)
{
    Asset *asset = import->asset;
    const char *name =
        import_unique_name(import, &import->material_names, material->name, "material", number);
    if (import->failed) {
        return NONE;
    }
    const char *full_name = arena_format(&import->scene->arena, "%s/%s", path_name(asset->path), name);
    int32_t index = full_name ? reader_add_material(import->reader, full_name, NULL) : NONE;
    if (index == NONE ||
        !name_map_put(&asset->materials_by_name, name, (int32_t)asset->material_names.count) ||
        !ARRAY_PUSH(&asset->material_names, name)) {
        return out_of_memory(import);
    }
    Material *added = &import->scene->parts.materials.items[index];
    full_name = added->name;
    *added = *material;
    added->name = full_name;
    return index;
}

int32_t import_add_texture(Import *import, const Texture *texture)
{
    int32_t index = reader_add_part(import->reader, PART_TEXTURE, NULL);
    if (index == NONE) {
        return out_of_memory(import);
    }
    import->scene->parts.textures.items[index] = *texture;
    return index;
}

Vec3 import_axis(int axis)
{
    return vec3(axis == 0 ? 1 : 0, axis == 1 ? 1 : 0, axis == 2 ? 1 : 0);
}

static Quat turn_up(UpAxis up)
{
    const float half = 0.70710678f;
    return up == UP_Z ? (Quat){-half, 0, 0, half} : up == UP_X ? (Quat){0, 0, half, half} : QUAT_IDENTITY;
}

int32_t import_add_axes(Import *import, Quat ours_from_file, float unit)
{
    const ImportOptions *options = &import->options;
    Quat turn = options->up == UP_FROM_FILE ? ours_from_file : turn_up(options->up);
    float scale = options->scale > 0 ? options->scale : unit;
    if (scale == 1 && turn.x == 0 && turn.y == 0 && turn.z == 0) {
        return NONE;
    }
    int32_t node = import_add_node(import, "file_axes", 0, NONE);
    if (node != NONE) {
        import->asset->nodes.items[node].rest = (Trs){.rotation = turn, .scale = { scale, scale, scale }};
    }
    return node;
}

bool import_add_light(Import *import, int32_t node, const Light *light)
{
    Asset *asset = import->asset;
    if (!import->options.lights) {
        return true;
    }
    asset->nodes.items[node].light = (int32_t)asset->lights.count;
    return ARRAY_PUSH(&asset->lights, *light) || import_fail_memory(import);
}

bool import_add_camera(Import *import, int32_t node, const Camera *camera)
{
    Asset *asset = import->asset;
    if (!import->options.cameras) {
        return true;
    }
    asset->nodes.items[node].camera = (int32_t)asset->cameras.count;
    return ARRAY_PUSH(&asset->cameras, *camera) || import_fail_memory(import);
}

bool import_attach_mesh(Import *import, int32_t node, int32_t mesh)
{
    Asset *asset = import->asset;
    uint32_t count = import->scene->meshes.items[mesh].shape_count;
    if (!import_charge(import, count, sizeof(float) + sizeof(ShapeWeight) + sizeof(const Json *))) {
        return false;
    }
    asset->nodes.items[node].mesh = mesh;
    asset->nodes.items[node].shape_weights = (Span){(int32_t)asset->shape_weights.count, (int32_t)count};
    for (uint32_t i = 0; i < count; i++) {
        if (!ARRAY_PUSH(&asset->shape_weights, 0.0f)) {
            return import_fail_memory(import);
        }
    }
    return true;
}

int32_t import_add_skin(Import *import, const Skin *skin)
{
    Asset *asset = import->asset;
    for (uint32_t i = 0; i < skin->joint_count; i++) {
        asset->nodes.items[skin->joints[i]].is_bone = true;
    }
    return ARRAY_PUSH(&asset->skins, *skin) ? (int32_t)asset->skins.count - 1 : out_of_memory(import);
}

bool import_add_action(Import *import, const char *name, size_t number, const ChannelList *channels)
{
    Action action = {.name = import_unique_name(import, &import->action_names, name, "clip", number),
                     .channel_count = (uint32_t)channels->count};
    Channel *kept = IMPORT_KEPT(import, Channel, channels->count);
    if (!kept) {
        return false;
    }
    for (size_t i = 0; i < channels->count; i++) {
        kept[i] = channels->items[i];
        action.duration = fmax(action.duration, kept[i].curve.times[kept[i].curve.key_count - 1]);
    }
    action.channels = kept;
    return ARRAY_PUSH(&import->scene->actions, action) || import_fail_memory(import);
}

Channel import_node_channel(int32_t node, TransformPart part)
{
    static const uint32_t offsets[] = {offsetof(Node, translation), offsetof(Node, rotation),
                                       offsetof(Node, scale)};
    bool is_rotation = part == NODE_ROTATION;
    return (Channel){.target = {.kind = PART_NODE,
                                .index = node,
                                .offset = offsets[part],
                                .type = is_rotation ? TARGET_QUATERNION : TARGET_FLOATS},
                     .curve = {.width = is_rotation ? 4 : 3, .interpolation = INTERPOLATION_LINEAR}};
}
