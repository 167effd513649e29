/* Finds the notes in PNG, JPEG, EXR and TIFF files, and checks that the files are whole. */
#include "image/notes.h"

#include <libdeflate.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/byte_order.h"
#include "base/integer.h"
#include "base/text.h"
#include "image/decode.h"
#include "image/png_layout.h"
#include "image/tiff_layout.h"

enum {
    MARKER_PREFIX = 0xff,
    MARKER_COMMENT = 0xfe,
    MARKER_START_OF_SCAN = 0xda,
    FIRST_MARKER_OFFSET = 2,
    FIRST_ATTRIBUTE_OFFSET = 8,
    CHECKSUM_DIGITS = 8
};

static EncodedBytes after(EncodedBytes piece, size_t count)
{
    count = min_size(count, piece.size);
    return (EncodedBytes){piece.name, piece.data + count, piece.size - count};
}

static EncodedBytes after_zero(EncodedBytes piece)
{
    return after(piece, strnlen((const char *)piece.data, piece.size) + 1);
}

/* Whether the piece starts with `key` and then `separator`. */
static bool has_key(EncodedBytes piece, const char *key, uint8_t separator)
{
    size_t length = strlen(key);
    return stored_has(piece, 0, key) && piece.size > length && piece.data[length] == separator;
}

/* The text of the next "key=" comment from `offset` on. */
static bool next_jpeg_note(EncodedBytes file, const char *key, size_t *offset, EncodedBytes *text)
{
    while (*offset + 4 <= file.size) {
        const uint8_t *marker = file.data + *offset;
        size_t length = big_endian(marker + 2, 2);
        if (marker[0] != MARKER_PREFIX || marker[1] == MARKER_START_OF_SCAN || length < 2 ||
            *offset + 2 + length > file.size) {
            return false;
        }
        *offset += 2 + length;
        EncodedBytes body = {file.name, marker + 4, length - 2};
        if (marker[1] == MARKER_COMMENT && has_key(body, key, '=')) {
            *text = after(body, strlen(key) + 1);
            return true;
        }
    }
    return false;
}

/* An attribute is a name, a type's name, a size and a value; an empty name ends the header. */
static bool find_exr_note(EncodedBytes file, const char *key, EncodedBytes *text)
{
    EncodedBytes name = after(file, FIRST_ATTRIBUTE_OFFSET);
    while (name.size > 0 && name.data[0] != '\0') {
        EncodedBytes type = after_zero(name);
        EncodedBytes rest = after_zero(type);
        uint32_t size;
        if (rest.size < sizeof size) {
            return false;
        }
        memcpy(&size, rest.data, sizeof size);
        rest = after(rest, sizeof size);
        if (size <= rest.size && has_key(name, key, '\0') && has_key(type, "string", '\0')) {
            *text = (EncodedBytes){file.name, rest.data, size};
            return true;
        }
        name = after(rest, size);
    }
    return false;
}

static bool is_own_tiff(EncodedBytes file)
{
    return file.size >= TIFF_FIRST_ENTRY_OFFSET &&
           memcmp(file.data, TIFF_OWN_HEADER, TIFF_OWN_HEADER_SIZE) == 0;
}

/* Empty if there is none. */
static EncodedBytes find_tiff_description(EncodedBytes file)
{
    EncodedBytes entry = after(file, TIFF_FIRST_ENTRY_OFFSET);
    uint32_t left = little_endian(file.data + TIFF_OWN_HEADER_SIZE, 2);
    for (; left > 0 && entry.size >= TIFF_ENTRY_SIZE; left--, entry = after(entry, TIFF_ENTRY_SIZE)) {
        if (little_endian(entry.data, 2) == TIFF_TAG_DESCRIPTION) {
            EncodedBytes text = after(file, little_endian(entry.data + 8, 4));
            text.size =
                strnlen((const char *)text.data, min_size(text.size, little_endian(entry.data + 4, 4)));
            return text;
        }
    }
    return after(file, file.size);
}

/* The rest of the description's line that starts with "key=". */
static bool find_tiff_note(EncodedBytes file, const char *key, EncodedBytes *text)
{
    for (EncodedBytes rest = find_tiff_description(file); rest.size > 0;) {
        const uint8_t *end = memchr(rest.data, '\n', rest.size);
        EncodedBytes line = {file.name, rest.data, end ? (size_t)(end - rest.data) : rest.size};
        if (has_key(line, key, '=')) {
            *text = after(line, strlen(key) + 1);
            return true;
        }
        rest = after(rest, line.size + 1);
    }
    return false;
}

/* The size is not stored, so the room grows until the text fits. Adds nothing if the stream is damaged. */
static void add_inflated(Text *text, EncodedBytes stream)
{
    struct libdeflate_decompressor *inflater = libdeflate_alloc_decompressor();
    enum libdeflate_result result = LIBDEFLATE_INSUFFICIENT_SPACE;
    text->failed |= !inflater;
    for (size_t room = NOTE_MOST_TEXT >> 12;
         !text->failed && result == LIBDEFLATE_INSUFFICIENT_SPACE && room <= NOTE_MOST_TEXT; room *= 4) {
        char *buffer = malloc(room);
        size_t size = 0;
        text->failed |= !buffer;
        if (buffer) {
            result = libdeflate_zlib_decompress(inflater, stream.data, stream.size, buffer, room, &size);
        }
        if (buffer && result == LIBDEFLATE_SUCCESS) {
            text_add_bytes(text, buffer, size);
        }
        free(buffer);
    }
    libdeflate_free_decompressor(inflater);
}

