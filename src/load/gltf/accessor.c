/* glTF accessors in every form. */
#include "load/gltf/accessor.h"

#include <string.h>

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "glTF's numbers are read in place");

enum {
    MOST_STRIDE = 1 << 16 /* the specification says 252, but larger ones do no harm */
};

/* 0 for what is no component type. */
static size_t component_size(size_t type)
{
    switch (type) {
    case COMPONENT_BYTE:
    case COMPONENT_UNSIGNED_BYTE:
        return 1;
    case COMPONENT_SHORT:
    case COMPONENT_UNSIGNED_SHORT:
        return 2;
    case COMPONENT_UNSIGNED_INT:
    case COMPONENT_FLOAT:
        return 4;
    default:
        return 0;
    }
}

static bool is_unsigned(size_t type)
{
    return type == COMPONENT_UNSIGNED_BYTE || type == COMPONENT_UNSIGNED_SHORT ||
           type == COMPONENT_UNSIGNED_INT;
}

static uint32_t unsigned_at(const uint8_t *bytes, ComponentType type, size_t index)
{
    if (component_size(type) == 4) {
        uint32_t value = 0;
        memcpy(&value, bytes + 4 * index, sizeof value);
        return value;
    }
    return component_size(type) == 2 ? (uint32_t)(bytes[2 * index] | bytes[2 * index + 1] << 8)
                                     : bytes[index];
}

/* The start of `count` elements in the view that `source` names. */
static const uint8_t *locate(Gltf *gltf, GltfItem source, size_t count, size_t size, size_t stride)
{
    int32_t view = item_required_index(source, "bufferView", &gltf->lists[GLTF_VIEWS]);
    GltfSlice bytes = {0};
    if (view == NONE || !gltf_view(gltf, view, &bytes)) {
        return NULL;
    }
    size_t offset = item_size(source, "byteOffset", 0);
    size_t end = offset + (count ? (count - 1) * stride + size : 0);
    if (end > bytes.size) {
        item_set_error(source, "it ends at byte %zu, but bufferViews[%d] has only %zu", end, view,
                       bytes.size);
        return NULL;
    }
    return bytes.data + offset;
}

static bool open_sparse(Gltf *gltf, GltfItem sparse, Accessor *accessor)
{
    size_t count = item_size(sparse, "count", 0);
    size_t type = item_size(sparse, "indices/componentType", 0);
    if (!is_unsigned(type) || count > accessor->count) {
        return item_fail(sparse, "its sparse indices must be unsigned, and no more than its elements");
    }
    size_t size = accessor->width * component_size(accessor->type);
    accessor->sparse_count = count;
    accessor->sparse_type = (ComponentType)type;
    accessor->sparse_indices =
        locate(gltf, item_object(sparse, "indices"), count, component_size(type), component_size(type));
    accessor->sparse_values = locate(gltf, item_object(sparse, "values"), count, size, size);
    /* The check below is made for each user, so it is paid for like a copy. */
    if (!accessor->sparse_indices || !accessor->sparse_values ||
        !import_charge(gltf->import, count, sizeof(uint32_t))) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        uint32_t index = unsigned_at(accessor->sparse_indices, accessor->sparse_type, i);
        if (index >= accessor->count) {
            return item_fail(sparse, "sparse index %u is past its %zu elements", index, accessor->count);
        }
    }
    return true;
}

bool accessor_open(Gltf *gltf, GltfItem user, const char *key, size_t least, size_t most, Accessor *accessor)
{
    static const char *const shapes[] = {"SCALAR", "VEC2", "VEC3", "VEC4", "MAT4", NULL};
    static const size_t widths[] = {1, 2, 3, 4, 16};
    GltfItem item = gltf_follow(gltf, user, key, GLTF_ACCESSORS);
    *accessor = (Accessor){.item = item, .type = COMPONENT_FLOAT};
    if (!item.json) {
        return false;
    }
    int shape = item_word(item, "type", shapes, NONE);
    size_t type = item_size(item, "componentType", 0);
    if (shape == NONE || widths[shape] < least || widths[shape] > most || !component_size(type)) {
        return item_fail(item, "its \"type\" and \"componentType\" do not suit \"%s\" of %s[%d]", key,
                         user.list, user.index);
    }
    accessor->count = item_size(item, "count", 0);
    if (accessor->count > INT32_MAX) {
        return item_fail(item, "it claims %zu elements; the limit is %d", accessor->count, INT32_MAX);
    }
    accessor->width = widths[shape];
    accessor->type = (ComponentType)type;
    accessor->is_normalised = item_bool(item, "normalized", false);
    GltfItem view = gltf_follow(gltf, item, "bufferView", GLTF_VIEWS);
    if (view.json) {
        size_t size = accessor->width * component_size(type);
        size_t stride = item_size(view, "byteStride", 0);
        accessor->stride = stride ? stride : size;
        if (accessor->stride < size || accessor->stride > MOST_STRIDE) {
            return item_fail(view, "its stride of %zu bytes does not suit accessors[%d]", stride, item.index);
        }
        accessor->data = locate(gltf, item, accessor->count, size, accessor->stride);
    }
    GltfItem sparse = item_object(item, "sparse");
    return (!sparse.json || open_sparse(gltf, sparse, accessor)) && !gltf->import->failed;
}

