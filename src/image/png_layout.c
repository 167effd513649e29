/* Walks the chunks of a PNG file. */
#include "image/png_layout.h"

#include <libdeflate.h>

enum {
    TYPE_SIZE = 4
};

bool chunk_next(EncodedBytes file, size_t *offset, PngChunk *chunk)
{
    if (file.size < *offset + CHUNK_OVERHEAD) {
        return false;
    }
    const uint8_t *start = file.data + *offset;
    size_t size = big_endian(start, 4);
    if (size > file.size - *offset - CHUNK_OVERHEAD) {
        return false;
    }
    *chunk = (PngChunk){.body = {file.name, start + sizeof(uint32_t) + TYPE_SIZE, size}};
    memcpy(chunk->type, start + sizeof(uint32_t), TYPE_SIZE);
    *offset += CHUNK_OVERHEAD + size;
    return true;
}

bool chunk_is(const PngChunk *chunk, const char *type)
{
    return strcmp(chunk->type, type) == 0;
}

bool chunk_is_sound(const PngChunk *chunk)
{
    EncodedBytes body = chunk->body;
    return libdeflate_crc32(0, body.data - TYPE_SIZE, TYPE_SIZE + body.size) ==
           big_endian(body.data + body.size, 4);
}
