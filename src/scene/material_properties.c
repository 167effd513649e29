/* The rows of a material and a texture. */
#include "scene/material.h"
#include "scene/mesh.h"
#include "scene/tables.h"
#include "scene/volume/volume_tables.h"

#define PICTURE ONLY(BIT(TEXTURE_IMAGE))
#define PATTERN ONLY(~BIT(TEXTURE_IMAGE))
#define NOISE ONLY(BIT(TEXTURE_NOISE))
#define WRAPS WORDS("repeat", "clamp", "mirror")

static const Property TEXTURE_ROWS[] = {
    ROW(ENUM, Texture, type, "An image, or a pattern of two colours",
        WORDS("image", "checker", "noise", "gradient")),
    ROW(IMAGE, Texture, image, "A PNG, JPEG, WebP, TIFF, DDS, HDR or EXR file", PICTURE),
    ROW(ENUM, Texture, channel, "The channel that a slot for one number reads",
        WORDS("red", "green", "blue", "alpha")),
    ROW(ENUM, Texture, coordinates, "Where it is looked up; off the UVs, an image takes x and z",
        WORDS("uv", "object", "world")),
    ROW(INT, Texture, uv_set, "Which of the mesh's UVs", RANGE(0, MESH_UV_SETS - 1)),
    ROW(VEC3, Texture, scale, "Multiplies the coordinates, so larger repeats more often", DEFAULT(1, 1, 1),
        DEFAULT_IS("1; 8 for checker and noise on UVs"), UNIFORM, PLANAR, KEYED),
    ROW(FLOAT, Texture, rotation, "Then turns them, in degrees", KEYED),
    ROW(VEC3, Texture, offset, "Then is added to them", PLANAR, KEYED),
    ROW(ENUM, Texture, wrap_u, "What lies left and right of the image", WRAPS, PICTURE),
    ROW(ENUM, Texture, wrap_v, "What lies above and below it", WRAPS, PICTURE),
    ROW(BOOL, Texture, nearest, "Sharp texels, for pixel art", PICTURE),
    ROW(COLOR, Texture, color_a, "The first colour", DEFAULT(0.8, 0.8, 0.8), AT_LEAST(0), KEYED, PATTERN),
    ROW(COLOR, Texture, color_b, "The second colour", DEFAULT(0.2, 0.2, 0.2), AT_LEAST(0), KEYED, PATTERN),
    ROW(INT, Texture, octaves, "Layers of ever finer detail", DEFAULT(3), RANGE(1, 8), NOISE),
    ROW(INT, Texture, seed, "Another seed gives another pattern", NOISE),
};
const Table TEXTURE_TABLE = TABLE_WITH_SHORTHAND("texture", Texture, TEXTURE_ROWS, "image");

#define SLOT(key, slot, text) ROW_AS(key, PART, Material, textures[slot], text, PARTS(PART_TEXTURE))

static const Property SLOT_ROWS[] = {
    SLOT("base_color", SLOT_BASE_COLOR, "Multiplies base_color, and its alpha multiplies alpha"),
    SLOT("metallic", SLOT_METALLIC, "Multiplies metallic"),
    SLOT("roughness", SLOT_ROUGHNESS, "Multiplies roughness"),
    SLOT("normal", SLOT_NORMAL, "A tangent-space normal map, with +Y up as in glTF"),
    SLOT("emission", SLOT_EMISSION, "Multiplies emission"),
    SLOT("alpha", SLOT_ALPHA, "Multiplies alpha"),
    SLOT("specular", SLOT_SPECULAR, "Multiplies specular"),
    SLOT("specular_color", SLOT_SPECULAR_COLOR, "Multiplies specular_color"),
    SLOT("transmission", SLOT_TRANSMISSION, "Multiplies transmission"),
    SLOT("clearcoat", SLOT_CLEARCOAT, "Multiplies clearcoat"),
    SLOT("clearcoat_roughness", SLOT_CLEARCOAT_ROUGHNESS, "Multiplies clearcoat_roughness"),
    SLOT("sheen_color", SLOT_SHEEN_COLOR, "Multiplies sheen_color"),
    SLOT("sheen_roughness", SLOT_SHEEN_ROUGHNESS, "Multiplies sheen_roughness"),
    ROW_AS("anisotropy", PART, Material, textures[SLOT_ANISOTROPY],
           "Red and green give a direction in tangent space, and blue multiplies anisotropy",
           PARTS(PART_TEXTURE), ADDED),
};
const Table TEXTURE_SLOT_TABLE = TABLE("textures", Material, SLOT_ROWS);

#define SHARE RANGE(0, 1), KEYED

