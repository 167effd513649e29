/* Reads each file of a load once, and lists it in the scene. */
#include "load/files/files.h"

#include <limits.h>
#include <string.h>
#include <sys/stat.h>

#include "base/file.h"
#include "base/path.h"

typedef struct {
    const LoadedFile *file;
    DataParser *parser;
    const DataFile *data;
} ParsedFile;

struct FileCache {
    FilePlaces places;
    ARRAY(LoadedFile *) files; /* in the order of Scene.files */
    NameMap by_path;
    NameMap images_by_hash;
    ARRAY(ParsedFile) parsed;
};

bool files_open(SceneReader *reader, tw_error *error)
{
    reader->files = ARENA_NEW(&reader->scratch, struct FileCache, 1);
    if (!reader->files) {
        return fail_memory(error);
    }
    FilePlaces *places = &reader->files->places;
    *places = (FilePlaces){.working_folder = ".",
                           .scene_folder = ".",
                           .on_file = reader->options->on_file,
                           .user = reader->options->user};
    const char *root = reader->options->root;
    if (!root) {
        return true;
    }
    char resolved[PATH_MAX];
    if (!realpath(root, resolved)) {
        return fail_errno(error, TW_BAD_INPUT, root, "use it as the root");
    }
    if (!file_is_folder(resolved)) {
        return fail_in(error, root, "cannot use it as the root: it is not a folder");
    }
    places->root = arena_text(&reader->scratch, resolved);
    return places->root || fail_memory(error);
}

void files_close(SceneReader *reader)
{
    struct FileCache *cache = reader->files;
    if (!cache) {
        return;
    }
    for (size_t i = 0; i < cache->files.count; i++) {
        free((void *)cache->files.items[i]->data);
    }
    free(cache->files.items);
    free(cache->parsed.items);
    name_map_free(&cache->by_path);
    name_map_free(&cache->images_by_hash);
    reader->files = NULL;
}

FilePlaces *files_places(SceneReader *reader)
{
    return &reader->files->places;
}

/* Takes over the bytes. */
static const LoadedFile *keep(SceneReader *reader, const char *path, const char *key, Bytes bytes,
                              tw_error *error)
{
    struct FileCache *cache = reader->files;
    Scene *scene = reader->scene;
    LoadedFile *file = ARENA_NEW(&reader->scratch, LoadedFile, 1);
    const char *kept_path = arena_text(&scene->arena, path);
    int32_t index = (int32_t)cache->files.count;
    if (!file || !kept_path || !bytes.data || !ARRAY_RESERVE(&scene->files, scene->files.count + 1) ||
        !ARRAY_RESERVE(&cache->files, cache->files.count + 1) || !name_map_put(&cache->by_path, key, index)) {
        free(bytes.data);
        (void)fail_memory(error);
        return NULL;
    }
    *file = (LoadedFile){kept_path, bytes.data, bytes.size, index};
    cache->files.items[cache->files.count++] = file;
    scene->files.items[scene->files.count++] =
        (SourceFile){.path = kept_path, .hash = hash_bytes(bytes.data, bytes.size)};
    return file;
}

static bool read_bytes(const FoundFile *found, Bytes *bytes, tw_error *error)
{
    struct stat status;
    if (stat(found->resolved, &status) == 0 && (size_t)status.st_size > FILES_MOST_BYTES) {
        return fail_with(error, TW_BAD_INPUT, "cannot read \"%s\": it is larger than the limit of %zu GiB",
                         found->path, FILES_MOST_BYTES >> 30);
    }
    tw_error cause;
    return file_read(found->resolved, bytes, &cause) ||
           fail_with(error, cause.status, "\"%s\": %s", found->path, cause.message);
}

/* Two links to one file are two files, since each has its own neighbours. */
static const LoadedFile *read_found(SceneReader *reader, const FoundFile *found, tw_error *error)
{
    const char *normal = path_normalize(&reader->scratch, found->path);
    const char *key = normal ? arena_format(&reader->scratch, "%s\n%s", normal, found->resolved) : NULL;
    if (!key) {
        (void)fail_memory(error);
        return NULL;
    }
    int32_t index = name_map_get(&reader->files->by_path, key);
    if (index != NONE) {
        return reader->files->files.items[index];
    }
    Bytes bytes;
    return read_bytes(found, &bytes, error) ? keep(reader, found->path, key, bytes, error) : NULL;
}

const LoadedFile *files_read_first(SceneReader *reader, const char *path, const void *data, size_t size,
                                   tw_error *error)
{
    if (!data) {
        return files_read(reader, NULL, path, FIND_EXACT, error);
    }
    Bytes copy = {NEW(uint8_t, size + 1), size};
    if (copy.data) {
        memcpy(copy.data, data, size);
    }
    return keep(reader, path, path, copy, error);
}

