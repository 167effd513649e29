/* The keys that do nothing, and when. Settings that a flag switches on, such as those of the denoiser and of
 * each file format, are left out: a scene may rightly hold them for later. */
#include "load/scene/idle_rules.h"

bool idle_is_linked(const Json *value)
{
    return value && (value->type == JSON_STRING ? value->string[0] == '@'
                                                : json_get(value, "node") || json_get(value, "group"));
}

static bool shows_nothing(const IdleQuery *query)
{
    return !query->uses[query->index].has_surface;
}

static bool is_lamp(const IdleQuery *query)
{
    const Node *node = query->part;
    return node->light != NONE && shows_nothing(query);
}

/* A scale that mirrors it still turns it round. */
static bool ignores_scale(const IdleQuery *query)
{
    const Node *node = query->part;
    return (node->light != NONE || node->camera != NONE || node->force != NONE) && shows_nothing(query) &&
           !query->uses[query->index].is_followed && node->scale.x > 0 && node->scale.y > 0 &&
           node->scale.z > 0;
}

static bool has_no_perspective(const IdleQuery *query)
{
    const Camera *camera = query->part;
    return camera->type != CAMERA_PERSPECTIVE;
}

static bool is_panorama(const IdleQuery *query)
{
    const Camera *camera = query->part;
    return camera->type == CAMERA_EQUIRECTANGULAR;
}

static bool is_liquid_surface(const IdleQuery *query)
{
    const Emitter *emitter = query->part;
    return emitter->liquid.enabled && emitter->liquid.surface;
}

static bool is_opaque(const IdleQuery *query)
{
    const Material *material = query->part;
    return material->alpha_mode == ALPHA_OPAQUE;
}

static bool is_in_color_slot(const IdleQuery *query)
{
    static const char *const SLOTS[] = {"base_color",     "normal",      "emission",
                                        "specular_color", "sheen_color", "anisotropy"};
    const Json *texture = reader_source(query->reader, PART_TEXTURE, query->index);
    bool is_color = false;
    for (size_t i = 0; texture && i < COUNT_OF(SLOTS); i++) {
        is_color = is_color || json_get(texture->parent, SLOTS[i]) == texture;
    }
    return is_color;
}

static bool has_gradient(const IdleQuery *query)
{
    const Settings *settings = query->part;
    return settings->world.gradient.is_set && !world_has_color_graph(&settings->world);
}

static bool shows_image(const IdleQuery *query)
{
    const Settings *settings = query->part;
    return world_shows_image(&settings->world);
}

static bool has_linked_color(const IdleQuery *query)
{
    return idle_is_linked(json_get(json_get(query->reader->document, "world"), "color"));
}

static bool has_even_sky(const IdleQuery *query)
{
    const Json *world = json_get(query->reader->document, "world");
    return !has_gradient(query) && !json_get(world, "image") && !json_get(world, "surface") &&
           !has_linked_color(query) && !idle_is_linked(json_get(world, "strength")) &&
           !idle_is_linked(json_get(world, "backdrop"));
}

#define REPLACED(part, list, other)                                                                          \
    {                                                                                                        \
        (part), (list), "beside \"" other "\", which replaces it", .replaced_by = (other)                    \
    }
#define NEEDS(part, list, other)                                                                             \
    {                                                                                                        \
        (part), (list), "without \"" other "\"", .needs = (other)                                            \
    }

