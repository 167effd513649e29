/* Turns a film into a picture: exposure, view, overlay and rounding. */
#include "develop/develop.h"

#include "denoise/denoise.h"
#include "denoise/steady.h"
#include "develop/burn_in.h"
#include "develop/denoised_light.h"
#include "develop/display.h"
#include "develop/overlay.h"
#include "develop/passes.h"
#include "develop/picture.h"
#include "develop/tone.h"
#include "image/srgb_lanes.h"
#include "image/straight_alpha.h"
#include "math/elementary.h"
#include "math/lanes_quad.h"
#include "math/random.h"
#include "render/film/region.h"

enum {
    BAND_ROWS = 16
};

typedef struct {
    const DevelopJob *job;
    const OutputSettings *output;
    PictureEncoding encoding;
    float gain;
    DisplayTransform display;
    bool is_plain;
    const Vec4 *overlay; /* may be NULL */
    Image *image;
} DevelopState;

static int nearest_edge(float share, int size)
{
    return (int)floor((double)clamp_float(share, 0, 1) * size + 0.5);
}

Region develop_whole(const RenderSettings *settings)
{
    return (Region){0, 0, settings->width, settings->height};
}

Region develop_border(const RenderSettings *settings)
{
    int left = nearest_edge(settings->border.x, settings->width);
    int top = nearest_edge(settings->border.y, settings->height);
    return (Region){left, top, nearest_edge(settings->border.z, settings->width) - left,
                    nearest_edge(settings->border.w, settings->height) - top};
}

Region develop_film_region(const RenderSettings *settings, Region wanted)
{
    Region border = develop_border(settings);
    Region seen = region_overlap(wanted, border);
    if (!settings->denoise || seen.width == 0) {
        return seen;
    }
    Region read = settings->steady ? region_overlap(region_grow(seen, steady_reach(border)), border) : seen;
    return denoise_apron(read, border);
}

float develop_gain(const OutputSettings *output)
{
    return (float)portable_pow(2, output->exposure) * display_transform_of(output).gain;
}

unsigned develop_passes(const RenderSettings *settings, ImageFormat format)
{
    unsigned passes = picture_encoding(settings, format).passes;
    unsigned denoising = DENOISE_PASSES | (passes & PASS_LIGHT ? DENOISED_LIGHT_PASSES : 0U);
    return passes | (settings->denoise ? denoising : 0) | (render_is_steady(settings) ? PASS_MOTION : 0U);
}

/* NONE outside the film. */
static ptrdiff_t film_index(const Film *film, int x, int y)
{
    x -= film->region.x;
    y -= film->region.y;
    bool is_inside = x >= 0 && y >= 0 && x < film->region.width && y < film->region.height;
    return is_inside ? (ptrdiff_t)y * film->region.width + x : NONE;
}

static Float exposed(const DevelopState *room, ptrdiff_t index)
{
    Float color = index == NONE ? splat(0) : lanes_of(room->job->film->color[index]);
    float alpha = room->encoding.has_alpha ? clamp_float(color[3], 0, 1) : 1;
    color *= room->gain;
    color[3] = alpha;
    return color;
}

/* Both are premultiplied. */
static Float under_overlay(const DevelopState *room, Float color, int column, int row)
{
    if (!room->overlay) {
        return color;
    }
    Float above = lanes_of(room->overlay[(ptrdiff_t)row * room->image->width + column]);
    return above + color * (1 - above[3]);
}

/* The colour channels times a factor, with the alpha kept. */
static Float scale_color(Float color, float factor)
{
    return color * (Float){factor, factor, factor, 1};
}

static Float straighten(Float color)
{
    const float least_alpha = 1e-6f;
    return color[3] == 1 ? color : scale_color(color, color[3] > least_alpha ? 1 / color[3] : 0);
}

static Float through_view(ViewTransform view, Float color)
{
    Float straight = straighten(color);
    Vec3 shown = tone_map(view, vec3(straight[0], straight[1], straight[2]));
    return scale_color(clamp((Float){shown.x, shown.y, shown.z, color[3]}, 0, 1), color[3]);
}

/* Adding a uniform number before rounding down keeps every level's mean, and black and white exact. The grain
 * belongs to the pixel and not to the frame, so it does not crawl. */
static Float rounding_offset(const DevelopState *room, int x, int y)
{
    float grain = room->output->dither ? random_unit(random_key(0, (uint64_t)y), (uint64_t)x) : 0.5f;
    return (Float){grain, grain, grain, 0.5f};
}

static Float plain_display(const DevelopState *room, Float color, int column, int row)
{
    if (room->output->view != VIEW_STANDARD || room->overlay) {
        color = under_overlay(room, through_view(room->output->view, color), column, row);
    }
    Float display = srgb_encode_lanes(straighten(color));
    display[3] = color[3];
    return display;
}

/* The overlay keeps its own colours, so it is laid over what the display shows. */
static Float transformed_display(const DevelopState *room, Float color, int column, int row)
{
    Float display = display_encode(&room->display, straighten(color));
    if (room->overlay && room->overlay[(ptrdiff_t)row * room->image->width + column].w > 0) {
        Float shown = {srgb_to_linear(display[0]), srgb_to_linear(display[1]), srgb_to_linear(display[2]), 1};
        color = under_overlay(room, shown * color[3], column, row);
        display = srgb_encode_lanes(straighten(color));
    }
    display[3] = color[3];
    return display;
}

static Float display_of(const DevelopState *room, Float color, int column, int row)
{
    return room->is_plain ? plain_display(room, color, column, row)
                          : transformed_display(room, color, column, row);
}

