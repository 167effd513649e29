/* Reads and writes JPEG through libjpeg, with the integer transform, which is exact on every processor. */
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <jpeglib.h>

#include <jerror.h>

#include "base/text.h"
#include "image/encode.h"
#include "image/formats.h"

enum {
    MOST_SCANS = 500, /* each scan of a progressive file walks the whole picture, however short it is */
    LONGEST_COMMENT = 65533,
    LEAST_FULL_COLOR_QUALITY = 85,
    OUTPUT_BLOCK_SIZE = 16384
};

typedef struct {
    struct jpeg_error_mgr manager;
    jmp_buf escape;
    const char *name;
    tw_error *error;
} JpegErrorManager;

static void on_error(j_common_ptr jpeg)
{
    JpegErrorManager *errors = (JpegErrorManager *)jpeg->err;
    char message[JMSG_LENGTH_MAX];
    errors->manager.format_message(jpeg, message);
    error_set(errors->error, errors->manager.msg_code == JERR_OUT_OF_MEMORY ? TW_SYSTEM : TW_BAD_INPUT,
              (Location){.file = errors->name}, "cannot %s the JPEG image: %s",
              jpeg->is_decompressor ? "read" : "write", message);
    longjmp(errors->escape, 1);
}

/* libjpeg only warns of missing or corrupt data, and paints it grey. */
static void on_message(j_common_ptr jpeg, int level)
{
    int code = jpeg->err->msg_code;
    if (level < 0 && code != JWRN_EXTRANEOUS_DATA && code != JWRN_JFIF_MAJOR && code != JWRN_ADOBE_XFORM &&
        code != JWRN_NOT_SEQUENTIAL) {
        on_error(jpeg);
    }
}

static struct jpeg_error_mgr *catch_trouble(JpegErrorManager *errors)
{
    jpeg_std_error(&errors->manager);
    errors->manager.error_exit = on_error;
    errors->manager.emit_message = on_message;
    return &errors->manager;
}

static void limit_scans(j_common_ptr jpeg)
{
    JpegErrorManager *errors = (JpegErrorManager *)jpeg->err;
    if (((j_decompress_ptr)jpeg)->input_scan_number > MOST_SCANS) {
        error_set(errors->error, TW_BAD_INPUT, (Location){.file = errors->name},
                  "the JPEG image has more than %d scans", MOST_SCANS);
        longjmp(errors->escape, 1);
    }
}

/* The inks are stored inverted, as Adobe's programs write them. */
static void inks_to_rgb(Image *image)
{
    uint8_t *pixels = image->pixels;
    for (size_t i = 0; i < (size_t)image->width * (size_t)image->height; i++) {
        unsigned black = pixels[4 * i + 3];
        for (size_t channel = 0; channel < 3; channel++) {
            pixels[3 * i + channel] =
                (uint8_t)((pixels[4 * i + channel] * black + UINT8_MAX / 2) / UINT8_MAX);
        }
    }
    image->channels = 3;
}

static bool read_rows(struct jpeg_decompress_struct *jpeg, JpegErrorManager *errors, EncodedBytes file,
                      Image *image)
{
    if (setjmp(errors->escape)) {
        return false;
    }
    struct jpeg_progress_mgr progress = {.progress_monitor = limit_scans};
    jpeg_create_decompress(jpeg);
    jpeg_mem_src(jpeg, file.data, file.size);
    jpeg_read_header(jpeg, TRUE);
    bool has_inks = jpeg->num_components == 4;
    if (!stored_check_size(file, jpeg->image_width, jpeg->image_height, errors->error) ||
        !image_create(image, (int)jpeg->image_width, (int)jpeg->image_height, has_inks ? 4 : 3, PIXEL_U8,
                      errors->error)) {
        return false;
    }
    jpeg->progress = &progress;
    jpeg->out_color_space = has_inks ? JCS_CMYK : JCS_RGB;
    jpeg->dct_method = JDCT_ISLOW;
    jpeg_start_decompress(jpeg);
    while (jpeg->output_scanline < jpeg->output_height) {
        JSAMPROW row = image_row(image, (int)jpeg->output_scanline);
        jpeg_read_scanlines(jpeg, &row, 1);
    }
    jpeg->progress = NULL;
    if (has_inks) {
        inks_to_rgb(image);
    }
    return true;
}

bool decode_jpeg(EncodedBytes file, Image *image, tw_error *error)
{
    JpegErrorManager errors = {.name = file.name, .error = error};
    struct jpeg_decompress_struct jpeg = {.err = catch_trouble(&errors)};
    bool ok = read_rows(&jpeg, &errors, file, image);
    jpeg_destroy_decompress(&jpeg);
    return ok;
}

