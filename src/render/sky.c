/* The world's light, and the tables that sample its bright parts. */
#include "render/sky.h"

#include "image/decode.h"
#include "image/srgb.h"
#include "math/elementary.h"

enum {
    SECTORS_ACROSS = 4,
    MOST_LEVELS = 7
};

/* Turns any image into float RGB that is finite and not negative. */
static bool make_linear(Image *image, tw_error *error)
{
    const float BRIGHTEST = 1e15f;
    bool is_in_place = image->type == PIXEL_FLOAT;
    size_t codes = image->type == PIXEL_U16 ? 65536 : 256;
    float *curve = NEW(float, codes);
    Image linear = *image;
    if (!curve ||
        (!is_in_place && !image_create(&linear, image->width, image->height, 3, PIXEL_FLOAT, error))) {
        free(curve);
        return fail_memory(error);
    }
    for (size_t code = 0; !is_in_place && code < codes; code++) {
        curve[code] = srgb_to_linear((float)code / (float)(codes - 1));
    }
    float *target = linear.pixels;
    for (size_t pixel = 0; pixel < (size_t)image->width * (size_t)image->height; pixel++) {
        for (size_t at = pixel * (size_t)image->channels, end = at + 3; at < end; at++) {
            *target++ = is_in_place ? clamp_float(((const float *)image->pixels)[at], 0, BRIGHTEST)
                        : image->type == PIXEL_U16 ? curve[((const uint16_t *)image->pixels)[at]]
                                                   : curve[((const uint8_t *)image->pixels)[at]];
        }
    }
    free(curve);
    if (!is_in_place) {
        image_free(image);
    }
    *image = linear;
    image->channels = 3;
    return true;
}

static float brightness_at(const Image *image, int x, int y)
{
    x = x < 0 ? x + image->width : x >= image->width ? x - image->width : x;
    y = y < 0 ? 0 : y >= image->height ? image->height - 1 : y;
    const float *pixel = (const float *)image->pixels + 3 * ((size_t)y * (size_t)image->width + (size_t)x);
    return (pixel[0] + pixel[1] + pixel[2]) / 3;
}

/* Bilinear lookups spill an eighth of a texel's light into each neighbour, which matters beside a sun. */
static float spill_weight(int at, int first, int last)
{
    float inside = at >= first && at <= last ? 0.75f : 0;
    return inside + (at > first ? 0.125f : 0) + (at < last ? 0.125f : 0);
}

/* The mean brightness of each cell in one row. */
static void measure_row(void *context, size_t row, int worker)
{
    (void)worker;
    const SkyMap *map = context;
    const Image *image = &map->image;
    int top = (int)row * image->height / map->side;
    int bottom = (((int)row + 1) * image->height - 1) / map->side;
    for (int column = 0; column < map->side; column++) {
        int left = column * image->width / map->side;
        int right = ((column + 1) * image->width - 1) / map->side;
        float total = 0;
        for (int y = top - 1; y <= bottom + 1; y++) {
            float line = 0;
            for (int x = left - 1; x <= right + 1; x++) {
                line += spill_weight(x, left, right) * brightness_at(image, x, y);
            }
            total += spill_weight(y, top, bottom) * line;
        }
        map->cells[row * (size_t)map->side + (size_t)column] =
            total / (float)((right - left + 1) * (bottom - top + 1));
    }
}

/* The cosine and sine of the angle from the zenith to each row, and of the angle around it to each column. */
typedef struct {
    Vec2 rows[SECTORS_ACROSS << MOST_LEVELS];
    Vec2 columns[SECTORS_ACROSS << MOST_LEVELS];
} Angles;

static void measure_angles(Angles *angles, int side)
{
    for (int i = 0; i < side; i++) {
        double polar = PI * (i + 0.5) / side;
        angles->rows[i] = (Vec2){(float)portable_cos(polar), (float)portable_sin(polar)};
        angles->columns[i] = (Vec2){(float)portable_cos(2 * polar - PI), (float)portable_sin(2 * polar - PI)};
    }
}

/* Turns each cell's brightness into the light above the mean, and returns the share of all light that is
 * left. */
static double compensate(const SkyMap *map, const Angles *angles)
{
    size_t side = (size_t)map->side;
    float cell_angle = 2 * PI_F * PI_F / (float)(side * side);
    double total = 0;
    for (size_t i = 0; i < side * side; i++) {
        total += map->cells[i] * angles->rows[i >> (map->levels + 2)].y * cell_angle;
    }
    float mean = (float)(total / (4 * PI));
    double left = 0;
    for (size_t i = 0; i < side * side; i++) {
        map->cells[i] =
            max_float(map->cells[i] - mean, 0) * angles->rows[i >> (map->levels + 2)].y * cell_angle;
        left += map->cells[i];
    }
    return total > 0 ? left / total : 0;
}

