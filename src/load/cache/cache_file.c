/* Finds the arrays of a mesh cache file, and checks each by itself. */
#include "load/cache/cache_file.h"

#include "scene/limits.h"
#include "scene/property.h"

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "a cache's arrays are used where they lie");

static const char SIGNATURE[8] = "TWCACHE";

typedef struct {
    char signature[sizeof SIGNATURE];
    uint32_t version;
    uint32_t array_count;
} CacheFileHeader;

typedef struct {
    uint32_t role;
    uint32_t domain;
    uint32_t width;
    uint32_t count;
    uint32_t steps;
    float span;
    uint32_t name_size;
} CacheArrayHeader;

#define ON_VERTICES (BIT(DOMAIN_POINT) | BIT(DOMAIN_CORNER))

static const struct {
    const char *name;
    unsigned domains;
    uint32_t width; /* 0 for any from 1 to 4 */
    bool has_steps;
} ROLES[CACHE_ROLE_COUNT] = {
    [CACHE_ATTRIBUTE] = {"an attribute", BIT(DOMAIN_COUNT) - 1, 0, false},
    [CACHE_POSITIONS] = {"positions", BIT(DOMAIN_POINT), 3, true},
    [CACHE_NORMALS] = {"normals", ON_VERTICES, 3, true},
    [CACHE_UVS] = {"UVs", ON_VERTICES | BIT(DOMAIN_CURVE), 2, false},
    [CACHE_TRANSFORMS] = {"transforms", BIT(DOMAIN_INSTANCE), 12, true},
    [CACHE_CORNER_POINTS] = {"corner points", BIT(DOMAIN_CORNER), 1, false},
    [CACHE_TRIANGLES] = {"triangles", BIT(DOMAIN_TRIANGLE), 3, false},
    [CACHE_SLOTS] = {"slots", BIT(DOMAIN_TRIANGLE) | BIT(DOMAIN_CURVE), 1, false},
    [CACHE_RIBBONS] = {"ribbons", BIT(DOMAIN_CURVE), 1, false},
    [CACHE_TUBES] = {"tubes", BIT(DOMAIN_CURVE), 1, false},
    [CACHE_RADII] = {"radii", BIT(DOMAIN_POINT), 1, false},
};

typedef struct {
    const char *path;
    const uint8_t *next;
    size_t left;
    tw_error *error;
} CacheCursor;

const char *cache_role_name(CacheRole role)
{
    return ROLES[role].name;
}

/* NULL if the file ends first. */
static const void *take(CacheCursor *cursor, uint64_t size)
{
    if (size > cursor->left) {
        (void)fail_in(cursor->error, cursor->path, "the mesh cache is cut short");
        return NULL;
    }
    const uint8_t *taken = cursor->next;
    cursor->next += size;
    cursor->left -= size;
    return taken;
}

static bool check_header(const CacheCursor *cursor, uint32_t index, const CacheArrayHeader *header)
{
    tw_error *error = cursor->error;
    if (header->role >= CACHE_ROLE_COUNT) {
        return fail_in(error, cursor->path, "array %u has the unknown role %u", index, header->role);
    }
    const char *name = ROLES[header->role].name;
    uint32_t width = ROLES[header->role].width;
    uint32_t most_steps = ROLES[header->role].has_steps ? CACHE_MOST_STEPS : 1;
    uint32_t most = header->domain == DOMAIN_INSTANCE ? CACHE_MOST_INSTANCES : CACHE_MOST_ELEMENTS;
    if (header->domain >= DOMAIN_COUNT || !(ROLES[header->role].domains & BIT(header->domain))) {
        return fail_in(error, cursor->path, "array %u: %s cannot have the domain %u", index, name,
                       header->domain);
    }
    if (width ? header->width != width : header->width < 1 || header->width > 4) {
        return fail_in(error, cursor->path, "array %u: %s cannot have the width %u", index, name,
                       header->width);
    }
    if (header->count > most) {
        return fail_in(error, cursor->path, "array %u has %u elements; the limit is %u", index, header->count,
                       most);
    }
    if (header->steps < 1 || header->steps > most_steps) {
        return fail_in(error, cursor->path, "array %u has %u steps; %s can have from 1 to %u", index,
                       header->steps, name, most_steps);
    }
    if (header->steps > 1 &&
        !(header->span >= 1 / SCENE_MOST_MAGNITUDE && header->span <= SCENE_FARTHEST_FRAME)) {
        return fail_in(error, cursor->path, "array %u has several steps, so its span must be above 0", index);
    }
    return header->name_size <= SCENE_MOST_NAME_BYTES ||
           fail_in(error, cursor->path, "the name of array %u is longer than the limit of %d bytes", index,
                   SCENE_MOST_NAME_BYTES);
}