static void add_png_note(Text *text, EncodedBytes file, const char *key)
{
    PngChunk chunk;
    for (size_t offset = FIRST_CHUNK_OFFSET; chunk_next(file, &offset, &chunk);) {
        bool is_international = chunk_is(&chunk, "iTXt");
        bool is_deflated = chunk_is(&chunk, "zTXt");
        if (!(is_international || is_deflated || chunk_is(&chunk, "tEXt")) ||
            !has_key(chunk.body, key, '\0') || !chunk_is_sound(&chunk)) {
            continue;
        }
        EncodedBytes rest = after(after_zero(chunk.body), is_deflated ? 1 : 0);
        if (is_international) {
            /* A flag and a method of compression, a language and a translated key come first. */
            is_deflated = stored_has(rest, 0, "\1");
            rest = after_zero(after_zero(after(rest, 2)));
        }
        if (is_deflated) {
            add_inflated(text, rest);
        } else {
            text_add_bytes(text, rest.data, rest.size);
        }
        return;
    }
}

bool image_find_note(const uint8_t *data, size_t size, const char *key, char **text, tw_error *error)
{
    EncodedBytes file = {NULL, data, size};
    Text found = {0};
    EncodedBytes piece;
    if (stored_has(file, 0, PNG_FILE_SIGNATURE)) {
        add_png_note(&found, file, key);
    } else if (stored_has(file, 0, JPEG_FILE_SIGNATURE)) {
        for (size_t offset = FIRST_MARKER_OFFSET; next_jpeg_note(file, key, &offset, &piece);) {
            text_add_bytes(&found, piece.data, piece.size);
        }
    } else if ((stored_has(file, 0, EXR_FILE_SIGNATURE) && find_exr_note(file, key, &piece)) ||
               (is_own_tiff(file) && find_tiff_note(file, key, &piece))) {
        text_add_bytes(&found, piece.data, piece.size);
    }
    if (found.failed) {
        free(found.data);
        *text = NULL;
        return fail_memory(error);
    }
    *text = found.data;
    return true;
}

bool notes_check(Notes notes, tw_error *error)
{
    for (size_t i = 0; i < notes.count; i++) {
        Note note = notes.items[i];
        if (!*note.key || strlen(note.key) > NOTE_MOST_KEY || strlen(note.text) > NOTE_MOST_TEXT) {
            return fail_with(error, TW_BAD_INPUT,
                             "an image cannot hold the note \"%s\": keys have 1 to %d bytes, texts up to %d",
                             note.key, NOTE_MOST_KEY, NOTE_MOST_TEXT);
        }
    }
    return true;
}

/* Finds where a JPEG, EXR or TIFF file keeps its checksum, and works out what belongs there. */
static bool find_checksum(EncodedBytes file, size_t *offset, char digits[CHECKSUM_DIGITS + 1])
{
    const char *key = BLANK_CHECKSUM_NOTE.key;
    size_t marker = FIRST_MARKER_OFFSET;
    EncodedBytes note;
    bool is_found = stored_has(file, 0, EXR_FILE_SIGNATURE) ? find_exr_note(file, key, &note)
                    : is_own_tiff(file)                     ? find_tiff_note(file, key, &note)
                                                            : next_jpeg_note(file, key, &marker, &note);
    if (!is_found || note.size != CHECKSUM_DIGITS) {
        return false;
    }
    *offset = (size_t)(note.data - file.data);
    EncodedBytes rest = after(file, *offset + CHECKSUM_DIGITS);
    uint32_t checksum = libdeflate_crc32(libdeflate_crc32(0, file.data, *offset), rest.data, rest.size);
    snprintf(digits, CHECKSUM_DIGITS + 1, "%08x", checksum);
    return true;
}

void notes_seal(Bytes file)
{
    size_t offset;
    char digits[CHECKSUM_DIGITS + 1];
    if (find_checksum((EncodedBytes){NULL, file.data, file.size}, &offset, digits)) {
        memcpy(file.data + offset, digits, CHECKSUM_DIGITS);
    }
}

static bool has_every_chunk(EncodedBytes file)
{
    PngChunk chunk;
    bool has_pixels = false;
    for (size_t offset = FIRST_CHUNK_OFFSET; chunk_next(file, &offset, &chunk) && chunk_is_sound(&chunk);) {
        has_pixels |= chunk_is(&chunk, "IDAT");
        if (chunk_is(&chunk, "IEND")) {
            return has_pixels;
        }
    }
    return false;
}

bool image_is_whole(const uint8_t *data, size_t size)
{
    EncodedBytes file = {NULL, data, size};
    if (stored_has(file, 0, PNG_FILE_SIGNATURE)) {
        return has_every_chunk(file);
    }
    size_t offset;
    char digits[CHECKSUM_DIGITS + 1];
    if (find_checksum(file, &offset, digits)) {
        return stored_has(file, offset, digits);
    }
    Image image;
    tw_error unused;
    bool is_readable = image_decode(NULL, data, size, &image, &unused);
    image_free(&image);
    return is_readable;
}