/* Our own, since libjpeg's memory destination loses its buffer when an error strikes. */
typedef struct {
    struct jpeg_destination_mgr manager;
    Text out;
    JOCTET block[OUTPUT_BLOCK_SIZE];
} JpegDestination;

static void start_block(j_compress_ptr jpeg)
{
    JpegDestination *destination = (JpegDestination *)jpeg->dest;
    destination->manager.next_output_byte = destination->block;
    destination->manager.free_in_buffer = OUTPUT_BLOCK_SIZE;
}

static boolean keep_full_block(j_compress_ptr jpeg)
{
    JpegDestination *destination = (JpegDestination *)jpeg->dest;
    text_add_bytes(&destination->out, destination->block, OUTPUT_BLOCK_SIZE);
    start_block(jpeg);
    return TRUE;
}

static void keep_last_block(j_compress_ptr jpeg)
{
    JpegDestination *destination = (JpegDestination *)jpeg->dest;
    text_add_bytes(&destination->out, destination->block,
                   OUTPUT_BLOCK_SIZE - destination->manager.free_in_buffer);
}

/* As a comment, "key=text". A long one goes on in further comments with the same key. */
static void write_note(j_compress_ptr jpeg, Note note)
{
    size_t key_length = strlen(note.key);
    size_t room = LONGEST_COMMENT - key_length - 1;
    do {
        size_t length = strnlen(note.text, room);
        jpeg_write_m_header(jpeg, JPEG_COM, (unsigned)(key_length + 1 + length));
        for (size_t i = 0; i <= key_length; i++) {
            jpeg_write_m_byte(jpeg, i < key_length ? note.key[i] : '=');
        }
        for (size_t i = 0; i < length; i++) {
            jpeg_write_m_byte(jpeg, (uint8_t)*note.text++);
        }
    } while (*note.text);
}

static bool write_rows(j_compress_ptr jpeg, JpegDestination *destination, const Image *image, int quality,
                       Notes notes)
{
    if (setjmp(((JpegErrorManager *)jpeg->err)->escape)) {
        return false;
    }
    jpeg_create_compress(jpeg);
    jpeg->dest = &destination->manager;
    jpeg->image_width = (JDIMENSION)image->width;
    jpeg->image_height = (JDIMENSION)image->height;
    jpeg->input_components = 3;
    jpeg->in_color_space = JCS_RGB;
    jpeg_set_defaults(jpeg);
    jpeg_set_quality(jpeg, quality, TRUE);
    jpeg->dct_method = JDCT_ISLOW;
    jpeg->optimize_coding = TRUE;
    if (quality >= LEAST_FULL_COLOR_QUALITY) {
        jpeg->comp_info[0].h_samp_factor = 1;
        jpeg->comp_info[0].v_samp_factor = 1;
    }
    jpeg_start_compress(jpeg, TRUE);
    write_note(jpeg, BLANK_CHECKSUM_NOTE);
    for (size_t i = 0; i < notes.count; i++) {
        write_note(jpeg, notes.items[i]);
    }
    while (jpeg->next_scanline < jpeg->image_height) {
        JSAMPROW row = image_row(image, (int)jpeg->next_scanline);
        jpeg_write_scanlines(jpeg, &row, 1);
    }
    jpeg_finish_compress(jpeg);
    return true;
}

bool image_encode_jpeg(const Image *image, int quality, Notes notes, Bytes *file, tw_error *error)
{
    *file = (Bytes){0};
    if (image->type != PIXEL_U8 || image->channels != 3) {
        return fail_with(error, TW_BAD_INPUT, "JPEG holds only RGB pixels of 8 bits");
    }
    JpegErrorManager errors = {.error = error};
    struct jpeg_compress_struct jpeg = {.err = catch_trouble(&errors)};
    JpegDestination destination = {.manager = {.init_destination = start_block,
                                               .empty_output_buffer = keep_full_block,
                                               .term_destination = keep_last_block}};
    bool ok = notes_check(notes, error) && write_rows(&jpeg, &destination, image, quality, notes) &&
              (!destination.out.failed || fail_memory(error));
    jpeg_destroy_compress(&jpeg);
    if (!ok) {
        free(destination.out.data);
        return false;
    }
    *file = (Bytes){(uint8_t *)destination.out.data, destination.out.size};
    notes_seal(*file);
    return true;
}
