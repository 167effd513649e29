/* The state of one import, and what the reader of every format uses to fill in an Asset. The first failure
 * is kept and later ones are ignored, so a reader may go on with defaults and test `failed` once. */
#ifndef LOAD_ASSET_IMPORT_H
#define LOAD_ASSET_IMPORT_H

#include "load/asset/asset.h"
#include "load/files/files.h"
#include "scene/import_options.h"

/* A header can claim any size, so the memory that a file may take is tied to the bytes that it really has. */
enum {
    IMPORT_MOST_BASE_BYTES = 256 << 20,
    IMPORT_MOST_BYTES_PER_BYTE = 512
};

typedef struct {
    SceneReader *reader;
    Scene *scene;
    const LoadedFile *file;
    const char *extension; /* in lower case */
    ImportOptions options;
    const char *scene_name; /* "scene" of the options, or NULL */
    int32_t scene_index;    /* likewise, or NONE */
    Asset *asset;
    struct Workers *workers; /* those of the whole load */
    Arena scratch;           /* freed when the import ends */
    size_t allowance;        /* bytes */
    NameMap files_read;
    NameMap node_names;
    NameMap action_names;
    NameMap material_names;
    size_t loose_count; /* of meshes or parts of them that are points or lines */
    bool failed;
    tw_error error;
} Import;

typedef bool AssetReader(Import *import);

/* Calls `read`, and completes what it leaves. On failure the cause is in import->error. */
bool import_run(Import *import, AssetReader *read);

/* Each is false. */
#define import_fail(import, ...) (fail_in(import_first_error(import), (import)->file->path, __VA_ARGS__))
#define import_fail_memory(import) (fail_memory(import_first_error(import)))

/* Keeps another function's failure, which is placed in the asset's file unless it names one. False. */
bool import_fail_from(Import *import, const tw_error *cause);

/* Marks the import as failed. Gives the place for the cause, or NULL if there is one already. */
tw_error *import_first_error(Import *import);

#define import_warn(import, ...)                                                                             \
    reader_warn_at((import)->reader, (Location){.file = (import)->file->path}, __VA_ARGS__)

/* Takes memory from the allowance; import_new() also allocates it, zeroed. */
bool import_charge(Import *import, size_t count, size_t size);
void *import_new(Import *import, Arena *arena, size_t count, size_t size);
#define IMPORT_KEPT(import, type, count)                                                                     \
    ((type *)import_new(import, &(import)->scene->arena, count, sizeof(type)))
#define IMPORT_SCRATCH(import, type, count)                                                                  \
    ((type *)import_new(import, &(import)->scratch, count, sizeof(type)))

/* Scratch indices, all NONE. */
int32_t *import_new_indices(Import *import, size_t count);

/* Reads a file that the asset names, which adds to the allowance. The error names no file. */
const LoadedFile *import_read_file(Import *import, const char *name, tw_error *error);

/* A name in the scene's arena that `taken` did not hold yet: `wanted`, or "KIND_NUMBER" if that is NULL or
 * empty, with ".001" and so on after a repeat. */
const char *import_unique_name(Import *import, NameMap *taken, const char *wanted, const char *kind,
                               size_t number);

/* These three give an index, or NONE on failure. A node starts with no parts and an identity transform. */
int32_t import_add_node(Import *import, const char *name, size_t number, int32_t parent);
int32_t import_add_material(Import *import, const Material *material, size_t number);
int32_t import_add_texture(Import *import, const Texture *texture);

/* The parent for the file's roots: NONE, or a node that turns and scales the file into our axes and units.
 * The options replace what the file says. */
int32_t import_add_axes(Import *import, Quat ours_from_file, float unit);

/* The unit vector along X, Y or Z for 0, 1 or 2; zero for any other number. */
Vec3 import_axis(int axis);

/* Each does nothing where the options leave such parts out. */
bool import_add_light(Import *import, int32_t node, const Light *light);
bool import_add_camera(Import *import, int32_t node, const Camera *camera);

/* Gives a node a mesh of the scene, and a weight of 0 for each of its blend shapes. */
bool import_attach_mesh(Import *import, int32_t node, int32_t mesh);

/* Gives the skin's index, and marks its joints as bones. */
int32_t import_add_skin(Import *import, const Skin *skin);

typedef ARRAY(Channel) ChannelList;

/* Copies the channels. The action lasts until the last of their keys. */
bool import_add_action(Import *import, const char *name, size_t number, const ChannelList *channels);

typedef enum {
    NODE_TRANSLATION,
    NODE_ROTATION,
    NODE_SCALE,
    NODE_TRANSFORM_PARTS
} TransformPart;

/* A linear channel that has no keys yet. */
Channel import_node_channel(int32_t node, TransformPart part);

#endif
