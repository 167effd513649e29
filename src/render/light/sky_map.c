/* A picture of the sky, and the tables that sample its bright parts. */
#include "render/light/sky_map.h"

#include "image/decode.h"
#include "image/srgb.h"
#include "math/elementary.h"

enum {
    MOST_LEVELS = 9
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

/* The cosine and sine of the angle from the zenith to each row of cells, and of the angle around it to each
 * column. */
typedef struct {
    SkyMap *map;
    int width; /* cells */
    int height;
    Vec2 rows[SECTORS_ACROSS / 2 << MOST_LEVELS];
    Vec2 columns[SECTORS_ACROSS << MOST_LEVELS];
    double row_lights[SECTORS_ACROSS / 2 << MOST_LEVELS];
    float floor; /* the brightness that is left to bounce rays */
} SkyAngles;

static void lay_grid(SkyAngles *grid, SkyMap *map)
{
    const Image *image = &map->image;
    int longest = image->width > 2 * image->height ? image->width : 2 * image->height;
    while (SECTORS_ACROSS << (map->levels + map->cell_shift) < longest) {
        *(map->levels < MOST_LEVELS ? &map->levels : &map->cell_shift) += 1;
    }
    grid->map = map;
    grid->width = SECTORS_ACROSS << map->levels;
    grid->height = grid->width / 2;
    for (int i = 0; i < grid->width; i++) {
        double texels = (i + 0.5) * (1 << map->cell_shift) + 0.5;
        double around = 2 * PI * texels / image->width - PI;
        double polar = PI * texels / image->height;
        grid->columns[i] = (Vec2){(float)portable_cos(around), (float)portable_sin(around)};
        if (i < grid->height) {
            grid->rows[i] = (Vec2){(float)portable_cos(polar), fabsf((float)portable_sin(polar))};
        }
    }
}

/* The solid angle of each cell in a row. */
static float cell_angle(const SkyAngles *grid, size_t row)
{
    const Image *image = &grid->map->image;
    float side = (float)(1 << grid->map->cell_shift);
    return grid->rows[row].y * (2 * PI_F * side / (float)image->width) * (PI_F * side / (float)image->height);
}

/* The mean brightness of each cell in one row; patches beyond the picture count as black. */
static void measure_row(void *context, size_t row, int worker)
{
    (void)worker;
    SkyAngles *grid = context;
    const Image *image = &grid->map->image;
    int shift = grid->map->cell_shift;
    float *cells = &grid->map->cells[row * (size_t)grid->width];
    float share = 1 / (float)(12 << 2 * shift); /* four corners of three colours in each patch */
    size_t stride = 3 * (size_t)image->width;
    float total = 0;
    for (size_t y = row << shift; y < (row + 1) << shift && y + 1 < (size_t)image->height; y++) {
        const float *upper = (const float *)image->pixels + y * stride;
        const float *lower = upper + stride;
        float right = upper[0] + upper[1] + upper[2] + lower[0] + lower[1] + lower[2];
        for (int x = image->width - 1; x >= 0; x--) {
            int at = 3 * x;
            float left =
                upper[at] + upper[at + 1] + upper[at + 2] + lower[at] + lower[at + 1] + lower[at + 2];
            cells[x >> shift] += (left + right) * share;
            total += (left + right) * share;
            right = left;
        }
    }
    grid->row_lights[row] = total * cell_angle(grid, row);
}

/* Turns each cell's brightness into its light above the floor. */
static void compensate_row(void *context, size_t row, int worker)
{
    (void)worker;
    SkyAngles *grid = context;
    float *cells = &grid->map->cells[row * (size_t)grid->width];
    float angle = cell_angle(grid, row);
    float total = 0;
    for (int x = 0; x < grid->width; x++) {
        cells[x] = max_float(cells[x] - grid->floor, 0) * angle;
        total += cells[x];
    }
    grid->row_lights[row] = total;
}

static double over_rows(SkyAngles *grid, Pool *pool, PoolTask *task)
{
    pool_for(pool, (size_t)grid->height, task, grid);
    double total = 0;
    for (int row = 0; row < grid->height; row++) {
        total += grid->row_lights[row];
    }
    return total;
}

typedef struct {
    float light;
    Vec3 flow; /* light times direction */
} SkyFlux;

/* Fills in the quadtree below one node, whose level starts at `start` in the quads. */
static SkyFlux sum_node(const SkyAngles *grid, int level, size_t start, size_t node, int x, int y)
{
    const SkyMap *map = grid->map;
    if (level == map->levels) {
        float light = map->cells[y * grid->width + x];
        Vec2 row = grid->rows[y];
        return (SkyFlux){
            light, vec3_scale(vec3(row.y * grid->columns[x].x, row.x, row.y * grid->columns[x].y), light)};
    }
    SkyFlux glow = {0};
    float lights[4];
    size_t next_start = start + ((size_t)SKY_SECTORS << 2 * level);
    for (int i = 0; i < 4; i++) {
        SkyFlux child =
            sum_node(grid, level + 1, next_start, 4 * node + (size_t)i, 2 * x + i % 2, 2 * y + i / 2);
        lights[i] = child.light;
        glow = (SkyFlux){glow.light + child.light, vec3_add(glow.flow, child.flow)};
    }
    map->quads[start + node] = (Vec4){lights[0], lights[1], lights[2], lights[3]};
    return glow;
}

static void sum_sector(void *context, size_t index, int worker)
{
    (void)worker;
    const float LEAST_SPREAD = 0.02f;
    const SkyAngles *grid = context;
    SkySectors *sectors = &grid->map->sectors;
    SkyFlux glow = sum_node(grid, 0, 0, index, (int)index % SECTORS_ACROSS, (int)index / SECTORS_ACROSS);
    Vec3 mean = glow.light > 0 ? vec3_scale(glow.flow, 1 / glow.light) : vec3(0, 0, 0);
    sectors->x[index] = mean.x;
    sectors->y[index] = mean.y;
    sectors->z[index] = mean.z;
    sectors->spread[index] = LEAST_SPREAD + sqrtf(max_float(1 - vec3_dot(mean, mean), 0)) / 2;
    sectors->light[index] = glow.light;
}

bool sky_map_create(SkyMap *map, const Scene *scene, Pool *pool, tw_error *error)
{
    *map = (SkyMap){0};
    if (!world_shows_image(&scene->parts.settings.world)) {
        return true;
    }
    const ImageFile *file = &scene->images.items[scene->parts.settings.world.image];
    return image_decode(file->name, file->data, file->size, &map->image, error) &&
           make_linear(&map->image, error) && sky_map_tabulate(map, pool, error);
}

bool sky_map_tabulate(SkyMap *map, Pool *pool, tw_error *error)
{
    /* With less than this share of its light above the floor, a sky is not worth a shadow ray. */
    const double LEAST_UNEVENNESS = 0.05;
    SkyAngles grid = {0};
    lay_grid(&grid, map);
    size_t cell_count = (size_t)grid.width * (size_t)grid.height;
    map->cells = memory_new_aligned(cell_count, sizeof(float));
    map->quads = memory_new_aligned(cell_count / 3, sizeof(Vec4));
    if (!map->cells || !map->quads) {
        return fail_memory(error);
    }
    double total = over_rows(&grid, pool, measure_row);
    grid.floor = (float)(total / (4 * PI));
    if (over_rows(&grid, pool, compensate_row) > LEAST_UNEVENNESS * total) {
        pool_for(pool, SKY_SECTORS, sum_sector, &grid);
    } else {
        free(map->cells);
        map->cells = NULL;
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
