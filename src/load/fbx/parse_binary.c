/* Parses binary FBX, in either byte order. */
#include <string.h>

#include "load/fbx/parse.h"

#define SIGNATURE "Kaydara FBX Binary"

enum {
    BYTE_ORDER_AT = 22,
    FIRST_WITH_LONG_OFFSETS = 7500
};

typedef struct {
    Import *import;
    const uint8_t *data;
    size_t at;
    size_t end; /* of what is being read */
    size_t offset_size;
    bool is_big_endian;
} FbxBinaryParser;

bool fbx_is_binary(const LoadedFile *file)
{
    return file->size > BYTE_ORDER_AT && memcmp(file->data, SIGNATURE, strlen(SIGNATURE)) == 0;
}

static bool fail_damaged(const FbxBinaryParser *parser)
{
    return import_fail(parser->import, "it is cut short or damaged, at byte %zu", parser->at);
}

/* NULL if they are not there. */
static const uint8_t *take_bytes(FbxBinaryParser *parser, uint64_t size)
{
    if (size > parser->end - parser->at) {
        (void)fail_damaged(parser);
        return NULL;
    }
    parser->at += size;
    return parser->data + parser->at - size;
}

static uint64_t take_whole(FbxBinaryParser *parser, size_t size)
{
    const uint8_t *bytes = take_bytes(parser, size);
    return bytes ? fbx_unpack_bits(bytes, size, parser->is_big_endian) : 0;
}

/* An object's name is stored as "name", the bytes 0 and 1, and "Class". */
static const char *take_text(FbxBinaryParser *parser, size_t size)
{
    const uint8_t *bytes = take_bytes(parser, size);
    char *text = bytes ? IMPORT_SCRATCH(parser->import, char, size + 1) : NULL;
    const uint8_t *gap = text ? memmem(bytes, size, "\0\1", 2) : NULL;
    if (gap) {
        size_t name_size = (size_t)(gap - bytes);
        size_t class_size = size - name_size - 2;
        memcpy(text, gap + 2, class_size);
        text[class_size] = text[class_size + 1] = ':';
        memcpy(text + class_size + 2, bytes, name_size);
    } else if (text) {
        memcpy(text, bytes, size);
    }
    return text;
}

static void take_array(FbxBinaryParser *parser, char type, FbxValue *value)
{
    FbxPackedArray *array = IMPORT_SCRATCH(parser->import, FbxPackedArray, 1);
    if (!array) {
        return;
    }
    array->type = type;
    array->is_big_endian = parser->is_big_endian;
    array->count = take_whole(parser, 4);
    array->is_deflated = take_whole(parser, 4) != 0;
    array->size = take_whole(parser, 4);
    array->data = take_bytes(parser, array->size);
    if (!array->is_deflated && array->size < array->count * fbx_type_size(type)) {
        (void)fail_damaged(parser);
    }
    *value = (FbxValue){FBX_PACKED, .packed = array};
}

static bool take_value(FbxBinaryParser *parser, FbxValue *value)
{
    char type = (char)take_whole(parser, 1);
    if (type == 'S' || type == 'R') {
        uint32_t size = (uint32_t)take_whole(parser, 4);
        *value = type == 'S' ? (FbxValue){FBX_TEXT, size, .text = take_text(parser, size)}
                             : (FbxValue){FBX_BYTES, size, .text = (const char *)take_bytes(parser, size)};
    } else if (fbx_type_size(type) == 0) {
        return fail_damaged(parser);
    } else if (type >= 'a') {
        take_array(parser, type, value);
    } else {
        const uint8_t *bytes = take_bytes(parser, fbx_type_size(type));
        *value = bytes ? fbx_unpack_number(bytes, type, parser->is_big_endian) : (FbxValue){0};
    }
    return !parser->import->failed;
}

static bool take_values(FbxBinaryParser *parser, FbxRecord *record, uint64_t count, uint64_t size)
{
    if (size > parser->end - parser->at || count > size) {
        return fail_damaged(parser);
    }
    FbxValue *values = IMPORT_SCRATCH(parser->import, FbxValue, count);
    FbxBinaryParser within = *parser;
    within.end = parser->at + size;
    while (values && record->value_count < count && take_value(&within, &values[record->value_count])) {
        record->value_count++;
    }
    record->values = values;
    parser->at = within.end;
    return !parser->import->failed;
}

/* They end with a record of zeros, or with their parent. */
static bool take_records(FbxBinaryParser *parser, FbxRecord **link, int depth)
{
    if (depth > FBX_MOST_DEPTH) {
        return import_fail(parser->import, "its records are nested more than %d deep", FBX_MOST_DEPTH);
    }
    while (parser->at < parser->end || depth == 0) {
        uint64_t end = take_whole(parser, parser->offset_size);
        uint64_t count = take_whole(parser, parser->offset_size);
        uint64_t size = take_whole(parser, parser->offset_size);
        size_t name_size = take_whole(parser, 1);
        if (end == 0 || parser->import->failed) {
            break;
        }
        if (end < parser->at || end > parser->end) {
            return fail_damaged(parser);
        }
        FbxBinaryParser within = *parser;
        within.end = parser->at = end;
        FbxRecord *record = IMPORT_SCRATCH(parser->import, FbxRecord, 1);
        if (!record) {
            return false;
        }
        record->name = take_text(&within, name_size);
        if (!record->name || !take_values(&within, record, count, size) ||
            !take_records(&within, &record->children, depth + 1)) {
            return false;
        }
        *link = record;
        link = &record->next;
    }
    return !parser->import->failed;
}

bool fbx_parse_binary(Import *import, FbxTree *tree)
{
    FbxBinaryParser parser = {.import = import,
                              .data = (const uint8_t *)import->file->data,
                              .at = BYTE_ORDER_AT,
                              .end = import->file->size};
    parser.is_big_endian = take_whole(&parser, 1) == 1;
    tree->version = (int64_t)take_whole(&parser, 4);
    parser.offset_size = tree->version >= FIRST_WITH_LONG_OFFSETS ? 8 : 4;
    return take_records(&parser, &tree->root.children, 0);
}
