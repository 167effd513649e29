/* Decodes every kind of PNG through libpng. Gamma and colour profiles are ignored, as glTF asks. */
#include <png.h>
#include <string.h>

#include "image/formats.h"

typedef struct {
    EncodedBytes file;
    size_t offset;
    tw_error *error;
} PngSource;

static void on_error(png_structp png, png_const_charp message)
{
    const PngSource *source = png_get_error_ptr(png);
    error_set(source->error, TW_BAD_INPUT, (Location){.file = source->file.name},
              "the PNG image is damaged: %s", message);
    png_longjmp(png, 1);
}

static void on_warning(png_structp png, png_const_charp message)
{
    (void)png;
    (void)message;
}

static void on_read(png_structp png, png_bytep to, size_t size)
{
    PngSource *source = png_get_io_ptr(png);
    if (size > source->file.size - source->offset) {
        png_error(png, "it is cut short");
    }
    memcpy(to, source->file.data + source->offset, size);
    source->offset += size;
}

static bool read_rows(png_structp png, png_infop info, const PngSource *source, Image *image)
{
    png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
    png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_NEVER, NULL, -1);
    png_read_info(png, info);
    uint32_t width = png_get_image_width(png, info);
    uint32_t height = png_get_image_height(png, info);
    if (!image_check_size(source->file.name, width, height, source->error)) {
        return false;
    }
    if (png_get_rowbytes(png, info) * height / DEFLATE_MOST_RATIO > source->file.size) {
        png_error(png, "it is too short for the size that it claims");
    }
    png_set_expand(png);
    png_set_gray_to_rgb(png);
    png_set_swap(png);
    int passes = png_set_interlace_handling(png);
    png_read_update_info(png, info);
    PixelType type = png_get_bit_depth(png, info) == 16 ? PIXEL_U16 : PIXEL_U8;
    if (!image_create(image, (int)width, (int)height, png_get_channels(png, info), type, source->error)) {
        return false;
    }
    for (int pass = 0; pass < passes; pass++) {
        for (int y = 0; y < image->height; y++) {
            png_read_row(png, image_row(image, y), NULL);
        }
    }
    png_read_end(png, NULL);
    return true;
}

static bool read_catching_errors(png_structp png, png_infop info, PngSource *source, Image *image)
{
    if (setjmp(png_jmpbuf(png))) {
        return false;
    }
    png_set_read_fn(png, source, on_read);
    return read_rows(png, info, source, image);
}

bool decode_png(EncodedBytes file, Image *image, tw_error *error)
{
    if (decode_plain_png(file, image)) {
        return true;
    }
    PngSource source = {file, 0, error};
    png_structp png = png_create_read_struct(PNG_LIBPNG_VER_STRING, &source, on_error, on_warning);
    png_infop info = png_create_info_struct(png);
    bool ok = info ? read_catching_errors(png, info, &source, image) : fail_memory(error);
    png_destroy_read_struct(&png, &info, NULL);
    return ok;
}
