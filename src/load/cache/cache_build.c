/* Checks that a cache's arrays fit together, and makes a mesh or instances of them. */
#include "load/cache/cache_curves.h"
#include "load/cache/cache_data.h"
#include "load/cache/weld.h"

static const char *const DOMAIN_NAMES[DOMAIN_COUNT] = {"points", "corners", "triangles", "instances",
                                                       "curves"};

/* In place of the count of a domain that a mesh lacks. */
#define NO_SUCH_DOMAIN UINT32_MAX

static bool check_count(const CacheArray *array, const uint32_t counts[DOMAIN_COUNT], tw_error *error)
{
    if (array->values && counts[array->domain] == NO_SUCH_DOMAIN) {
        return fail_in(error, array->path, "it has %s for %s, but is made of %s",
                       cache_role_name(array->role), DOMAIN_NAMES[array->domain],
                       array->domain == DOMAIN_CURVE ? "triangles" : "curves");
    }
    return !array->values || array->count == counts[array->domain] ||
           fail_in(error, array->path, "it has %s for %u %s, but there are %u", cache_role_name(array->role),
                   array->count, DOMAIN_NAMES[array->domain], counts[array->domain]);
}

static bool check_indices(const CacheArray *array, size_t count, const char *what, tw_error *error)
{
    const uint32_t *indices = array->values;
    for (size_t i = 0; indices && i < (size_t)array->count * array->width; i++) {
        if (indices[i] >= count) {
            return fail_in(error, array->path, "its %s name number %u of %zu %s, which count from 0",
                           cache_role_name(array->role), indices[i], count, what);
        }
    }
    return true;
}

/* Lists the attributes of a mesh, or of instances. One file may hold both. */
static bool list_attributes(CacheData *data, const CacheArrays *arrays, const uint32_t counts[DOMAIN_COUNT],
                            bool of_instances, tw_error *error)
{
    NamedAttribute *list = ARENA_NEW(&data->arena, NamedAttribute, arrays->attributes.count);
    if (!list) {
        return fail_memory(error);
    }
    data->attributes.list.items = list;
    for (size_t i = 0; i < arrays->attributes.count; i++) {
        const CacheArray *array = &arrays->attributes.items[i];
        if ((array->domain == DOMAIN_INSTANCE) != of_instances) {
            continue;
        }
        if (!check_count(array, counts, error)) {
            return false;
        }
        list[data->attributes.list.count++] =
            (NamedAttribute){array->key, array->domain, array->width, array->values};
    }
    return true;
}

static bool set_materials(CacheData *data, const CacheArray *slots, const MeshCacheEntry *entry,
                          tw_error *error)
{
    size_t count = entry->materials.count;
    data->mesh.material = count > 0 ? entry->materials.items[0] : DEFAULT_MATERIAL;
    if (!slots->values || count == 0) {
        return ARRAY_PUSH(&data->materials, data->mesh.material) || fail_memory(error);
    }
    if (!check_indices(slots, count, "materials", error)) {
        return false;
    }
    int32_t *materials = ARENA_NEW(&data->arena, int32_t, slots->count);
    if (!materials || !ARRAY_RESERVE(&data->materials, count)) {
        return fail_memory(error);
    }
    memcpy(data->materials.items, entry->materials.items, count * sizeof(int32_t));
    data->materials.count = count;
    for (uint32_t i = 0; i < slots->count; i++) {
        materials[i] = entry->materials.items[((const uint32_t *)slots->values)[i]];
    }
    data->mesh.triangle_materials = materials;
    return true;
}

/* The vectors at the frame itself; NULL if memory runs out. */
static const Vec3 *middle_of(CacheData *data, const CacheArray *array)
{
    if (array->steps % 2 == 1) {
        return (const Vec3 *)array->values + (size_t)(array->steps / 2) * array->count;
    }
    Vec3 *vectors = ARENA_NEW(&data->arena, Vec3, array->count);
    if (vectors) {
        cache_sample(array, 0, 0, array->count, (float *)vectors);
    }
    return vectors;
}

static bool set_vertices(CacheData *data, const CacheArrays *arrays)
{
    WeldedMesh welded;
    if (!weld_corners(&data->arena, arrays, &welded)) {
        return false;
    }
    data->positions = welded.positions;
    data->normals = welded.normals;
    Mesh *mesh = &data->mesh;
    mesh->vertex_count = mesh->listed_count = welded.positions.count;
    mesh->triangle_count = arrays->of[CACHE_TRIANGLES].count;
    mesh->triangles = welded.triangles;
    mesh->uvs[0] = welded.uvs.values;
    mesh->positions = middle_of(data, &data->positions);
    mesh->normals = data->normals.values ? middle_of(data, &data->normals) : NULL;
    return mesh->positions && (mesh->normals || !data->normals.values);
}

