/* Runs a format's reader, and works out what no format stores: bones' tails and the default clips. */
#include "load/asset/import.h"
#include "load/asset/stick_figure.h"

typedef struct {
    Vec3 sum;
    Vec3 farthest;
    float count;
} ChildPositions;

/* Towards the middle of the children; where they cancel out, as two legs and a spine can, to the farthest. */
static Vec3 tail_towards(const ChildPositions *children)
{
    const float least_share = 0.25f;
    Vec3 middle = vec3_scale(children->sum, 1 / children->count);
    return vec3_length(middle) > least_share * vec3_length(children->farthest) ? middle : children->farthest;
}

/* A last bone goes on as its parent came, and as far. */
static Vec3 tail_onwards(const Asset *asset, const AssetNode *node)
{
    const AssetNode *parent = node->parent == NONE ? NULL : &asset->nodes.items[node->parent];
    Vec3 step = node->rest.translation;
    if (!parent || !parent->is_bone) {
        step = vec3(0, 0, 0);
    } else if (vec3_length(step) == 0) {
        step = parent->tail;
    }
    Affine parent_from_node = affine_from_trs(node->rest);
    Affine node_from_parent = affine_inverse(&parent_from_node);
    Vec3 tail = affine_vector(&node_from_parent, step);
    return vec3_length(tail) > 0 && vec3_is_finite(tail) ? tail : vec3(0, 1, 0);
}

static bool find_tails(Import *import)
{
    Asset *asset = import->asset;
    ChildPositions *children = IMPORT_SCRATCH(import, ChildPositions, asset->nodes.count);
    if (!children) {
        return false;
    }
    for (size_t i = asset->nodes.count; i-- > 0;) {
        const AssetNode *node = &asset->nodes.items[i];
        Vec3 place = node->rest.translation;
        if (vec3_length(place) == 0 && children[i].count > 0) {
            Affine parent_from_node = affine_from_trs(node->rest);
            place = affine_point(&parent_from_node, tail_towards(&children[i]));
        }
        if (node->is_bone && node->parent != NONE && vec3_length(place) > 0) {
            ChildPositions *family = &children[node->parent];
            family->sum = vec3_add(family->sum, place);
            family->farthest = vec3_length(place) > vec3_length(family->farthest) ? place : family->farthest;
            family->count++;
        }
    }
    for (size_t i = 0; i < asset->nodes.count; i++) {
        AssetNode *node = &asset->nodes.items[i];
        if (node->is_bone && !node->has_tail) {
            node->tail = children[i].count > 0 ? tail_towards(&children[i]) : tail_onwards(asset, node);
        }
    }
    return true;
}

static bool choose_default_actions(Import *import)
{
    Asset *asset = import->asset;
    bool *plays = import_new(import, &import->reader->scratch, (size_t)asset->actions.count, sizeof *plays);
    NameMap animators = {0};
    for (int32_t i = 0; i < asset->actions.count && plays && !import->failed; i++) {
        const Action *action = &import->scene->actions.items[asset->actions.first + i];
        plays[i] = true;
        for (uint32_t j = 0; j < action->channel_count; j++) {
            const Target *target = &action->channels[j].target;
            asset->animates_materials |= target->kind == PART_MATERIAL || target->kind == PART_TEXTURE;
            const char *key =
                arena_format(&import->scratch, "%d %d %u", target->kind, target->index, target->offset);
            int32_t animator = key ? name_map_get(&animators, key) : NONE;
            plays[i] = plays[i] && (animator == NONE || animator == i);
            if (!key || (animator == NONE && !name_map_put(&animators, key, i))) {
                (void)import_fail_memory(import);
                break;
            }
        }
    }
    name_map_free(&animators);
    asset->plays_by_default = plays;
    return !import->failed;
}

static bool check_transforms(Import *import)
{
    for (size_t i = 0; i < import->asset->nodes.count; i++) {
        const AssetNode *node = &import->asset->nodes.items[i];
        if (!vec3_is_finite(node->rest.translation) || !vec3_is_finite(node->rest.scale) ||
            !isfinite(quat_dot(node->rest.rotation, node->rest.rotation))) {
            return import_fail(import, "the transform of \"%s\" is not finite", node->name);
        }
    }
    return true;
}

static Span span_since(int32_t first, size_t end)
{
    return (Span){first, (int32_t)end - first};
}

static bool complete(Import *import)
{
    Asset *asset = import->asset;
    const Scene *scene = import->scene;
    asset->actions = span_since(asset->actions.first, scene->actions.count);
    if (!check_transforms(import) || !find_tails(import) || !choose_default_actions(import)) {
        return false;
    }
    if (import->loose_count > 0) {
        import_warn(import, "its points and lines are skipped, since they have no surface to render");
    }
    bool has_meshes = scene->meshes.count > (size_t)asset->meshes.first;
    if (!has_meshes && import->options.figure && !figure_add(import)) {
        return false;
    }
    asset->meshes = span_since(asset->meshes.first, scene->meshes.count);
    asset->materials = span_since(asset->materials.first, scene->parts.materials.count);
    asset->textures = span_since(asset->textures.first, scene->parts.textures.count);
    asset->dressed_meshes = import_new(import, &import->reader->scratch, 1, sizeof(NameMap));
    return !import->failed;
}

bool import_run(Import *import, AssetReader *read)
{
    const Scene *scene = import->scene;
    *import->asset = (Asset){.path = import->file->path,
                             .meshes.first = (int32_t)scene->meshes.count,
                             .materials.first = (int32_t)scene->parts.materials.count,
                             .textures.first = (int32_t)scene->parts.textures.count,
                             .actions.first = (int32_t)scene->actions.count};
    import->allowance = IMPORT_MOST_BASE_BYTES + import->file->size * IMPORT_MOST_BYTES_PER_BYTE;
    bool ok = import->file->size > 0 ? read(import) && !import->failed && complete(import)
                                     : import_fail(import, "the file is empty");
    name_map_free(&import->files_read);
    name_map_free(&import->node_names);
    name_map_free(&import->action_names);
    name_map_free(&import->material_names);
    arena_free(&import->scratch);
    return ok;
}
