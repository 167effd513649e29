/* One picture that shows a shot: its frames, small, in a grid, each over its number. */
#include "sequence/contact_sheet.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/integer.h"
#include "base/path.h"
#include "base/word.h"
#include "image/encode.h"
#include "image/srgb.h"

enum {
    WIDEST_GRID = 1920, /* pixels, without the gaps */
    LONGEST_CELL_SIDE = 480,
    NARROWEST_COLUMN = 64, /* leaves room for the number */
    GAP = 6,
    GLYPH_WIDTH = 3,
    GLYPH_HEIGHT = 5,
    GLYPH_SCALE = 2,
    LABEL_HEIGHT = GLYPH_HEIGHT * GLYPH_SCALE + GAP,
    PAPER_LEVEL = 32,
    INK_LEVEL = 220,
    JPEG_QUALITY = 90
};

/* Each octal digit is one row of three dots, from the top. */
static const unsigned DIGIT_GLYPHS[] = {075557, 026227, 071747, 071717, 055711,
                                        074717, 074757, 071111, 075757, 075717};
static const unsigned MINUS_GLYPH = 000700;

static int column_width(const ContactSheet *sheet)
{
    return max_int(sheet->cell_width, NARROWEST_COLUMN);
}

bool contact_sheet_create(ContactSheet *sheet, size_t frame_count, int width, int height, tw_error *error)
{
    *sheet = (ContactSheet){.frame_count = frame_count};
    if (frame_count == 0) {
        return fail_with(error, TW_BAD_INPUT, "a contact sheet needs at least one frame");
    }
    sheet->cell_count = (int)min_size(frame_count, CONTACT_SHEET_MOST_CELLS);
    sheet->columns = (int)ceil(sqrt(sheet->cell_count));
    double longest = fmin(LONGEST_CELL_SIDE, (double)WIDEST_GRID / sheet->columns);
    double scale = fmin(1, longest / fmax(width, height));
    sheet->cell_width = (int)fmax(1, round(width * scale));
    sheet->cell_height = (int)fmax(1, round(height * scale));
    int rows = (sheet->cell_count + sheet->columns - 1) / sheet->columns;
    if (!image_create(&sheet->image, GAP + sheet->columns * (column_width(sheet) + GAP),
                      GAP + rows * (sheet->cell_height + LABEL_HEIGHT + GAP), 3, PIXEL_U8, error)) {
        return false;
    }
    memset(sheet->image.pixels, PAPER_LEVEL, image_size(&sheet->image));
    return true;
}

void contact_sheet_free(ContactSheet *sheet)
{
    image_free(&sheet->image);
}

/* -1 if the frame has none. */
static int cell_of(const ContactSheet *sheet, size_t index)
{
    size_t spans = sheet->cell_count > 1 ? (size_t)sheet->cell_count - 1 : 1;
    for (int cell = 0; cell < sheet->cell_count; cell++) {
        if (((size_t)cell * (sheet->frame_count - 1) + spans / 2) / spans == index) {
            return cell;
        }
    }
    return -1;
}

bool contact_sheet_shows(const ContactSheet *sheet, size_t index)
{
    return cell_of(sheet, index) >= 0;
}

static uint8_t *sheet_pixel(const ContactSheet *sheet, int x, int y)
{
    return (uint8_t *)image_row(&sheet->image, y) + 3 * (size_t)x;
}

/* The mean light in a box, whose edges may cut through pixels. */
static void average_box(const Image *frame, const float *light_of, const double low[2], const double high[2],
                        uint8_t *to)
{
    double sums[3] = {0};
    for (int y = (int)low[1]; y < high[1] && y < frame->height; y++) {
        const uint8_t *row = image_row(frame, y);
        double height = fmin(y + 1, high[1]) - fmax(y, low[1]);
        for (int x = (int)low[0]; x < high[0] && x < frame->width; x++) {
            double area = height * (fmin(x + 1, high[0]) - fmax(x, low[0]));
            for (int channel = 0; channel < 3; channel++) {
                sums[channel] += area * light_of[row[3 * x + channel]];
            }
        }
    }
    for (int channel = 0; channel < 3; channel++) {
        double mean = sums[channel] / ((high[0] - low[0]) * (high[1] - low[1]));
        to[channel] = (uint8_t)lroundf(srgb_from_linear((float)mean) * UINT8_MAX);
    }
}

