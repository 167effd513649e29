/* The rows of a lamp and of the world. */
#include "scene/data/ies_profile.h"
#include "scene/limits.h"
#include "scene/settings.h"
#include "scene/tables.h"
#include "scene/volume/volume_tables.h"

static const Property LOBE_VISIBILITY_ROWS[] = {
    ROW(BOOL, LightVisibility, diffuse, "It lights matt surfaces", DEFAULT(true), KEYED),
    ROW(BOOL, LightVisibility, glossy, "It shows in reflections and highlights", DEFAULT(true), KEYED),
    ROW(BOOL, LightVisibility, transmission, "It shows through glass", DEFAULT(true), KEYED),
};
static const Table LOBE_VISIBILITY_TABLE = TABLE("lobe_visibility", LightVisibility, LOBE_VISIBILITY_ROWS);

static const Property LIGHT_VISIBILITY_ROWS[] = {
    ROW(BOOL, LightVisibility, camera, "The camera sees it, if it has a size", KEYED),
    ROW_INCLUDE(LOBE_VISIBILITY_TABLE),
    ROW(BOOL, LightVisibility, mirror, "It shows in mirrors and through clear glass", DEFAULT(true), KEYED),
    ROW(BOOL, LightVisibility, volume, "It lights fog and smoke", DEFAULT(true), KEYED, ADDED),
};
static const Table LIGHT_VISIBILITY_TABLE = TABLE("light_visibility", LightVisibility, LIGHT_VISIBILITY_ROWS);

static const Property WORLD_VISIBILITY_ROWS[] = {
    ROW(BOOL, LightVisibility, camera, "False makes it black to the camera", DEFAULT(true), KEYED),
    ROW_INCLUDE(LOBE_VISIBILITY_TABLE),
};
static const Table WORLD_VISIBILITY_TABLE = TABLE("world_visibility", LightVisibility, WORLD_VISIBILITY_ROWS);

#define SUN ONLY(BIT(LIGHT_SUN))
#define SPOT ONLY(BIT(LIGHT_SPOT))
#define AREA ONLY(BIT(LIGHT_AREA))
#define BULB ONLY(BIT(LIGHT_POINT) | BIT(LIGHT_SPOT))