typedef struct {
    float light;
    Vec3 flow; /* light times direction */
} Patch;

/* Fills in the quadtree below one node, whose level starts at `start` in the quads. */
static Patch sum_node(const SkyMap *map, const Angles *angles, int level, size_t start, size_t node, int x,
                      int y)
{
    if (level == map->levels) {
        float light = map->cells[y * map->side + x];
        Vec2 row = angles->rows[y];
        return (Patch){
            light,
            vec3_scale(vec3(row.y * angles->columns[x].x, row.x, row.y * angles->columns[x].y), light)};
    }
    Patch patch = {0};
    float lights[4];
    size_t next_start = start + ((size_t)SKY_SECTORS << 2 * level);
    for (int i = 0; i < 4; i++) {
        Patch child =
            sum_node(map, angles, level + 1, next_start, 4 * node + (size_t)i, 2 * x + i % 2, 2 * y + i / 2);
        lights[i] = child.light;
        patch = (Patch){patch.light + child.light, vec3_add(patch.flow, child.flow)};
    }
    map->quads[start + node] = (Vec4){lights[0], lights[1], lights[2], lights[3]};
    return patch;
}

static void sum_sectors(SkyMap *map, const Angles *angles)
{
    const float LEAST_SPREAD = 0.02f;
    SkySectors *sectors = &map->sectors;
    for (int i = 0; i < SKY_SECTORS; i++) {
        Patch patch = sum_node(map, angles, 0, 0, (size_t)i, i % SECTORS_ACROSS, i / SECTORS_ACROSS);
        Vec3 mean = patch.light > 0 ? vec3_scale(patch.flow, 1 / patch.light) : vec3(0, 0, 0);
        sectors->x[i] = mean.x;
        sectors->y[i] = mean.y;
        sectors->z[i] = mean.z;
        sectors->spread[i] = LEAST_SPREAD + sqrtf(max_float(1 - vec3_dot(mean, mean), 0)) / 2;
        sectors->light[i] = patch.light;
    }
}

bool sky_map_create(SkyMap *map, const Scene *scene, Pool *pool, tw_error *error)
{
    /* With less than this share of its light above the mean, a sky is not worth a shadow ray. */
    const double LEAST_UNEVENNESS = 0.1;
    *map = (SkyMap){0};
    if (scene->parts.settings.world.image == NONE) {
        return true;
    }
    const ImageFile *file = &scene->images.items[scene->parts.settings.world.image];
    if (!image_decode(file->name, file->data, file->size, &map->image, error) ||
        !make_linear(&map->image, error)) {
        return false;
    }
    while (map->levels < MOST_LEVELS && SECTORS_ACROSS << map->levels < map->image.height) {
        map->levels++;
    }
    map->side = SECTORS_ACROSS << map->levels;
    size_t cell_count = (size_t)map->side * (size_t)map->side;
    map->cells = NEW(float, cell_count);
    map->quads = NEW(Vec4, cell_count / 3);
    if (!map->cells || !map->quads) {
        return fail_memory(error);
    }
    Angles angles = {0};
    measure_angles(&angles, map->side);
    pool_for(pool, (size_t)map->side, measure_row, map);
    if (compensate(map, &angles) < LEAST_UNEVENNESS) {
        map->side = 0;
    } else {
        sum_sectors(map, &angles);
    }
    return true;
}

void sky_map_free(SkyMap *map)
{
    image_free(&map->image);
    free(map->cells);
    free(map->quads);
    *map = (SkyMap){0};
}

Sky sky_of(const World *world, const SkyMap *map)
{
    bool is_plain = !map->image.pixels && !world->gradient.is_set;
    Trs turn = {.rotation = rotation_quaternion(&world->rotation, EULER_XYZ), .scale = {1, 1, 1}};
    Sky sky = {.map = map,
               .color = vec3_scale(is_plain ? world->color : vec3(1, 1, 1), world->strength),
               .gradient = world->gradient,
               .world_from_sky = affine_from_trs(turn)};
    sky.is_black = !(vec3_largest(sky.color) > 0);
    sky.is_sampled = !sky.is_black && map->side > 0;
    return sky;
}