/* A bare asset names itself, and may have come from memory. */
static const LoadedFile *find_self(const SceneReader *reader, const char *named_in, const char *name)
{
    bool is_self = named_in && strcmp(path_name(named_in), name) == 0;
    int32_t index = is_self ? name_map_get(&reader->files->by_path, named_in) : NONE;
    return index == NONE ? NULL : reader->files->files.items[index];
}

const LoadedFile *files_read(SceneReader *reader, const char *named_in, const char *name, FileSearch search,
                             tw_error *error)
{
    const LoadedFile *file = find_self(reader, named_in, name);
    Arena paths = {0};
    FoundFile found;
    if (!file && file_search(&paths, &reader->files->places, named_in, name, search, &found, error)) {
        file = read_found(reader, &found, error);
    }
    arena_free(&paths);
    return file;
}

static bool defer_found(SceneReader *reader, const FoundFile *found, int32_t *index, tw_error *error)
{
    Scene *scene = reader->scene;
    const char *key = arena_format(&reader->scratch, "\n%s\n%s", found->path, found->resolved);
    *index = key ? name_map_get(&reader->files->by_path, key) : NONE;
    if (*index != NONE) {
        return true;
    }
    const char *resolved = arena_text(&scene->arena, found->resolved);
    const LoadedFile *file =
        key && resolved ? keep(reader, found->path, key, (Bytes){NEW(uint8_t, 0), 0}, error) : NULL;
    if (!file) {
        return fail_memory(error);
    }
    *index = file->index;
    scene->files.items[file->index] = (SourceFile){.path = file->path, .deferred_path = resolved};
    return true;
}

bool files_defer(SceneReader *reader, const char *named_in, const char *name, int32_t *index, tw_error *error)
{
    Arena paths = {0};
    FoundFile found;
    bool ok = file_search(&paths, &reader->files->places, named_in, name, FIND_EXACT, &found, error) &&
              defer_found(reader, &found, index, error);
    arena_free(&paths);
    return ok;
}

static bool add_image(SceneReader *reader, ImageFile file, int32_t *image, tw_error *error)
{
    Scene *scene = reader->scene;
    char key[HASH_TEXT_SIZE];
    hash_format(file.hash, key);
    int32_t index = name_map_get(&reader->files->images_by_hash, key);
    if (index == NONE) {
        index = (int32_t)scene->images.count;
        file.name = arena_text(&scene->arena, file.name);
        file.data = arena_copy(&scene->arena, file.data, file.size, 1);
        const char *kept_key = arena_text(&reader->scratch, key);
        if (!file.name || !file.data || !kept_key || !ARRAY_PUSH(&scene->images, file) ||
            !name_map_put(&reader->files->images_by_hash, kept_key, index)) {
            return fail_memory(error);
        }
    }
    *image = index;
    return true;
}

bool files_add_image(SceneReader *reader, const char *name, const void *data, size_t size, int32_t *image,
                     tw_error *error)
{
    return add_image(reader, (ImageFile){name, data, size, hash_bytes(data, size)}, image, error);
}

bool files_read_image(SceneReader *reader, Location where, const char *name, int32_t *image, tw_error *error)
{
    tw_error cause;
    const LoadedFile *file = files_read(reader, where.file, name, FIND_STALE, &cause);
    if (file) {
        Hash hash = reader->scene->files.items[file->index].hash;
        return add_image(reader, (ImageFile){file->path, file->data, file->size, hash}, image, error);
    }
    if (cause.status != TW_BAD_INPUT) {
        return fail_with(error, cause.status, "%s", cause.message);
    }
    if (!reader->options->allow_missing_textures) {
        return fail_with(error, TW_BAD_INPUT, "%s (--allow-missing-textures goes on without it)",
                         cause.message);
    }
    reader_warn_at(reader, where, "%s; going on without it", cause.message);
    *image = NONE;
    return true;
}

bool files_read_data(SceneReader *reader, Location where, const char *name, DataParser *parser,
                     const DataFile **data, tw_error *error)
{
    struct FileCache *cache = reader->files;
    const LoadedFile *file = files_read(reader, where.file, name, FIND_STALE, error);
    if (!file) {
        return false;
    }
    for (size_t i = 0; i < cache->parsed.count; i++) {
        if (cache->parsed.items[i].file == file && cache->parsed.items[i].parser == parser) {
            *data = cache->parsed.items[i].data;
            return true;
        }
    }
    Scene *scene = reader->scene;
    const DataFile parsed = {
        scene->files.items[file->index].hash,
        parser((DataText){file->path, (const char *)file->data, file->size}, &scene->arena, error)};
    if (!parsed.contents) {
        return false;
    }
    *data = arena_copy(&scene->arena, &parsed, 1, sizeof parsed);
    return (*data && ARRAY_PUSH(&cache->parsed, (ParsedFile){file, parser, *data})) || fail_memory(error);
}
