/* Prepares the nodes that read attributes: finds the keys under which those are stored. */
#include "scene/attribute.h"
#include "shader/prepare.h"
#include "shader/prepared.h"

static ShaderAttribute stored(const char *name)
{
    return (ShaderAttribute){SHADER_ATTRIBUTE_STORED, attribute_key(name)};
}

static bool has_text(const ShaderValue *value)
{
    return value->text && value->text[0];
}

bool prepare_coordinates(const ShaderCompiler *compiler, const ShaderValue *values, const void **data)
{
    enum {
        OBJECT,
        FROM_INSTANCER
    };
    PreparedCoordinates result = {.generated = stored(".generated"), .uv = {SHADER_ATTRIBUTE_UV, 0}};
    if (values[FROM_INSTANCER].flag) {
        result.generated = stored(".instancer.generated");
        result.uv = stored(".instancer.uv");
    }
    if (values[OBJECT].integer != NONE) {
        result.has_object = true;
        result.object_from_world = affine_inverse(&compiler->pose->world_from_node[values[OBJECT].integer]);
    }
    return keep_prepared(compiler, &result, sizeof result, data);
}

bool prepare_geometry(const ShaderCompiler *compiler, const ShaderValue *values, const void **data)
{
    (void)values;
    PreparedGeometry result = {stored(".generated"), stored(".pointiness"), stored(".island")};
    return keep_prepared(compiler, &result, sizeof result, data);
}

bool prepare_uv_map(const ShaderCompiler *compiler, const ShaderValue *values, const void **data)
{
    enum {
        NAME,
        SET
    };
    ShaderAttribute result = {values[SET].integer ? SHADER_ATTRIBUTE_UV_2 : SHADER_ATTRIBUTE_UV, 0};
    result = has_text(&values[NAME]) ? stored(values[NAME].text) : result;
    return keep_prepared(compiler, &result, sizeof result, data);
}

bool prepare_attribute(const ShaderCompiler *compiler, const ShaderValue *values, const void **data)
{
    ShaderAttribute result = stored(has_text(values) ? values->text : "");
    return keep_prepared(compiler, &result, sizeof result, data);
}

bool prepare_vertex_color(const ShaderCompiler *compiler, const ShaderValue *values, const void **data)
{
    ShaderAttribute result = stored(has_text(values) ? values->text : ".color");
    return keep_prepared(compiler, &result, sizeof result, data);
}

bool prepare_object_info(const ShaderCompiler *compiler, const ShaderValue *values, const void **data)
{
    (void)values;
    PreparedObjectInfo result = {{SHADER_ATTRIBUTE_OBJECT_RANDOM, attribute_key(".object.random")},
                                 stored(".object.color"),
                                 stored(".object.index")};
    return keep_prepared(compiler, &result, sizeof result, data);
}

/* An attribute for each output. */
bool prepare_particle_info(const ShaderCompiler *compiler, const ShaderValue *values, const void **data)
{
    (void)values;
    const ShaderAttribute result[] = {
        {SHADER_ATTRIBUTE_PARTICLE_INDEX, attribute_key(".particle.index")},
        {SHADER_ATTRIBUTE_PARTICLE_RANDOM, attribute_key(".particle.random")},
        {SHADER_ATTRIBUTE_PARTICLE_AGE, attribute_key(".particle.age")},
        {SHADER_ATTRIBUTE_PARTICLE_LIFETIME, attribute_key(".particle.lifetime")},
        {SHADER_ATTRIBUTE_PARTICLE_LOCATION, attribute_key(".particle.location")},
        {SHADER_ATTRIBUTE_PARTICLE_SIZE, attribute_key(".particle.size")},
        {SHADER_ATTRIBUTE_PARTICLE_VELOCITY, attribute_key(".particle.velocity")},
        {SHADER_ATTRIBUTE_PARTICLE_SPIN, attribute_key(".particle.angular_velocity")},
    };
    return keep_prepared(compiler, result, sizeof result, data);
}

bool prepare_hair_info(const ShaderCompiler *compiler, const ShaderValue *values, const void **data)
{
    (void)values;
    ShaderAttribute result = stored(STRAND_ATTRIBUTE);
    return keep_prepared(compiler, &result, sizeof result, data);
}

/* The first row of these three nodes names a set of UVs. */
bool prepare_tangent(const ShaderCompiler *compiler, const ShaderValue *values, const void **data)
{
    const char *name =
        has_text(values) ? arena_format(compiler->arena, ".tangent:%s", values->text) : ".tangent";
    if (!name) {
        return fail_memory(compiler->error);
    }
    PreparedTangent result = {stored(".generated"), stored(name)};
    result.tangent.kind = has_text(values) ? SHADER_ATTRIBUTE_STORED : SHADER_ATTRIBUTE_TANGENT;
    return keep_prepared(compiler, &result, sizeof result, data);
}

bool prepare_normal_map(const ShaderCompiler *compiler, const ShaderValue *values, const void **data)
{
    return prepare_tangent(compiler, values, data);
}

bool prepare_vector_displacement(const ShaderCompiler *compiler, const ShaderValue *values, const void **data)
{
    return prepare_tangent(compiler, values, data);
}
