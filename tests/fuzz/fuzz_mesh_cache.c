/* Fuzzes the reader of mesh caches. What it accepts, as a mesh or as instances, is then read in full. */
#include "load/cache/cache_data.h"
#include "render/geometry/object_attribute.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void require(bool holds)
{
    if (!holds) {
        abort();
    }
}

static void read_attributes(const RenderObject *object, const AttributeSet *set, uint32_t primitive)
{
    for (size_t i = 0; i < set->list.count; i++) {
        Vec4 value;
        require(render_object_attribute(object, set->list.items[i].key, primitive, 0.25f, 0.5f, &value));
        require(isfinite(value.x + value.y + value.z + value.w));
    }
}

static void read_steps(const CacheArray *array)
{
    const double OFFSETS[] = {-1, 0, 0.1, 1};
    for (size_t i = 0; array->values && i < COUNT_OF(OFFSETS) * array->count; i++) {
        float numbers[sizeof(Affine) / sizeof(float)];
        cache_sample(array, OFFSETS[i % COUNT_OF(OFFSETS)], i / COUNT_OF(OFFSETS), 1, numbers);
        require(isfinite(numbers[0]));
    }
}

static void use_mesh(const CacheData *data)
{
    const Mesh *mesh = &data->mesh;
    for (uint32_t i = 0; i < 3 * mesh->triangle_count; i++) {
        uint32_t vertex = mesh->triangles[i];
        require(vertex < mesh->vertex_count && vec3_is_finite(mesh->positions[vertex]));
        require(!mesh->normals || vec3_is_finite(mesh->normals[vertex]));
        require(!mesh->uvs[0] || isfinite(mesh->uvs[0][vertex].y));
        read_attributes(&(RenderObject){.mesh = mesh}, mesh->attributes, i / 3);
    }
    read_steps(&data->positions);
    read_steps(&data->normals);
}

static void use_instances(const CacheData *data)
{
    read_steps(&data->transforms);
    for (uint32_t i = 0; i < data->transforms.count; i++) {
        read_attributes(&(RenderObject){.instance_attributes = &data->attributes, .particle = i},
                        &data->attributes, 0);
    }
}

static void use_arrays(const CacheArrays *arrays, bool as_mesh)
{
    const int32_t materials[] = {0, 1, 2};
    const MeshCacheEntry entry = {.materials = {materials, COUNT_OF(materials)}};
    CacheData *data = NEW(CacheData, 1);
    if (!data) {
        return;
    }
    atomic_init(&data->holders, 1);
    tw_error error = {0};
    if (as_mesh ? cache_build_mesh(data, arrays, &entry, "input", &error)
                : cache_build_instances(data, arrays, "input", &error)) {
        (as_mesh ? use_mesh : use_instances)(data);
    } else {
        require(error.message[0] != '\0');
    }
    cache_release(data);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    uint8_t *aligned = malloc(size + 1);
    if (!aligned) {
        return 0;
    }
    memcpy(aligned, data, size);
    CacheArrays arrays = {0};
    tw_error error = {0};
    if (cache_file_parse("input", aligned, size, &arrays, &error)) {
        use_arrays(&arrays, true);
        use_arrays(&arrays, false);
    } else {
        require(error.message[0] != '\0');
    }
    free(arrays.attributes.items);
    free(aligned);
    return 0;
}
