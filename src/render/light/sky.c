/* The world's light at one frame. */
#include "render/light/sky.h"

#include "scene/property_hash.h"
#include "scene/shader/image_rows.h"
#include "scene/tables.h"
#include "shader/physical_sky.h"
#include "shader/prepared.h"

/* Of the picture that guides the samples of a graph. */
enum {
    LEAST_MAP_WIDTH = 512,
    MOST_MAP_WIDTH = 2048
};

static bool is_image_step(const ShaderStep *step)
{
    return step->type == SHADER_IMAGE || step->type == SHADER_ENVIRONMENT;
}

/* As fine as the graph's finest image. */
static int map_width(const ShaderProgram *program)
{
    int width = LEAST_MAP_WIDTH;
    for (const ShaderStep *step = program->steps; step < program->steps + program->step_count; step++) {
        const ShaderTexels *texels =
            is_image_step(step) ? ((const PreparedImage *)step->data)->tiles[0] : NULL;
        while (texels && width < texels->width && width < MOST_MAP_WIDTH) {
            width *= 2;
        }
    }
    return width;
}

/* Can it differ between two frames at which the world's values are the same? */
static bool follows_the_frame(const ShaderProgram *program)
{
    bool follows = program->needs & SHADER_NEEDS_CAMERA;
    for (const ShaderStep *step = program->steps; step < program->steps + program->step_count; step++) {
        follows |= is_image_step(step) && step->values[IMAGE_ROW_LENGTH].integer > 0;
        follows |= step->type == SHADER_COORDINATES && ((const PreparedCoordinates *)step->data)->has_object;
    }
    return follows;
}

typedef struct {
    const Sky *sky;
    const Image *image;
    Isa isa;
} SkyBake;

static void bake_row(void *context, size_t row, int worker)
{
    (void)worker;
    const SkyBake *bake = context;
    PICK_KERNEL(sky_bake_row, bake->isa)(bake->sky, bake->image, (int)row);
}

/* The picture is in the sky's own space and leaves out its plain colour, so it serves while those are keyed.
 */
static bool bake_map(const Sky *sky, SkyMap *map, const EmissionCompiler *compiler)
{
    const ShaderCompiler *shaders = compiler->shaders;
    const ShaderProgram *program = &sky->graph->program;
    World world = shaders->pose->parts.settings.world;
    world.rotation = (Rotation){0};
    world.strength = 0;
    Hash source = {0};
    table_hash(&source, shaders->pose->scene, &shaders->pose->parts, &WORLD_TABLE, &world);
    if (map->image.pixels && hash_equal(map->source, source) && !follows_the_frame(program)) {
        return true;
    }
    sky_map_free(map);
    int width = map_width(program);
    if (!image_create(&map->image, width, width / 2, 3, PIXEL_FLOAT, shaders->error)) {
        return false;
    }
    pool_for(shaders->pool, (size_t)map->image.height, bake_row, &(SkyBake){sky, &map->image, compiler->isa});
    if (!sky_map_tabulate(map, shaders->pool, shaders->error)) {
        sky_map_free(map);
        return false;
    }
    map->source = source;
    return true;
}

/* Takes the sun that gives the most light among the graph's physical skies. */
static void find_disc(Sky *sky, Isa isa)
{
    const ShaderProgram *program = &sky->graph->program;
    Sun best = {0};
    for (const ShaderStep *step = program->steps; step < program->steps + program->step_count; step++) {
        const PhysicalSky *physical = step->type == SHADER_SKY ? step->data : NULL;
        if (!physical || physical->cap == 0) {
            continue;
        }
        float solid_angle = 2 * PI_F * physical->cap;
        Vec3 direction = vec3(physical->sun.x, physical->sun.z, -physical->sun.y);
        sky->disc = (Sun){.direction = affine_vector(&sky->world_from_sky, direction),
                          .cap = physical->cap,
                          .color = {solid_angle, solid_angle, solid_angle},
                          .flags = sky->flags | LIGHT_SKY_DISC,
                          .max_bounces = INT32_MAX};
        sky->disc.brightness = PICK_KERNEL(sky_disc_radiance, isa)(sky) * solid_angle;
        if (sky->disc.brightness > best.brightness) {
            best = sky->disc;
            sky->disc_in_sky = direction;
        }
    }
    sky->disc = best;
}

static bool prepare_backdrop(Sky *sky, const World *world, const EmissionCompiler *compiler)
{
    sky->has_backdrop = world->has_backdrop || !world->visible_to.camera;
    if (world->visible_to.camera && graph_gives(&world->graph, ROOT_BACKDROP)) {
        return emission_of_world(compiler, BIT(ROOT_BACKDROP), &sky->backdrop);
    }
    sky->backdrop.constant = world->visible_to.camera ? world->backdrop : vec3(0, 0, 0);
    return true;
}

bool sky_prepare(Sky *sky, SkyMap *map, const EmissionCompiler *compiler)
{
    const World *world = &compiler->shaders->pose->parts.settings.world;
    ShaderRoot color_root = graph_gives(&world->graph, ROOT_SURFACE) ? ROOT_SURFACE : ROOT_COLOR;
    EmissionFactor factor;
    if (!emission_of_world(compiler, BIT(color_root) | BIT(ROOT_STRENGTH), &factor)) {
        return false;
    }
    Trs turn = {.rotation = rotation_quaternion(&world->rotation, EULER_XYZ), .scale = {1, 1, 1}};
    *sky = (Sky){.map = map,
                 .has_image = world_shows_image(world),
                 .gradient = world_has_color_graph(world) ? (SkyGradient){0} : world->gradient,
                 .graph = factor.graph,
                 .world_from_sky = affine_from_trs(turn),
                 .flags = light_visibility_flags(world->visible_to) | emission_flags(&factor)};
    bool is_plain = !sky->has_image && !sky->gradient.is_set && !world_has_color_graph(world);
    float strength = graph_gives(&world->graph, ROOT_STRENGTH) ? 1 : world->strength;
    sky->color = vec3_scale(is_plain ? vec3_mul(world->color, factor.constant) : factor.constant, strength);
    sky->is_black = !(vec3_largest(sky->color) > 0);
    bool is_baked = sky->graph && !sky->has_image && !sky->is_black;
    if (is_baked) {
        find_disc(sky, compiler->isa);
        if (!bake_map(sky, map, compiler)) {
            return false;
        }
    }
    sky->is_sampled = !sky->is_black && (sky->has_image || is_baked) && map->cells;
    return prepare_backdrop(sky, world, compiler);
}
