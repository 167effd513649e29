/* Describes what is in a scene. */
#include <tweenray/scene.h>

#include "animate/cached_surfaces.h"
#include "animate/evaluate.h"
#include "defaults/action_bounds.h"
#include "info/listing.h"
#include "scene/tables.h"

enum {
    MOST_LINES = 200 /* of a list in text */
};

static const char *node_name(const Scene *scene, int32_t node)
{
    return node == NONE ? NULL : scene->parts.nodes.items[node].name;
}

static const char *type_word(const Table *table, int type)
{
    return table_selector(table, NULL)->words[type];
}

/* What a node's cache shows at the first frame. */
typedef struct {
    size_t vertices;
    size_t triangles; /* of all copies */
    size_t instances;
} CacheSize;

/* One for each node; NULL on failure. */
static CacheSize *measure_caches(const Scene *scene, tw_error *error)
{
    CacheSize *sizes = NEW(CacheSize, scene->parts.nodes.count);
    Pose *pose = sizes || fail_memory(error) ? pose_create(scene, error) : NULL;
    CachedSurfaces surfaces = {0};
    RetainedSet recent = {0};
    bool ok = pose && pose_evaluate(pose, scene->parts.settings.frames.start, POSE_TRANSFORMS, NULL, error) &&
              cached_surfaces_read(&surfaces, pose, &recent, error);
    for (size_t i = 0; ok && i < surfaces.count; i++) {
        const CachedSurface *surface = &surfaces.items[i];
        size_t copies = cached_surface_copies(surface);
        sizes[surface->node].vertices += surface->mesh->mesh.vertex_count;
        sizes[surface->node].triangles += copies * surface->mesh->mesh.triangle_count;
        sizes[surface->node].instances += surface->instances ? copies : 0;
    }
    cached_surfaces_free(&surfaces);
    retained_free(&recent);
    pose_destroy(pose);
    if (!ok) {
        free(sizes);
    }
    return ok ? sizes : NULL;
}

static void add_summary(Listing *listing, const Scene *scene, const CacheSize *caches, Bounds bounds)
{
    const Parts *parts = &scene->parts;
    size_t triangles = 0;
    for (size_t i = 0; i < parts->nodes.count; i++) {
        int32_t mesh = parts->nodes.items[i].mesh;
        triangles += mesh == NONE ? caches[i].triangles : scene->meshes.items[mesh].triangle_count;
    }
    listing_record(listing, "scene");
    listing_text(listing, "file", scene->path);
    listing_number(listing, "triangles", (double)triangles);
    listing_number(listing, "tracks", (double)scene->animation.tracks.count);
    listing_record(listing, "frames");
    listing_number(listing, "start", parts->settings.frames.start);
    listing_number(listing, "end", parts->settings.frames.end);
    listing_number(listing, "fps", parts->settings.frames.fps);
    listing_record(listing, "render");
    listing_number(listing, "width", parts->settings.render.width);
    listing_number(listing, "height", parts->settings.render.height);
    listing_number(listing, "samples", parts->settings.render.samples);
    listing_number(listing, "bounces", parts->settings.render.bounces);
    listing_text(listing, "camera", node_name(scene, parts->settings.render.camera));
    bounds = bounds_is_empty(bounds) ? (Bounds){0} : bounds;
    listing_record(listing, "bounds");
    listing_point(listing, "min", bounds.low);
    listing_point(listing, "max", bounds.high);
    listing_point(listing, "size", bounds_size(bounds));
}

static const char *node_type(const Node *node, bool has_nodes)
{
    const struct {
        int32_t part;
        const char *word;
    } types[] = {{node->mesh, "mesh"},
                 {node->cache.count > 0 ? 0 : NONE, "cache"},
                 {node->light, "light"},
                 {node->camera, "camera"},
                 {node->emitter, "emitter"},
                 {node->force, "force"},
                 {node->grid.frames.count > 0 ? 0 : NONE, "grid"}};
    for (size_t i = 0; i < COUNT_OF(types); i++) {
        if (types[i].part != NONE) {
            return types[i].word;
        }
    }
    return has_nodes ? "group" : "empty";
}

static void add_node(Listing *listing, const Scene *scene, const Node *node, const CacheSize *cache,
                     bool has_nodes)
{
    listing_item(listing, "name", node->name);
    listing_text(listing, "type", node_type(node, has_nodes));
    listing_text(listing, "parent", node_name(scene, node->parent));
    if (node->mesh != NONE) {
        const Mesh *mesh = &scene->meshes.items[node->mesh];
        listing_number(listing, "vertices", mesh->listed_count);
        listing_number(listing, "triangles", mesh->triangle_count);
    }
    if (node->cache.count > 0) {
        listing_number(listing, "vertices", (double)cache->vertices);
        listing_number(listing, "triangles", (double)cache->triangles);
        listing_number(listing, "instances", (double)cache->instances);
    }
    if (node->skin != NONE) {
        listing_number(listing, "joints", scene->skins.items[node->skin].joint_count);
    }
}

