/* Reads the values of FBX records. */
#include "load/fbx/record.h"

#include <libdeflate.h>
#include <string.h>

static const FbxRecord *first_named(const FbxRecord *record, const char *name)
{
    while (record && strcmp(record->name, name) != 0) {
        record = record->next;
    }
    return record;
}

const FbxRecord *fbx_child(const FbxRecord *record, const char *name)
{
    return record ? first_named(record->children, name) : NULL;
}

const FbxRecord *fbx_next_alike(const FbxRecord *record)
{
    return record ? first_named(record->next, record->name) : NULL;
}

static double number_of(const FbxValue *value, double fallback)
{
    return value->type == FBX_REAL      ? value->real
           : value->type == FBX_INTEGER ? (double)value->integer
                                        : fallback;
}

double fbx_number(const FbxRecord *record, size_t index, double fallback)
{
    return record && index < record->value_count ? number_of(&record->values[index], fallback) : fallback;
}

const char *fbx_text(const FbxRecord *record, size_t index)
{
    bool is_text = record && index < record->value_count && record->values[index].type == FBX_TEXT;
    return is_text ? record->values[index].text : "";
}

uint64_t fbx_unpack_bits(const uint8_t *bytes, size_t size, bool is_big_endian)
{
    uint64_t bits = 0;
    memcpy(&bits, bytes, size);
    return is_big_endian ? __builtin_bswap64(bits) >> (64 - 8 * size) : bits;
}

size_t fbx_type_size(char type)
{
    switch (type | ('a' - 'A')) {
    case 'b':
    case 'c':
    case 'z':
        return 1;
    case 'y':
        return 2;
    case 'i':
    case 'f':
        return 4;
    case 'l':
    case 'd':
        return 8;
    default:
        return 0;
    }
}

FbxValue fbx_unpack_number(const uint8_t *bytes, char type, bool is_big_endian)
{
    switch (type | ('a' - 'A')) {
    case 'd': {
        uint64_t bits = fbx_unpack_bits(bytes, sizeof(double), is_big_endian);
        FbxValue value = {.type = FBX_REAL};
        memcpy(&value.real, &bits, sizeof bits);
        return value;
    }
    case 'f': {
        uint32_t bits = (uint32_t)fbx_unpack_bits(bytes, sizeof(float), is_big_endian);
        float real;
        memcpy(&real, &bits, sizeof bits);
        return (FbxValue){FBX_REAL, .real = real};
    }
    case 'l':
        return (FbxValue){FBX_INTEGER, .integer = (int64_t)fbx_unpack_bits(bytes, 8, is_big_endian)};
    case 'i':
        return (FbxValue){FBX_INTEGER, .integer = (int32_t)fbx_unpack_bits(bytes, 4, is_big_endian)};
    case 'y':
        return (FbxValue){FBX_INTEGER, .integer = (int16_t)fbx_unpack_bits(bytes, 2, is_big_endian)};
    default:
        return (FbxValue){FBX_INTEGER, .integer = bytes[0]};
    }
}

static bool inflate_array(Import *import, const char *name, const FbxPackedArray *array, void *bytes,
                          size_t size)
{
    struct libdeflate_decompressor *inflater = libdeflate_alloc_decompressor();
    if (!inflater) {
        return import_fail_memory(import);
    }
    enum libdeflate_result result =
        libdeflate_zlib_decompress(inflater, array->data, array->size, bytes, size, NULL);
    libdeflate_free_decompressor(inflater);
    return result == LIBDEFLATE_SUCCESS ||
           import_fail(import, "its compressed array \"%s\" is damaged", name);
}

/* A deflated array is inflated where its numbers go, and widened there from the last to the first. */
static FbxNumbers unpack_array(Import *import, Arena *arena, const char *name, const FbxPackedArray *array)
{
    size_t size = fbx_type_size(array->type);
    double *numbers = import_new(import, arena, array->count, sizeof *numbers);
    if (!numbers || (array->is_deflated && array->count > 0 &&
                     !inflate_array(import, name, array, numbers, array->count * size))) {
        return (FbxNumbers){0};
    }
    const uint8_t *bytes = array->is_deflated ? (const uint8_t *)numbers : array->data;
    for (size_t i = array->count; i-- > 0;) {
        FbxValue value = fbx_unpack_number(bytes + i * size, array->type, array->is_big_endian);
        numbers[i] = number_of(&value, 0);
    }
    return (FbxNumbers){numbers, array->count};
}

FbxNumbers fbx_numbers(Import *import, const FbxRecord *record)
{
    return fbx_numbers_in(import, &import->scratch, record);
}

FbxNumbers fbx_numbers_in(Import *import, Arena *arena, const FbxRecord *record)
{
    if (!record || record->value_count == 0 || import->failed) {
        return (FbxNumbers){0};
    }
    if (record->values[0].type == FBX_NUMBERS) {
        /* Its reader's time is charged for, since any number of objects may share it. */
        bool is_allowed = import_charge(import, record->values[0].numbers->count, 1);
        return is_allowed ? *record->values[0].numbers : (FbxNumbers){0};
    }
    if (record->values[0].type == FBX_PACKED) {
        return unpack_array(import, arena, record->name, record->values[0].packed);
    }
    double *numbers = import_new(import, arena, record->value_count, sizeof *numbers);
    for (size_t i = 0; numbers && i < record->value_count; i++) {
        numbers[i] = number_of(&record->values[i], 0);
    }
    return (FbxNumbers){numbers, numbers ? record->value_count : 0};
}