const IdleRule IDLE_RULES[] = {
    {PART_NODE, "rotation rotation_order", "since \"look_at\" turns the object", .replaced_by = "look_at"},
    {PART_NODE, "visible_to", "on a lamp; its \"light\" has a \"visible_to\" of its own", .is_idle = is_lamp},
    {PART_NODE, "material visible_to shadow_catcher holdout collide subdivisions attributes",
     "on an object that has no mesh or particles; its children do not inherit it", .is_idle = shows_nothing},
    {PART_NODE, "scale", "on a lamp, a camera or a force, which keeps its own size",
     .is_idle = ignores_scale},

    REPLACED(PART_CAMERA, "fov", "focal_length"),
    REPLACED(PART_CAMERA, "focus_distance", "focus"),
    REPLACED(PART_CAMERA, "f_stop", "aperture_radius"),
    {PART_CAMERA, "f_stop", "unless \"type\" is \"perspective\"", .is_idle = has_no_perspective},
    {PART_CAMERA, "shift focus focus_distance", "in a panorama", .is_idle = is_panorama},
    {PART_CAMERA, "focus focus_distance aperture_blades aperture_ratio",
     "without \"f_stop\" or \"aperture_radius\", since all is sharp", .needs = "f_stop aperture_radius"},
    NEEDS(PART_CAMERA, "aperture_rotation", "aperture_blades"),

    REPLACED(PART_LIGHT, "blend", "inner_cone"),
    NEEDS(PART_LIGHT, "bulb", "radius"),

    REPLACED(
        PART_MATERIAL,
        "base_color metallic roughness specular specular_color ior transmission thin_walled absorption_color "
        "absorption_distance alpha alpha_mode emission emission_strength clearcoat clearcoat_roughness "
        "sheen_color sheen_roughness anisotropy anisotropy_rotation normal_strength unlit textures",
        "surface"),
    {PART_MATERIAL,
     "metallic roughness specular specular_color ior transmission clearcoat sheen_color emission "
     "anisotropy textures.metallic "
     "textures.roughness textures.normal textures.emission",
     "on an \"unlit\" material", .replaced_by = "unlit"},
    {PART_MATERIAL, "alpha textures.alpha", "where \"alpha_mode\" is \"opaque\"", .is_idle = is_opaque},
    NEEDS(PART_MATERIAL, "thin_walled absorption_color absorption_distance", "transmission"),
    {PART_MATERIAL, "absorption_color absorption_distance",
     "on a \"thin_walled\" material, which has no inside", .replaced_by = "thin_walled"},
    NEEDS(PART_MATERIAL, "absorption_distance", "absorption_color"),
    NEEDS(PART_MATERIAL, "emission_strength", "emission"),
    NEEDS(PART_MATERIAL, "clearcoat_roughness textures.clearcoat_roughness", "clearcoat"),
    NEEDS(PART_MATERIAL, "sheen_roughness textures.sheen_roughness", "sheen_color"),
    NEEDS(PART_MATERIAL, "anisotropy_rotation", "anisotropy"),
    NEEDS(PART_MATERIAL, "subsurface_radius subsurface_anisotropy", "subsurface"),
    REPLACED(PART_MATERIAL, "subsurface hair", "surface"),
    {PART_NODE, "fur", "on an object that has no mesh; its children do not inherit it",
     .is_idle = shows_nothing},
    NEEDS(PART_MATERIAL, "subsurface_radius subsurface_anisotropy", "subsurface"),
    REPLACED(PART_MATERIAL, "subsurface hair", "surface"),
    {PART_NODE, "fur", "on an object that has no mesh; its children do not inherit it",
     .is_idle = shows_nothing},
    NEEDS(PART_MATERIAL, "normal_strength", "textures.normal"),
    {PART_TEXTURE, "uv_set", "unless \"coordinates\" is \"uv\"", .replaced_by = "coordinates"},
    {PART_TEXTURE, "channel", "in a slot that takes all three colours", .is_idle = is_in_color_slot},

    {PART_SETTINGS, "world.color world.gradient", "beside \"world.image\", which replaces it",
     .is_idle = shows_image},
    REPLACED(PART_SETTINGS, "world.color world.gradient world.image", "world.surface"),
    {PART_SETTINGS, "world.gradient world.image", "beside a graph in \"world.color\", which replaces it",
     .is_idle = has_linked_color},
    {PART_SETTINGS, "world.color", "beside \"world.gradient\", which replaces it", .is_idle = has_gradient},
    {PART_SETTINGS, "world.rotation", "on an even sky", .is_idle = has_even_sky},
    NEEDS(PART_SETTINGS, "render.shutter_position", "render.shutter"),

    NEEDS(PART_CLIP, "accumulate", "loop"),
    NEEDS(PART_CLIP, "stride", "follow_path"),
    {PART_MOTION_PATH, "forward bank roll", "where \"follow\" is false", .replaced_by = "follow"},

    {PART_EMITTER, "start end", "without \"count\" or \"rate\"",
     .needs = "count rate per_meter contact.count"},
    {PART_EMITTER, "restitution integrator buoyancy", "on a liquid", .replaced_by = "liquid.enabled"},
    {PART_EMITTER, "variation.radius variation.brightness variation.color over_life instance",
     "on a liquid that is drawn as a surface", .is_idle = is_liquid_surface},
    {PART_EMITTER, "liquid.smoothing", "where \"surface\" is false", .replaced_by = "liquid.surface"},
    {PART_EMITTER, "spread variation.speed", "on particles that are born with no speed",
     .needs = "velocity normal_speed inherit_velocity"},
    NEEDS(PART_EMITTER, "variation.lifetime", "lifetime"),
    {PART_EMITTER, "restitution friction", "unless \"on_hit\" is \"bounce\"", .replaced_by = "on_hit"},
    {PART_COLLIDER, "restitution friction", "unless \"on_hit\" is \"bounce\"", .replaced_by = "on_hit"},
    {0},
};