static bool add_nodes(Listing *listing, const Scene *scene, const CacheSize *caches)
{
    const Node *nodes = scene->parts.nodes.items;
    int32_t count = (int32_t)scene->parts.nodes.count;
    bool *has_nodes = NEW(bool, (size_t)count);
    if (!has_nodes) {
        return false;
    }
    for (int32_t i = 0; i < count; i++) {
        has_nodes[nodes[i].parent == NONE ? i : nodes[i].parent] |= nodes[i].parent != NONE;
    }
    listing_list(listing, "objects", MOST_LINES);
    for (int32_t i = 0; i < count; i++) {
        if (nodes[i].object == i) {
            add_node(listing, scene, &nodes[i], &caches[i], has_nodes[i]);
        }
    }
    listing_list(listing, "asset_nodes", MOST_LINES);
    for (int32_t i = 0; i < count; i++) {
        if (nodes[i].object != i && (nodes[i].bone == NONE || nodes[i].mesh != NONE)) {
            add_node(listing, scene, &nodes[i], &caches[i], has_nodes[i]);
        }
    }
    listing_list(listing, "bones", MOST_LINES);
    for (int32_t i = 0; i < count; i++) {
        if (nodes[i].object != i && nodes[i].bone != NONE) {
            listing_item(listing, "name", nodes[i].name);
            listing_text(listing, "parent", node_name(scene, nodes[i].parent));
        }
    }
    free(has_nodes);
    return true;
}

static void add_motion(Listing *listing, const Scene *scene)
{
    double fps = scene->parts.settings.frames.fps;
    listing_list(listing, "clips", MOST_LINES);
    for (size_t i = 0; i < scene->actions.count; i++) {
        const Action *action = &scene->actions.items[i];
        listing_item(listing, "name", action->name ? action->name : "");
        listing_number(listing, "seconds", action->is_written ? action->duration / fps : action->duration);
        listing_number(listing, "frames", action->is_written ? action->duration : action->duration * fps);
        listing_number(listing, "channels", action->channel_count);
    }
    listing_list(listing, "morph_targets", MOST_LINES);
    for (size_t i = 0; i < scene->parts.nodes.count; i++) {
        const Node *node = &scene->parts.nodes.items[i];
        const Mesh *mesh = node->mesh == NONE ? NULL : &scene->meshes.items[node->mesh];
        for (uint32_t k = 0; mesh && k < mesh->shape_count; k++) {
            listing_item(listing, "name", mesh->shapes[k].name);
            listing_text(listing, "object", node->name);
        }
    }
}

static void add_looks(Listing *listing, const Scene *scene)
{
    const Parts *parts = &scene->parts;
    listing_list(listing, "materials", MOST_LINES);
    for (size_t i = DEFAULT_MATERIAL + 1; i < parts->materials.count; i++) {
        const Material *material = &parts->materials.items[i];
        int textures = 0;
        for (int slot = 0; slot < SLOT_COUNT; slot++) {
            textures += material->textures[slot] != NONE;
        }
        listing_item(listing, "name", material->name ? material->name : "");
        listing_number(listing, "textures", textures);
    }
    listing_list(listing, "cameras", MOST_LINES);
    for (size_t i = 0; i < parts->cameras.count; i++) {
        listing_item(listing, "name", node_name(scene, parts->cameras.items[i].node));
        listing_text(listing, "type", type_word(&CAMERA_TABLE, (int)parts->cameras.items[i].type));
    }
    listing_list(listing, "lights", MOST_LINES);
    for (size_t i = 0; i < parts->lights.count; i++) {
        listing_item(listing, "name", node_name(scene, parts->lights.items[i].node));
        listing_text(listing, "type", type_word(&LIGHT_TABLE, (int)parts->lights.items[i].type));
    }
}

static void add_files(Listing *listing, const Scene *scene)
{
    listing_list(listing, "files", SIZE_MAX);
    const SourceFile *files = scene->blend.file ? scene->blend.sources : scene->files.items;
    size_t count = scene->blend.file ? scene->blend.source_count : scene->files.count;
    for (size_t i = 0; i < count; i++) {
        char hash[HASH_TEXT_SIZE];
        hash_format(files[i].hash, hash);
        listing_item(listing, "path", files[i].path);
        listing_text(listing, "hash", listing->is_json && !scene->files.items[i].deferred_path ? hash : NULL);
    }
}

static bool find_bounds(const Scene *scene, Bounds *bounds, tw_error *error)
{
    ActionBounds action_bounds = {0};
    Pose *pose = pose_create(scene, error);
    bool ok = pose && action_bounds_scene(pose, &(ViewSides){0}, &action_bounds, error);
    *bounds = bounds_join(action_bounds.action.bounds, action_bounds.ground.bounds);
    free(action_bounds.samples);
    pose_destroy(pose);
    return ok;
}

static char *describe(const Scene *scene, tw_info_format format, tw_error *error)
{
    Bounds bounds;
    CacheSize *caches = find_bounds(scene, &bounds, error) ? measure_caches(scene, error) : NULL;
    if (!caches) {
        return NULL;
    }
    Listing listing = {.is_json = format == TW_INFO_JSON};
    add_summary(&listing, scene, caches, bounds);
    if (!add_nodes(&listing, scene, caches)) {
        listing.text.failed = true;
    }
    free(caches);
    add_motion(&listing, scene);
    add_looks(&listing, scene);
    add_files(&listing, scene);
    char *text = listing_finish(&listing);
    if (!text) {
        (void)fail_memory(error);
    }
    return text;
}

char *tw_scene_info(const tw_scene *scene, tw_info_format format, tw_error *error)
{
    FloatMode mode = float_mode_enter();
    char *text = describe(scene, format, error);
    float_mode_leave(mode);
    return text;
}
