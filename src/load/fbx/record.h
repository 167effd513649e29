/* An FBX file as a tree of named records, the same for its text and its binary form. */
#ifndef LOAD_FBX_RECORD_H
#define LOAD_FBX_RECORD_H

#include "load/asset/import.h"

enum {
    FBX_MOST_DEPTH = 64,
    FBX_FIRST_VERSION = 6000,
    FBX_FIRST_WITH_IDS = 7000 /* before it, objects go by their names and keys lie in "Takes" */
};

typedef struct {
    const double *items;
    size_t count;
} FbxNumbers;

/* An array of a binary file, which is decoded only if it is asked for. */
typedef struct {
    const uint8_t *data;
    size_t size;
    size_t count;
    char type; /* the format's own letter */
    bool is_deflated;
    bool is_big_endian;
} FbxPackedArray;

typedef enum {
    FBX_INTEGER, /* a bare letter too, as its code */
    FBX_REAL,
    FBX_TEXT, /* "Class::name" where it names an object */
    FBX_BYTES,
    FBX_NUMBERS,
    FBX_PACKED
} FbxValueType;

typedef struct {
    FbxValueType type;
    uint32_t size; /* of text or bytes */
    union {
        int64_t integer;
        double real;
        const char *text;
        const FbxNumbers *numbers;
        const FbxPackedArray *packed;
    };
} FbxValue;

typedef struct FbxRecord {
    const char *name;
    const FbxValue *values;
    size_t value_count;
    struct FbxRecord *children; /* the first */
    struct FbxRecord *next;
} FbxRecord;

/* Everything lives in the import's scratch memory. */
typedef struct {
    FbxRecord root;
    int64_t version;
    bool is_text;
} FbxTree;

/* Each of these takes a NULL record for an empty one. */

const FbxRecord *fbx_child(const FbxRecord *record, const char *name);

/* The next of its siblings that has its name. */
const FbxRecord *fbx_next_alike(const FbxRecord *record);

double fbx_number(const FbxRecord *record, size_t index, double fallback);

/* "" if the value is no text. */
const char *fbx_text(const FbxRecord *record, size_t index);

/* The record's array, or in older files all of its values. None if the import fails. */
FbxNumbers fbx_numbers(Import *import, const FbxRecord *record);

/* The same in another arena than the import's scratch memory. */
FbxNumbers fbx_numbers_in(Import *import, Arena *arena, const FbxRecord *record);

/* A number as an index below `count`, or else `count`. */
static inline size_t fbx_index(double number, size_t count)
{
    return number >= 0 && number < (double)count ? (size_t)number : count;
}

/* A whole number of 1 to 8 bytes. */
uint64_t fbx_unpack_bits(const uint8_t *bytes, size_t size, bool is_big_endian);

/* The size of a binary number of this type, in either case of its letter; 0 for another letter. */
size_t fbx_type_size(char type);
FbxValue fbx_unpack_number(const uint8_t *bytes, char type, bool is_big_endian);

#endif