static const Property MATERIAL_ROWS[] = {
    ROW(COLOR, Material, base_color, "The colour of paint, metal or glass", DEFAULT(0.8, 0.8, 0.8), SHARE,
        LINKED(ROOT_COLOR)),
    ROW(FLOAT, Material, metallic, "1 is metal", SHARE, LINKED(ROOT_METALLIC)),
    ROW(FLOAT, Material, roughness, "0 is a mirror's finish", DEFAULT(0.5), SHARE, LINKED(ROOT_ROUGHNESS)),
    ROW(FLOAT, Material, specular, "The strength of a non-metal's reflection; 0 is pure Lambert", DEFAULT(1),
        SHARE, LINKED(ROOT_SPECULAR)),
    ROW(COLOR, Material, specular_color, "Tints that reflection", DEFAULT(1, 1, 1), AT_LEAST(0), KEYED,
        LINKED(ROOT_SPECULAR_COLOR)),
    ROW(FLOAT, Material, ior, "The index of refraction", DEFAULT(1.5), RANGE(1, 10), KEYED, LINKED(ROOT_IOR)),
    ROW(FLOAT, Material, transmission, "1 is glass", SHARE, LINKED(ROOT_TRANSMISSION)),
    ROW(BOOL, Material, thin_walled, "Light passes without bending, as through a pane"),
    ROW(INT, Material, priority,
        "Where glass overlaps other glass, the higher priority fills the space, and then the smaller piece",
        RANGE(-1000, 1000), ADDED),
    ROW(COLOR, Material, absorption_color, "What white becomes after absorption_distance inside",
        DEFAULT(1, 1, 1), SHARE, LINKED(ROOT_ABSORPTION_COLOR)),
    ROW(FLOAT, Material, absorption_distance, "Metres", DEFAULT(1), POSITIVE, KEYED,
        LINKED(ROOT_ABSORPTION_DISTANCE)),
    ROW(FLOAT, Material, alpha, "0 is absent, in shadows too", DEFAULT(1), SHARE, LINKED(ROOT_ALPHA)),
    ROW(ENUM, Material, alpha_mode, "Alpha fades it, cuts it out, or is ignored",
        WORDS("blend", "mask", "opaque")),
    ROW(FLOAT, Material, alpha_cutoff, "A mask is whole from this alpha up", DEFAULT(0.5), SHARE,
        ONLY(BIT(ALPHA_MASK))),
    ROW(COLOR, Material, emission, "The radiance that it gives off, on both sides", AT_LEAST(0), KEYED,
        LINKED(ROOT_EMISSION)),
    ROW(FLOAT, Material, emission_strength, "Multiplies emission", DEFAULT(1), AT_LEAST(0), KEYED,
        LINKED(ROOT_EMISSION_STRENGTH)),
    ROW(FLOAT, Material, clearcoat, "A layer of varnish", SHARE, LINKED(ROOT_CLEARCOAT)),
    ROW(FLOAT, Material, clearcoat_roughness, "The varnish's own roughness", DEFAULT(0.03), SHARE,
        LINKED(ROOT_CLEARCOAT_ROUGHNESS)),
    ROW(COLOR, Material, sheen_color, "The glow of cloth at grazing angles", SHARE, LINKED(ROOT_SHEEN_COLOR)),
    ROW(FLOAT, Material, sheen_roughness, "How far the sheen spreads", DEFAULT(0.5), SHARE,
        LINKED(ROOT_SHEEN_ROUGHNESS)),
    ROW(FLOAT, Material, anisotropy, "Stretches highlights along the tangent, as on brushed metal", SHARE,
        ADDED),
    ROW(FLOAT, Material, anisotropy_rotation, "Turns that direction anticlockwise, in degrees", KEYED, ADDED),
    ROW(FLOAT, Material, subsurface, "The share of the diffuse light that scatters under the surface", SHARE,
        ADDED),
    ROW(VEC3, Material, subsurface_radius, "How many metres red, green and blue light go between scatterings",
        DEFAULT(0.01, 0.004, 0.002), AT_LEAST(0), UNIFORM, KEYED, ADDED),
    ROW(FLOAT, Material, subsurface_anisotropy, "How much light keeps its direction when it scatters there",
        RANGE(0, 0.9), KEYED, ADDED),
    ROW(BOOL, Material, hair, "Fur and curves of it are shaded as hair, and not as a surface", DEFAULT(true),
        ADDED),
    ROW(FLOAT, Material, normal_strength, "Scales the normal map's tilt", DEFAULT(1), KEYED),
    ROW(BOOL, Material, unlit, "Shows its base colour as it is"),
    ROW_SECTION("textures", TEXTURE_SLOT_TABLE,
                "A texture for each slot; a slot's own value then defaults to 1"),
    ROW_GRAPH(Material, graph),
    ROW_ROOT("surface", SHADER, ROOT_SURFACE, "Shader nodes, in place of all the values above"),
    ROW_ROOT("normal", DIRECTION, ROOT_NORMAL, "The shading normal, such as a bump gives"),
    ROW_ROOT("displacement", DIRECTION, ROOT_DISPLACEMENT, "How far each point of the surface moves"),
    ROW(ENUM, Material, displacement_method,
        "Whether displacement tilts the normal, moves the vertices, or both",
        WORDS("bump", "vertices", "both")),
    ROW(GROUP, Material, volume, "Fog, smoke or fire inside its closed meshes, its puffs or its grids",
        OF(MATERIAL_VOLUME_TABLE), ADDED),
};
const Table MATERIAL_TABLE = TABLE("material", Material, MATERIAL_ROWS);
