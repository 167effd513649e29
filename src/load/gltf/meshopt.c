/* Version 1 of meshopt's attribute stream, and its colour filter, from the appendices of the extension. A
 * block holds, for each byte of an element, its differences from the element before, in groups of 16. */
#include "load/gltf/meshopt.h"

#include <string.h>

#include "base/byte_order.h"
#include "base/integer.h"

enum {
    GROUP_SIZE = 16,
    MOST_BLOCK_BYTES = 8192,
    MOST_BLOCK_ELEMENTS = 256,
    LEAST_TAIL_SIZE = 24,
    WORD_SIZE = 4 /* each such part of an element has its own kind of difference */
};

typedef enum {
    CONTROL_NARROW,
    CONTROL_WIDE,
    CONTROL_ZERO,
    CONTROL_LITERAL
} MeshoptControl;

typedef enum {
    DIFFERENCE_OF_BYTES,
    DIFFERENCE_OF_HALVES,
    DIFFERENCE_OF_BITS
} MeshoptDifference;

typedef struct {
    const uint8_t *next;
    const uint8_t *end;
} MeshoptStream;

/* NULL if there are not so many left. */
static const uint8_t *take(MeshoptStream *stream, size_t size)
{
    if (size > (size_t)(stream->end - stream->next)) {
        return NULL;
    }
    stream->next += size;
    return stream->next - size;
}

static unsigned two_bits(const uint8_t *packed, size_t index)
{
    return (unsigned)packed[index / 4] >> index % 4 * 2 & 3U;
}

/* A value with all its bits set stands for a whole byte that follows. */
static bool read_group(MeshoptStream *stream, unsigned bits, uint8_t *differences)
{
    const uint8_t *packed = take(stream, GROUP_SIZE * bits / 8);
    unsigned full = (1U << bits) - 1;
    for (unsigned i = 0; packed && bits > 0 && i < GROUP_SIZE; i++) {
        unsigned shift = bits == 1 ? i % 8 : 8 - bits - i * bits % 8;
        unsigned value = (unsigned)packed[i * bits / 8] >> shift & full;
        const uint8_t *whole = value == full && bits < 8 ? take(stream, 1) : &(uint8_t){(uint8_t)value};
        if (!whole) {
            return false;
        }
        differences[i] = *whole;
    }
    return packed != NULL;
}

/* `differences` starts zeroed. */
static bool read_byte_column(MeshoptStream *stream, MeshoptControl control, size_t count,
                             uint8_t *differences)
{
    static const unsigned BITS[] = {0, 1, 2, 4, 8};
    if (control == CONTROL_ZERO) {
        return true;
    }
    size_t group_count = (count + GROUP_SIZE - 1) / GROUP_SIZE;
    const uint8_t *first = take(stream, control == CONTROL_LITERAL ? count : (group_count + 3) / 4);
    if (first && control == CONTROL_LITERAL) {
        memcpy(differences, first, count);
        return true;
    }
    bool ok = first != NULL;
    for (size_t group = 0; ok && group < group_count; group++) {
        ok = read_group(stream, BITS[two_bits(first, group) + (control == CONTROL_WIDE)],
                        &differences[group * GROUP_SIZE]);
    }
    return ok;
}

static uint32_t next_word(uint32_t before, uint32_t difference, unsigned mode)
{
    if ((mode & 15U) == DIFFERENCE_OF_BITS) {
        unsigned turn = mode >> 4;
        return before ^ (difference >> turn | difference << ((32 - turn) & 31U));
    }
    unsigned bits = mode == DIFFERENCE_OF_BYTES ? 8 : 16;
    uint32_t mask = (1U << bits) - 1;
    uint32_t word = 0;
    for (unsigned shift = 0; shift < 32; shift += bits) {
        uint32_t zigzag = difference >> shift & mask;
        word |= (((before >> shift) + (zigzag & 1U ? ~(zigzag >> 1) : zigzag >> 1)) & mask) << shift;
    }
    return word;
}

/* `before` is the element before the block. */
static bool read_block(MeshoptStream *stream, const uint8_t *before, const uint8_t *modes, uint8_t *elements,
                       size_t count, size_t stride)
{
    const uint8_t *controls = take(stream, stride / WORD_SIZE);
    for (size_t first = 0; controls && first < stride; first += WORD_SIZE) {
        uint8_t columns[WORD_SIZE][MOST_BLOCK_ELEMENTS] = {0};
        for (size_t i = 0; i < WORD_SIZE; i++) {
            if (!read_byte_column(stream, (MeshoptControl)two_bits(controls, first + i), count, columns[i])) {
                return false;
            }
        }
        uint32_t word = little_endian(before + first, WORD_SIZE);
        for (size_t i = 0; i < count; i++) {
            const uint8_t difference[] = {columns[0][i], columns[1][i], columns[2][i], columns[3][i]};
            word = next_word(word, little_endian(difference, WORD_SIZE), modes[first / WORD_SIZE]);
            memcpy(elements + i * stride + first, &word, sizeof word);
        }
    }
    return controls != NULL;
}

bool decode_meshopt_version_1(uint8_t *elements, size_t count, size_t stride, const uint8_t *data,
                              size_t size)
{
    size_t tail_size = stride + stride / WORD_SIZE;
    size_t padded_size = tail_size > LEAST_TAIL_SIZE ? tail_size : LEAST_TAIL_SIZE;
    if (size <= padded_size) {
        return false;
    }
    MeshoptStream stream = {data + 1, data + size - padded_size};
    const uint8_t *before = data + size - tail_size;
    const uint8_t *modes = before + stride;
    for (size_t i = 0; i < stride / WORD_SIZE; i++) {
        if (modes[i] > DIFFERENCE_OF_HALVES && (modes[i] & 15U) != DIFFERENCE_OF_BITS) {
            return false;
        }
    }
    size_t block_size = min_size(MOST_BLOCK_BYTES / stride / GROUP_SIZE * GROUP_SIZE, MOST_BLOCK_ELEMENTS);
    for (size_t first = 0; first < count; first += block_size) {
        size_t length = min_size(block_size, count - first);
        if (!read_block(&stream, before, modes, elements + first * stride, length, stride)) {
            return false;
        }
        before = elements + (first + length - 1) * stride;
    }
    return stream.next == stream.end;
}

/* The highest bit that is set in the alpha says how many bits the element uses. */
void decode_meshopt_colors(void *elements, size_t count, size_t stride)
{
    size_t size = stride / 4;
    int64_t most = size == 1 ? UINT8_MAX : UINT16_MAX;
    for (uint8_t *element = elements; count-- > 0; element += stride) {
        int64_t given[4];
        for (size_t i = 0; i < 4; i++) {
            given[i] = little_endian(element + i * size, size);
            given[i] -= (i == 1 || i == 2) && given[i] > most / 2 ? most + 1 : 0;
        }
        int64_t one = 1;
        while (one < given[3]) {
            one = 2 * one + 1;
        }
        int64_t alpha = given[3] & one / 2;
        const int64_t values[] = {given[0] + given[1] - given[2], given[0] + given[2],
                                  given[0] - given[1] - given[2], 2 * alpha + alpha % 2};
        for (size_t i = 0; i < 4; i++) {
            int64_t value = values[i] < 0 ? 0 : values[i] > one ? one : values[i];
            uint16_t scaled = (uint16_t)((2 * value * most + one) / (2 * one));
            memcpy(element + i * size, &scaled, size);
        }
    }
}