static const Property LIGHT_ROWS[] = {
    ROW_OWNER(Light, node),
    ROW(ENUM, Light, type, "The kind of lamp", WORDS("point", "sun", "spot", "area")),
    ROW(COLOR, Light, color, "Multiplies its power or strength", DEFAULT(1, 1, 1), AT_LEAST(0), KEYED,
        LINKED(ROOT_COLOR)),
    ROW(FLOAT, Light, power, "Watts, as in Blender", DEFAULT(10), AT_LEAST(0), KEYED, ONLY(~BIT(LIGHT_SUN))),
    ROW(FLOAT, Light, strength, "Irradiance in W/m²", DEFAULT(1), AT_LEAST(0), KEYED, SUN),
    ROW(FLOAT, Light, angle, "Its apparent diameter in degrees, which softens shadows", RANGE(0, 180), KEYED,
        SUN),
    ROW(FLOAT, Light, radius, "The size of the bulb in metres, which softens shadows", AT_LEAST(0), KEYED,
        BULB),
    ROW(ENUM, Light, bulb, "A disc is Blender's soft falloff, and a sphere its other kind of bulb",
        WORDS("ball", "disc", "sphere"), BULB),
    ROW(FLOAT, Light, cone, "The full angle of the beam in degrees", DEFAULT(45), ABOVE(0, 180), KEYED, SPOT),
    ROW(FLOAT, Light, blend, "The share of the beam that fades", DEFAULT(0.15), RANGE(0, 1), KEYED, SPOT),
    ROW(FLOAT, Light, inner_cone,
        "The full angle in degrees within which the beam is whole; replaces blend, and fades as in glTF",
        DEFAULT(-1), DEFAULT_IS("none"), RANGE(0, 180), KEYED, SPOT),
    ROW(VEC2, Light, cone_scale, "Stretches the beam along the lamp's X and Y", DEFAULT(1, 1), POSITIVE,
        UNIFORM, KEYED, SPOT),
    ROW(BOOL, Light, cosine_falloff, "The beam also dims with the cosine from its axis, as in Blender 3.4",
        SPOT),
    ROW(ENUM, Light, shape, "Its outline; a disc with two sizes is an ellipse", WORDS("rectangle", "disc"),
        AREA),
    ROW(VEC2, Light, size, "Its sides or diameters in metres", DEFAULT(1, 1), POSITIVE, UNIFORM, KEYED, AREA),
    ROW_GRAPH(Light, graph),
    ROW_ROOT("surface", SHADER, ROOT_SURFACE, "Emission nodes, which multiply its colour"),
    ROW(FLOAT, Light, spread, "The full angle of its beam in degrees, as with a grid on a soft box",
        DEFAULT(180), RANGE(0, 180), KEYED, AREA),
    ROW(FILE, Light, ies, "An IES file that shapes its beam; the brightest direction keeps its light",
        READ_BY(ies_profile_parse), ONLY(~BIT(LIGHT_SUN))),
    ROW(BOOL, Light, negative, "It takes light away", KEYED),
    ROW(BOOL, Light, shadows, "False lets its light pass through everything", DEFAULT(true), KEYED),
    ROW(INT, Light, max_bounces, "How often its light may bounce; 0 is direct light only",
        DEFAULT(SCENE_MOST_BOUNCES), RANGE(0, SCENE_MOST_BOUNCES), KEYED),
    ROW(GROUP, Light, visible_to, "Which rays see it", OF(LIGHT_VISIBILITY_TABLE)),
};
const Table LIGHT_TABLE = TABLE("light", Light, LIGHT_ROWS);

#define RADIANCE AT_LEAST(0), KEYED

static const Property GRADIENT_ROWS[] = {
    ROW(BOOL, SkyGradient, is_set, NULL, HIDDEN),
    ROW(COLOR, SkyGradient, zenith, "Straight up", DEFAULT(0.2, 0.35, 0.7), RADIANCE),
    ROW(COLOR, SkyGradient, horizon, "Level with the eye", DEFAULT(0.75, 0.8, 0.85), RADIANCE),
    ROW(COLOR, SkyGradient, ground, "Straight down", DEFAULT(0.25, 0.23, 0.2), RADIANCE),
};
static const Table GRADIENT_TABLE = TABLE("gradient", SkyGradient, GRADIENT_ROWS);

static const Property WORLD_ROWS[] = {
    ROW(COLOR, World, color, "An even sky", RADIANCE, LINKED(ROOT_COLOR)),
    ROW(GROUP, World, gradient, "A sky of three colours; replaces color", OF(GRADIENT_TABLE)),
    ROW(IMAGE, World, image, "An equirectangular sky, such as an HDR or EXR file; replaces both"),
    ROW(FLOAT, World, strength, "Multiplies the sky", DEFAULT(1), RADIANCE, LINKED(ROOT_STRENGTH)),
    ROW(ROTATION, World, rotation, "Turns the sky; one number turns it about +Y", UNIFORM, KEYED),
    ROW_GRAPH(World, graph),
    ROW_ROOT("surface", SHADER, ROOT_SURFACE, "Emission nodes, in place of the colour"),
    ROW(BOOL, World, has_backdrop, NULL, HIDDEN),
    ROW(COLOR, World, backdrop, "What the camera sees in place of the sky; it gives no light",
        DEFAULT_IS("the sky"), RADIANCE, LINKED(ROOT_BACKDROP)),
    ROW(GROUP, World, visible_to, "Which rays see the sky", OF(WORLD_VISIBILITY_TABLE)),
    ROW(GROUP, World, volume, "Fog everywhere", OF(WORLD_VOLUME_TABLE), ADDED),
};
const Table WORLD_TABLE = TABLE("world", World, WORLD_ROWS);