/* Normalised by the specification's formulas. */
static float whole_number_at(const Accessor *accessor, const uint8_t *element, size_t index)
{
    uint32_t bits = unsigned_at(element, accessor->type, index);
    float value = (float)bits;
    float largest = (float)UINT32_MAX;
    switch (accessor->type) {
    case COMPONENT_BYTE:
        value = (float)(int8_t)bits;
        largest = INT8_MAX;
        break;
    case COMPONENT_SHORT:
        value = (float)(int16_t)bits;
        largest = INT16_MAX;
        break;
    case COMPONENT_UNSIGNED_BYTE:
        largest = UINT8_MAX;
        break;
    case COMPONENT_UNSIGNED_SHORT:
        largest = UINT16_MAX;
        break;
    default:
        break;
    }
    return accessor->is_normalised ? max_float(value / largest, -1) : value;
}

static void read_element(const Accessor *accessor, const uint8_t *element, uint8_t *floats)
{
    for (size_t i = 0; i < accessor->width; i++) {
        float value = 0;
        if (element && accessor->type == COMPONENT_FLOAT) {
            memcpy(&value, element + i * sizeof value, sizeof value);
        } else if (element) {
            value = whole_number_at(accessor, element, i);
        }
        memcpy(floats + i * sizeof value, &value, sizeof value);
    }
}

void accessor_read_floats(const Accessor *accessor, void *floats, size_t pitch)
{
    uint8_t *bytes = floats;
    size_t step = pitch * sizeof(float);
    size_t size = accessor->width * component_size(accessor->type);
    if (accessor->data && accessor->type == COMPONENT_FLOAT && accessor->stride == step && size == step) {
        memcpy(bytes, accessor->data, accessor->count * step);
    } else {
        for (size_t i = 0; i < accessor->count; i++) {
            read_element(accessor, accessor->data ? accessor->data + i * accessor->stride : NULL,
                         bytes + i * step);
        }
    }
    for (size_t i = 0; i < accessor->sparse_count; i++) {
        size_t index = unsigned_at(accessor->sparse_indices, accessor->sparse_type, i);
        read_element(accessor, accessor->sparse_values + i * size, bytes + index * step);
    }
}

float *accessor_finite_floats(const Accessor *accessor, Arena *arena)
{
    size_t count = accessor->count * accessor->width;
    float *floats = import_new(accessor->item.import, arena, count, sizeof *floats);
    if (!floats) {
        return NULL;
    }
    accessor_read_floats(accessor, floats, accessor->width);
    for (size_t i = 0; i < count; i++) {
        if (!isfinite(floats[i])) {
            item_set_error(accessor->item, "element %zu is not finite", i / accessor->width);
            return NULL;
        }
    }
    return floats;
}

bool accessor_read_indices(const Accessor *accessor, uint32_t *indices)
{
    if (!is_unsigned(accessor->type)) {
        return item_fail(accessor->item, "it holds indices, so its \"componentType\" must be unsigned");
    }
    size_t width = accessor->width;
    for (size_t i = 0; i < accessor->count; i++) {
        for (size_t j = 0; j < width; j++) {
            indices[i * width + j] =
                accessor->data ? unsigned_at(accessor->data + i * accessor->stride, accessor->type, j) : 0;
        }
    }
    for (size_t i = 0; i < accessor->sparse_count; i++) {
        size_t index = unsigned_at(accessor->sparse_indices, accessor->sparse_type, i);
        for (size_t j = 0; j < width; j++) {
            indices[index * width + j] = unsigned_at(accessor->sparse_values, accessor->type, i * width + j);
        }
    }
    return true;
}
