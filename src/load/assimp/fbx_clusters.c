/* Exchanges the names of the two matrices of each FBX cluster. */
#include "load/assimp/fbx_clusters.h"

#include <string.h>

#define BINARY_MARK "Kaydara FBX Binary"
#define STEM "Transform"
#define SUFFIX "Link"

enum {
    STEM_SIZE = sizeof STEM - 1,
    SUFFIX_SIZE = sizeof SUFFIX - 1,
    VERSION_OFFSET = 23,
    FIRST_WIDE_VERSION = 7500, /* a record's three leading numbers then have 8 bytes each, and not 4 */
    MATRIX_MARK_SIZE = 5
};

typedef struct {
    uint8_t *begin;
    uint8_t *end;
    size_t header_size; /* the bytes of a binary record before its name; 0 for text */
} FbxBytes;

/* Does the name of a matrix stand here? In a binary file it follows its length, and 16 numbers follow it. */
static bool names_matrix(const FbxBytes *file, const uint8_t *name, bool is_link)
{
    size_t length = STEM_SIZE + (is_link ? SUFFIX_SIZE : 0);
    if ((size_t)(name - file->begin) <= file->header_size ||
        (size_t)(file->end - name) < length + MATRIX_MARK_SIZE || memcmp(name, STEM SUFFIX, length) != 0) {
        return false;
    }
    if (file->header_size == 0) {
        return name[-1] <= ' ' && name[length] == ':';
    }
    return name[-1] == length && (name[length] == 'd' || name[length] == 'f') &&
           memcmp(name + length + 1, "\x10\0\0\0", MATRIX_MARK_SIZE - 1) == 0;
}

/* The first name is the short one if `grows`. Writers put the two records side by side, so only the first
 * one's end moves. */
static void exchange(const FbxBytes *file, uint8_t *first, uint8_t *second, bool grows)
{
    if (file->header_size > 0) {
        uint32_t end;
        memcpy(&end, first - file->header_size, sizeof end);
        end = grows ? end + SUFFIX_SIZE : end - SUFFIX_SIZE;
        memcpy(first - file->header_size, &end, sizeof end);
        uint8_t length = first[-1];
        first[-1] = second[-1];
        second[-1] = length;
    }
    uint8_t *tail = first + STEM_SIZE;
    size_t between = (size_t)(second - first);
    if (grows) {
        memmove(tail + SUFFIX_SIZE, tail, between);
    } else {
        memmove(tail, tail + SUFFIX_SIZE, between - SUFFIX_SIZE);
    }
    memcpy(grows ? tail : tail + between - SUFFIX_SIZE, SUFFIX, SUFFIX_SIZE);
}

bool fbx_exchange_bind_matrices(Import *import, const uint8_t **data, size_t size)
{
    FbxBytes file = {.begin = IMPORT_SCRATCH(import, uint8_t, size + 1)};
    if (!file.begin) {
        return false;
    }
    *data = memcpy(file.begin, *data, size);
    file.end = file.begin + size;
    uint32_t version = 0;
    if (size >= VERSION_OFFSET + sizeof version &&
        memcmp(file.begin, BINARY_MARK, strlen(BINARY_MARK)) == 0) {
        memcpy(&version, file.begin + VERSION_OFFSET, sizeof version);
        file.header_size = 3 * (version >= FIRST_WIDE_VERSION ? sizeof(uint64_t) : sizeof(uint32_t)) + 1;
    }
    uint8_t *first = NULL;
    bool first_is_link = false;
    for (uint8_t *at = file.begin; (at = memmem(at, (size_t)(file.end - at), STEM, STEM_SIZE));
         at += STEM_SIZE) {
        bool is_link = names_matrix(&file, at, true);
        if (!is_link && !names_matrix(&file, at, false)) {
            continue;
        }
        bool is_pair = first && is_link != first_is_link;
        if (is_pair) {
            exchange(&file, first, at, is_link);
        }
        first = is_pair ? NULL : at;
        first_is_link = is_link;
    }
    return true;
}
