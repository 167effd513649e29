/* Reads the files of a cache entry, and keeps them for as long as something holds them. */
#include "load/cache/cache_data.h"

#include "base/file.h"

static bool read_files(const Scene *scene, const int32_t *files, size_t count, CacheData *data,
                       CacheArrays *arrays, tw_error *error)
{
    for (size_t i = 0; i < count; i++) {
        const SourceFile *source = &scene->files.items[files[i]];
        Bytes bytes;
        if (!file_read(source->deferred_path, &bytes, error)) {
            return false;
        }
        data->files[i] = bytes.data;
        hash_add(&data->hash, bytes.data, bytes.size);
        if (!cache_file_parse(source->path, bytes.data, bytes.size, arrays, error)) {
            return false;
        }
    }
    return true;
}

static CacheData *read_data(const Scene *scene, const MeshCacheEntry *entry, bool is_mesh, tw_error *error)
{
    CacheData *data = NEW(CacheData, 1);
    if (!data) {
        (void)fail_memory(error);
        return NULL;
    }
    atomic_init(&data->holders, 1);
    const int32_t *files = is_mesh ? entry->mesh.items : &entry->instances;
    const char *path = scene->files.items[files[0]].path;
    CacheArrays arrays = {0};
    bool ok = read_files(scene, files, is_mesh ? entry->mesh.count : 1, data, &arrays, error) &&
              (is_mesh ? cache_build_mesh(data, &arrays, entry, path, error)
                       : cache_build_instances(data, &arrays, path, error));
    free(arrays.attributes.items);
    if (!ok) {
        cache_release(data);
        return NULL;
    }
    return data;
}

CacheData *cache_read_mesh(const Scene *scene, const MeshCacheEntry *entry, tw_error *error)
{
    return read_data(scene, entry, true, error);
}

CacheData *cache_read_instances(const Scene *scene, const MeshCacheEntry *entry, tw_error *error)
{
    return read_data(scene, entry, false, error);
}

CacheData *cache_derive(const CacheData *source)
{
    CacheData *data = NEW(CacheData, 1);
    if (!data) {
        return NULL;
    }
    *data = (CacheData){.hash = source->hash,
                        .attributes = source->attributes,
                        .mesh = source->mesh,
                        .positions = source->positions,
                        .normals = source->normals,
                        .source = cache_hold(source)};
    atomic_init(&data->holders, 1);
    for (size_t i = 0; i < source->materials.count; i++) {
        if (!ARRAY_PUSH(&data->materials, source->materials.items[i])) {
            cache_release(data);
            return NULL;
        }
    }
    return data;
}

static bool can_read(const Scene *scene, const MeshCacheEntry *entry, bool is_mesh, tw_error *error)
{
    CacheData *data = read_data(scene, entry, is_mesh, error);
    bool can = data != NULL;
    cache_release(data);
    return can;
}

bool cache_check(const Scene *scene, MeshCacheEntries entries, tw_error *error)
{
    bool ok = true;
    for (size_t i = 0; ok && i < entries.count; i++) {
        const MeshCacheEntry *entry = &entries.items[i];
        ok = (entry->mesh.count == 0 || can_read(scene, entry, true, error)) &&
             (entry->instances == NONE || can_read(scene, entry, false, error));
    }
    return ok;
}

const CacheData *cache_hold(const CacheData *data)
{
    if (data) {
        atomic_fetch_add(&((CacheData *)data)->holders, 1);
    }
    return data;
}

void cache_release(const CacheData *data)
{
    CacheData *owned = (CacheData *)data;
    if (!owned || atomic_fetch_sub(&owned->holders, 1) > 1) {
        return;
    }
    for (size_t i = 0; i < COUNT_OF(owned->files); i++) {
        free(owned->files[i]);
    }
    cache_release(owned->source);
    free(owned->materials.items);
    arena_free(&owned->arena);
    free(owned);
}

void cache_sample(const CacheArray *array, double offset, size_t first, size_t count, float *numbers)
{
    double last = array->steps - 1;
    double place = last > 0 ? fmin(fmax(offset / array->span + 0.5, 0), 1) * last : 0;
    size_t step = (size_t)place;
    float share = (float)(place - (double)step);
    size_t stride = (size_t)array->count * array->width;
    const float *from = (const float *)array->values + step * stride + first * array->width;
    for (size_t i = 0; i < count * array->width; i++) {
        numbers[i] = share > 0 ? from[i] + (from[i + stride] - from[i]) * share : from[i];
    }
}