static bool are_in_range(const float *numbers, size_t count)
{
    bool is_in_range = true;
    for (size_t i = 0; i < count; i++) {
        is_in_range &= fabsf(numbers[i]) <= (float)SCENE_MOST_MAGNITUDE;
    }
    return is_in_range;
}

static bool take_array(CacheCursor *cursor, uint32_t index, CacheArray *array)
{
    const CacheArrayHeader *header = take(cursor, sizeof *header);
    if (!header || !check_header(cursor, index, header)) {
        return false;
    }
    uint64_t numbers = (uint64_t)header->steps * header->count * header->width;
    const char *name = take(cursor, (header->name_size + 3) & ~3U);
    const void *values = name ? take(cursor, numbers * sizeof(float)) : NULL;
    if (!values) {
        return false;
    }
    *array = (CacheArray){.path = cursor->path,
                          .key = hash_bytes(name, header->name_size).low,
                          .role = (CacheRole)header->role,
                          .domain = (AttributeDomain)header->domain,
                          .width = header->width,
                          .count = header->count,
                          .steps = header->steps,
                          .span = header->span,
                          .values = values};
    return (array->role >= CACHE_CORNER_POINTS && array->role <= CACHE_TUBES) ||
           are_in_range(values, numbers) ||
           fail_in(cursor->error, cursor->path,
                   "array %u (%s) holds a number that is not finite, or beyond %g", index,
                   ROLES[array->role].name, SCENE_MOST_MAGNITUDE);
}

static bool keep_array(CacheArrays *arrays, const CacheArray *array)
{
    if (array->role != CACHE_ATTRIBUTE) {
        arrays->of[array->role] = *array;
        return true;
    }
    for (size_t i = 0; i < arrays->attributes.count; i++) {
        if (arrays->attributes.items[i].key == array->key) {
            arrays->attributes.items[i] = *array;
            return true;
        }
    }
    return ARRAY_PUSH(&arrays->attributes, *array);
}

bool cache_file_parse(const char *path, const uint8_t *data, size_t size, CacheArrays *arrays,
                      tw_error *error)
{
    if (size < sizeof SIGNATURE || memcmp(data, SIGNATURE, sizeof SIGNATURE) != 0) {
        return fail_in(error, path, "this is not a mesh cache");
    }
    CacheCursor cursor = {path, data, size, error};
    const CacheFileHeader *header = take(&cursor, sizeof *header);
    if (!header) {
        return false;
    }
    if (header->version != CACHE_VERSION) {
        return fail_in(error, path, "the mesh cache has version %u, and this program reads version %d",
                       header->version, CACHE_VERSION);
    }
    if (header->array_count > CACHE_MOST_ARRAYS) {
        return fail_in(error, path, "the mesh cache has %u arrays; the limit is %d", header->array_count,
                       CACHE_MOST_ARRAYS);
    }
    for (uint32_t i = 0; i < header->array_count; i++) {
        CacheArray array;
        if (!take_array(&cursor, i, &array)) {
            return false;
        }
        if (!keep_array(arrays, &array)) {
            return fail_memory(error);
        }
    }
    return cursor.left == 0 || fail_in(error, path, "the mesh cache goes on after its last array");
}