static bool build_triangles(CacheData *data, const CacheArrays *arrays, const MeshCacheEntry *entry,
                            const char *path, tw_error *error)
{
    const CacheArray *positions = &arrays->of[CACHE_POSITIONS];
    const CacheArray *corners = &arrays->of[CACHE_CORNER_POINTS];
    const CacheArray *triangles = &arrays->of[CACHE_TRIANGLES];
    if (!positions->values || !triangles->values) {
        return fail_in(error, path, "the mesh has no %s", positions->values ? "triangles" : "positions");
    }
    const uint32_t counts[DOMAIN_COUNT] = {positions->count,
                                           corners->values ? corners->count : positions->count,
                                           triangles->count, 0, NO_SUCH_DOMAIN};
    data->attributes.triangle_corners = triangles->values;
    data->attributes.corner_points = corners->values;
    data->mesh.attributes = &data->attributes;
    return check_count(&arrays->of[CACHE_NORMALS], counts, error) &&
           check_count(&arrays->of[CACHE_UVS], counts, error) &&
           check_count(&arrays->of[CACHE_SLOTS], counts, error) &&
           check_indices(corners, counts[DOMAIN_POINT], "points", error) &&
           check_indices(triangles, counts[DOMAIN_CORNER], corners->values ? "corners" : "points", error) &&
           list_attributes(data, arrays, counts, false, error) &&
           set_materials(data, &arrays->of[CACHE_SLOTS], entry, error) &&
           (set_vertices(data, arrays) || fail_memory(error));
}

static bool check_curves(const CacheArrays *arrays, const CacheArray *sizes, const char *path,
                         tw_error *error)
{
    const CacheArray *of = arrays->of;
    if (!of[CACHE_POSITIONS].values || !of[CACHE_RADII].values) {
        return fail_in(error, path, "the curves have no %s",
                       of[CACHE_POSITIONS].values ? "radii" : "positions");
    }
    if (of[CACHE_RIBBONS].values && of[CACHE_TUBES].values) {
        return fail_in(error, path, "it has both ribbons and tubes; each needs an entry of its own");
    }
    uint64_t total = 0;
    for (uint32_t i = 0; i < sizes->count; i++) {
        total += ((const uint32_t *)sizes->values)[i];
    }
    if (total != of[CACHE_POSITIONS].count) {
        return fail_in(error, sizes->path, "its %s have %llu points in all, but there are %u",
                       cache_role_name(sizes->role), (unsigned long long)total, of[CACHE_POSITIONS].count);
    }
    const uint32_t counts[DOMAIN_COUNT] = {(uint32_t)total, NO_SUCH_DOMAIN, NO_SUCH_DOMAIN, 0, sizes->count};
    bool ok = true;
    for (size_t i = 0; ok && i < CACHE_ROLE_COUNT + arrays->attributes.count; i++) {
        const CacheArray *array =
            i < CACHE_ROLE_COUNT ? &of[i] : &arrays->attributes.items[i - CACHE_ROLE_COUNT];
        ok = array->domain == DOMAIN_INSTANCE || check_count(array, counts, error);
    }
    return ok;
}

bool cache_build_mesh(CacheData *data, const CacheArrays *arrays, const MeshCacheEntry *entry,
                      const char *path, tw_error *error)
{
    const CacheArray *sizes = &arrays->of[arrays->of[CACHE_TUBES].values ? CACHE_TUBES : CACHE_RIBBONS];
    if (!sizes->values) {
        return build_triangles(data, arrays, entry, path, error);
    }
    data->mesh.curves = sizes->role == CACHE_TUBES ? CURVES_TUBES : CURVES_RIBBONS;
    CacheArrays pieces;
    return check_curves(arrays, sizes, path, error) &&
           cache_curves_divide(&data->arena, arrays, sizes, &pieces, error) &&
           build_triangles(data, &pieces, entry, path, error);
}

bool cache_build_instances(CacheData *data, const CacheArrays *arrays, const char *path, tw_error *error)
{
    data->transforms = arrays->of[CACHE_TRANSFORMS];
    if (!data->transforms.values) {
        return fail_in(error, path, "it has no transforms, so it cannot give instances");
    }
    const uint32_t counts[DOMAIN_COUNT] = {[DOMAIN_INSTANCE] = data->transforms.count};
    return list_attributes(data, arrays, counts, true, error);
}