static Float display_with_all_light(const DevelopState *room, Float color, int column, int row)
{
    Float display = display_of(room, color, column, row);
    Float light = scale_color(color, room->display.gain);
    if (!outshines_alpha(light)) {
        return display;
    }
    color[3] = 1;
    return raise_alpha_to_light(light, display, display_of(room, color, column, row));
}

static void develop_display_row(const DevelopState *room, int row)
{
    const Image *image = room->image;
    bool is_wide = image->type == PIXEL_U16;
    float levels = is_wide ? UINT16_MAX : UINT8_MAX;
    size_t pixel_size = (size_t)image->channels * image_sample_size(image);
    uint8_t *to = image_row(image, row);
    int y = room->job->wanted.y + row;
    for (int column = 0; column < image->width; column++, to += pixel_size) {
        int x = room->job->wanted.x + column;
        Float color = exposed(room, film_index(room->job->film, x, y));
        Float display = display_with_all_light(room, color, column, row);
        Int level = to_int(at_most(display * levels + rounding_offset(room, x, y), levels));
        for (int channel = 0; channel < image->channels; channel++) {
            if (is_wide) {
                ((uint16_t *)to)[channel] = (uint16_t)level[channel];
            } else {
                to[channel] = (uint8_t)level[channel];
            }
        }
    }
}

static void develop_linear_row(const DevelopState *room, int row)
{
    const DevelopJob *job = room->job;
    const PassSource source = {job->film, &job->pose->parts, room->encoding.passes, room->gain,
                               job->pose->parts.settings.render.denoise ? job->film->color : NULL};
    size_t colors = room->encoding.has_alpha ? 4 : 3;
    float *to = image_row(room->image, row);
    for (int column = 0; column < room->image->width; column++, to += room->image->channels) {
        ptrdiff_t index = film_index(job->film, job->wanted.x + column, job->wanted.y + row);
        Float color = under_overlay(room, exposed(room, index), column, row);
        memcpy(to, &color, colors * sizeof *to);
        passes_copy(&source, index, to + colors);
    }
}

static void develop_band(void *context, size_t band, int worker)
{
    (void)worker;
    const DevelopState *room = context;
    int first = (int)band * BAND_ROWS;
    for (int row = first; row < first + BAND_ROWS && row < room->image->height; row++) {
        if (room->image->type == PIXEL_FLOAT) {
            develop_linear_row(room, row);
        } else {
            develop_display_row(room, row);
        }
    }
}

static PixelType pixel_type(const OutputSettings *output, ImageFormat format)
{
    if (format == FORMAT_EXR) {
        return PIXEL_FLOAT;
    }
    bool is_wide = format == FORMAT_DEEP_VIDEO ||
                   (format == FORMAT_PNG && output->png_depth == PNG_DEPTH_16) ||
                   (format == FORMAT_TIFF && output->tiff_depth == PNG_DEPTH_16);
    return is_wide ? PIXEL_U16 : PIXEL_U8;
}

static void develop_bands(DevelopState *room)
{
    pool_for(room->job->pool, ((size_t)room->image->height + BAND_ROWS - 1) / BAND_ROWS, develop_band, room);
}

bool develop(const DevelopJob *job, Image *image, tw_error *error)
{
    *image = (Image){0};
    const RenderSettings *settings = &job->pose->parts.settings.render;
    DevelopState room = {.job = job,
                         .output = &settings->output,
                         .encoding = picture_encoding(settings, job->format),
                         .gain = (float)portable_pow(2, settings->output.exposure),
                         .display = display_transform_of(&settings->output),
                         .is_plain = display_is_plain(&settings->output),
                         .image = image};
    Vec4 *overlay = NULL;
    bool ok = overlay_draw(job->pose, job->wanted, job->pool, &overlay, error) &&
              image_create(image, job->wanted.width, job->wanted.height, picture_channel_count(room.encoding),
                           pixel_type(room.output, job->format), error);
    if (ok) {
        room.overlay = overlay;
        develop_bands(&room);
    }
    if (ok && burn_in_is_on(&room.output->burn_in) && !room.output->burn_in.video_only) {
        ok = burn_in_draw(settings, job->pose->frame, job->wanted, image, error);
    }
    free(overlay);
    return ok;
}

bool develop_from_linear(const Image *linear, const OutputSettings *output, ImageFormat format, Pool *pool,
                         Image *image, tw_error *error)
{
    *image = (Image){0};
    Film film = {0};
    const DevelopJob job = {.film = &film, .wanted = {0, 0, linear->width, linear->height}, .pool = pool};
    bool has_alpha = format != FORMAT_JPEG && linear->channels == 4;
    bool ok = film_create(&film, job.wanted, 0, error) &&
              image_create(image, linear->width, linear->height, has_alpha ? 4 : 3,
                           format == FORMAT_DEEP_VIDEO ? PIXEL_U16 : PIXEL_U8, error);
    const float *pixel = linear->pixels;
    for (size_t i = 0; ok && i < (size_t)linear->width * (size_t)linear->height;
         i++, pixel += linear->channels) {
        film.color[i] = (Vec4){pixel[0], pixel[1], pixel[2], has_alpha ? pixel[3] : 1};
    }
    if (ok) {
        develop_bands(&(DevelopState){.job = &job,
                                      .output = output,
                                      .encoding = {.has_alpha = has_alpha},
                                      .gain = 1,
                                      .display = display_transform_of(output),
                                      .is_plain = display_is_plain(output),
                                      .image = image});
    }
    film_free(&film);
    return ok;
}
