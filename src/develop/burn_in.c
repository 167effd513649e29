/* Writes the shot's name and the frame's number over the foot of a picture, in white on a dark ground. */
#include "develop/burn_in.h"

#include "base/integer.h"
#include "base/text.h"
#include "base/utf8.h"
#include "image/srgb.h"
#include "mesh/text/coverage.h"
#include "render/film/region.h"

enum {
    MOST_SHOT_BYTES = 256,
    FRAME_DIGITS = 4
};

static const float GROUND_ALPHA = 0.7f;
static const float LEAST_EM = 8; /* pixels; smaller letters cannot be read */
static const float MOST_EM = 256;

/* A text, and the box of ground under it. */
typedef struct {
    TextCoverage text;
    Region box;
    int padding; /* to the left of the text */
} BurnLabel;

/* Lays premultiplied grey over a pixel. Whole numbers have straight alpha. */
static void blend_pixel(const Image *image, bool has_alpha, void *pixel, float white, float alpha)
{
    int channels = has_alpha ? 4 : 3;
    if (image->type == PIXEL_FLOAT) {
        float *values = pixel;
        float left = srgb_to_linear(1 - alpha);
        for (int i = 0; i < channels; i++) {
            values[i] = i < 3 ? srgb_to_linear(white) + values[i] * left : alpha + values[i] * (1 - alpha);
        }
        return;
    }
    bool is_wide = image->type == PIXEL_U16;
    float most = is_wide ? UINT16_MAX : UINT8_MAX;
    float values[4] = {0, 0, 0, 1};
    for (int i = 0; i < channels; i++) {
        values[i] = (is_wide ? (float)((uint16_t *)pixel)[i] : (float)((uint8_t *)pixel)[i]) / most;
    }
    float under = values[3] * (1 - alpha);
    for (int i = 0; i < channels; i++) {
        float value = i < 3 ? (white + values[i] * under) / (alpha + under) : alpha + under;
        long level = lroundf(min_float(value, 1) * most);
        if (is_wide) {
            ((uint16_t *)pixel)[i] = (uint16_t)level;
        } else {
            ((uint8_t *)pixel)[i] = (uint8_t)level;
        }
    }
}

static void draw_label(const BurnLabel *label, bool has_alpha, Region region, const Image *image)
{
    Region part = region_overlap(label->box, region);
    size_t pixel_size = (size_t)image->channels * image_sample_size(image);
    for (int y = part.y; y < part.y + part.height; y++) {
        const float *row = label->text.values + (ptrdiff_t)(y - label->box.y) * label->text.width;
        for (int x = part.x; x < part.x + part.width; x++) {
            int column = x - label->box.x - label->padding;
            float white = column >= 0 && column < label->text.width ? row[column] : 0;
            blend_pixel(image, has_alpha,
                        (uint8_t *)image_row(image, y - region.y) + (size_t)(x - region.x) * pixel_size,
                        white, white + GROUND_ALPHA * (1 - white));
        }
    }
}

/* At the picture's bottom left. A text that is wider than `room` is made smaller, and at last cut off. */
static bool make_label(BurnLabel *label, const Text *text, float em, int room, int height, tw_error *error)
{
    if (text->failed) {
        return fail_memory(error);
    }
    if (text->size == 0) {
        return true;
    }
    label->padding = (int)(em / 3);
    if (!text_coverage(text->data, em, &label->text, error)) {
        return false;
    }
    int most_width = room - 2 * label->padding;
    if (label->text.width > most_width && label->text.width > 0 && em > LEAST_EM) {
        em = max_float(em * (float)most_width / (float)label->text.width, LEAST_EM);
        free(label->text.values);
        label->text = (TextCoverage){0};
        if (!text_coverage(text->data, em, &label->text, error)) {
            return false;
        }
    }
    label->box = (Region){0, height - label->text.height,
                          min_int(label->text.width + 2 * label->padding, room), label->text.height};
    return true;
}

/* On one line, whatever it holds. */
static void add_shot(Text *text, const char *shot)
{
    for (size_t i = 0; shot && shot[i] && (i < MOST_SHOT_BYTES || utf8_continues(shot[i])); i++) {
        text_add_bytes(text, (uint8_t)shot[i] < ' ' ? " " : &shot[i], 1);
    }
}

bool burn_in_draw(const RenderSettings *settings, double frame, Region region, Image *image, tw_error *error)
{
    const BurnInSettings *burn_in = &settings->output.burn_in;
    float em = clamp_float(burn_in->size * (float)settings->height, LEAST_EM, MOST_EM);
    Text number = {0};
    Text shot = {0};
    if (burn_in->frame && frame == floor(frame)) {
        text_format(&number, "%.*lld", FRAME_DIGITS, (long long)frame);
    } else if (burn_in->frame) {
        text_format(&number, "%.2f", frame);
    }
    add_shot(&shot, burn_in->shot);
    BurnLabel right = {0};
    BurnLabel left = {0};
    bool ok = make_label(&right, &number, em, settings->width, settings->height, error) &&
              make_label(&left, &shot, em, settings->width - right.box.width, settings->height, error);
    if (ok) {
        bool has_alpha = settings->transparent && image->channels > 3;
        right.box.x = settings->width - right.box.width;
        draw_label(&right, has_alpha, region, image);
        draw_label(&left, has_alpha, region, image);
    }
    free(right.text.values);
    free(left.text.values);
    free(number.data);
    free(shot.data);
    return ok;
}