static void draw_frame(const ContactSheet *sheet, const Image *frame, int left, int top)
{
    float light_of[UINT8_MAX + 1];
    for (int level = 0; level <= UINT8_MAX; level++) {
        light_of[level] = srgb_to_linear((float)level / UINT8_MAX);
    }
    double across = (double)frame->width / sheet->cell_width;
    double down = (double)frame->height / sheet->cell_height;
    for (int y = 0; y < sheet->cell_height; y++) {
        for (int x = 0; x < sheet->cell_width; x++) {
            average_box(frame, light_of, (double[]){x * across, y * down},
                        (double[]){(x + 1) * across, (y + 1) * down}, sheet_pixel(sheet, left + x, top + y));
        }
    }
}

static void draw_glyph(const ContactSheet *sheet, unsigned glyph, int left, int top)
{
    for (int y = 0; y < GLYPH_HEIGHT * GLYPH_SCALE; y++) {
        for (int x = 0; x < GLYPH_WIDTH * GLYPH_SCALE; x++) {
            int dot = y / GLYPH_SCALE * GLYPH_WIDTH + x / GLYPH_SCALE;
            if (glyph >> (GLYPH_WIDTH * GLYPH_HEIGHT - 1 - dot) & 1) {
                memset(sheet_pixel(sheet, left + x, top + y), INK_LEVEL, 3);
            }
        }
    }
}

static void draw_number(const ContactSheet *sheet, long number, int left, int top)
{
    const int advance = (GLYPH_WIDTH + 1) * GLYPH_SCALE;
    char text[sizeof "-9223372036854775808"];
    snprintf(text, sizeof text, "%ld", number);
    for (int i = 0; text[i] && (i + 1) * advance <= column_width(sheet); i++) {
        draw_glyph(sheet, text[i] == '-' ? MINUS_GLYPH : DIGIT_GLYPHS[text[i] - '0'], left + i * advance,
                   top);
    }
}

bool contact_sheet_add(ContactSheet *sheet, size_t index, long frame, const Image *image, tw_error *error)
{
    int cell = cell_of(sheet, index);
    if (cell < 0) {
        return true;
    }
    Image bytes;
    if (!image_to_bytes(image, 3, &bytes, error)) {
        return false;
    }
    int left = GAP + cell % sheet->columns * (column_width(sheet) + GAP);
    int top = GAP + cell / sheet->columns * (sheet->cell_height + LABEL_HEIGHT + GAP);
    draw_frame(sheet, &bytes, left, top);
    draw_number(sheet, frame, left, top + sheet->cell_height + GAP / 2);
    image_free(&bytes);
    return true;
}

bool contact_sheet_check_name(const char *path, tw_error *error)
{
    ImageFormat format;
    return (image_format_of(path_extension(path), &format) &&
            (format == FORMAT_PNG || format == FORMAT_JPEG)) ||
           fail_in(error, path, "a contact sheet's name must end in .png or .jpg");
}

bool contact_sheet_write(const ContactSheet *sheet, const char *path, tw_error *error)
{
    Bytes file = {0};
    bool ok = contact_sheet_check_name(path, error) &&
              (word_equal(path_extension(path), "png")
                   ? image_encode_png(&sheet->image, (Notes){0}, NULL, &file, error)
                   : image_encode_jpeg(&sheet->image, JPEG_QUALITY, (Notes){0}, &file, error)) &&
              file_write(path, file.data, file.size, error);
    free(file.data);
    return ok;
}
