/* Builds the table of node types from the rows of the .def files. */
#include "scene/shader/node_types.h"

#include "base/word.h"
#include "scene/data/ies_profile.h"

#define TYPE_OF_FLOAT PROPERTY_FLOAT
#define TYPE_OF_VECTOR PROPERTY_VEC3
#define TYPE_OF_DIRECTION PROPERTY_VEC3
#define TYPE_OF_COLOR PROPERTY_COLOR
#define TYPE_OF_SHADER PROPERTY_ANY

/* An input takes a link or a value. One number stands for a whole vector. */
#define IN(what, key, ...)                                                                                   \
    {                                                                                                        \
        .name = (key), .type = TYPE_OF_##what, .socket = SOCKET_##what,                                      \
        .size = SOCKET_##what == SOCKET_SHADER ? 0 : sizeof(ShaderValue),                                    \
        .is_keyed = SOCKET_##what != SOCKET_SHADER, .is_uniform = TYPE_OF_##what == PROPERTY_VEC3,           \
        .description = __VA_ARGS__                                                                           \
    }
#define OPTION(what, key, ...)                                                                               \
    {                                                                                                        \
        .name = (key), .type = PROPERTY_##what, .size = sizeof(ShaderValue), .description = __VA_ARGS__      \
    }
#define TEXT_OF_GENERATED "generated coordinates"
#define TEXT_OF_UV "the UVs"
#define TEXT_OF_POSITION "the position"
#define TEXT_OF_NORMAL "the normal"
#define TEXT_OF_TANGENT "the tangent"
#define FROM(what) .source = SOURCE_##what, DEFAULT_IS(TEXT_OF_##what)
#define OUT(what, key) OUT_NEEDING(what, key, 0)
#define OUT_NEEDING(what, key, bits)                                                                         \
    {                                                                                                        \
        SOCKET_##what, key, bits                                                                             \
    }
#define ROWS(...) __VA_ARGS__
#define OUTPUTS(...) __VA_ARGS__
#define NO_ROWS OPTION(BOOL, NULL, NULL, HIDDEN)

static const Property STOP_ROWS[STOP_VALUE_COUNT] = {
    OPTION(FLOAT, "position", "Where it is, from 0 to 1", RANGE(0, 1), KEYED, REQUIRED),
    OPTION(COLOR, "color", "The colour there", KEYED, REQUIRED),
    OPTION(FLOAT, "alpha", "The alpha there", DEFAULT(1), KEYED),
};
static const Table STOP_TABLE = TABLE("stop", ShaderValue, STOP_ROWS);

#define NODE(TYPE, word, bits, text, rows, outs)                                                             \
    static const Property ROWS_OF_##TYPE[] = {rows};                                                         \
    static const ShaderOutput OUTPUTS_OF_##TYPE[] = {outs};                                                  \
    _Static_assert(COUNT_OF(ROWS_OF_##TYPE) <= NODE_MOST_ROWS, "too many rows");
#define PREPARED_NODE(TYPE, word, bits, text, rows, outs)                                                    \
    static const Property ROWS_OF_##TYPE[] = {rows};                                                         \
    static const ShaderOutput OUTPUTS_OF_##TYPE[] = {outs};
#define CLOSURE(TYPE, word, text, rows)                                                                      \
    static const Property ROWS_OF_##TYPE[] = {rows};                                                         \
    _Static_assert(COUNT_OF(ROWS_OF_##TYPE) <= NODE_MOST_ROWS, "too many rows");
#include "scene/shader/nodes.def"

static const ShaderOutput CLOSURE_OUTPUT = OUT(SHADER, "shader");

#define NODE(TYPE, word, bits, text, ...)                                                                    \
    {TABLE(#word, ShaderValue, ROWS_OF_##TYPE),                                                              \
     text,                                                                                                   \
     OUTPUTS_OF_##TYPE,                                                                                      \
     COUNT_OF(OUTPUTS_OF_##TYPE),                                                                            \
     bits,                                                                                                   \
     false},
#define PREPARED_NODE NODE
#define CLOSURE(TYPE, word, text, ...)                                                                       \
    {TABLE(#word, ShaderValue, ROWS_OF_##TYPE), text, &CLOSURE_OUTPUT, 1, 0, true},
static const ShaderNodeInfo NODE_TYPES[SHADER_NODE_TYPE_COUNT] = {
#include "scene/shader/nodes.def"
};

const ShaderNodeInfo *shader_node_info(int32_t type)
{
    return &NODE_TYPES[type];
}

int32_t shader_node_type_named(const char *name)
{
    for (int32_t type = 0; type < SHADER_NODE_TYPE_COUNT; type++) {
        if (!(NODE_TYPES[type].flags & NODE_INTERNAL) && word_equal(NODE_TYPES[type].table.name, name)) {
            return type;
        }
    }
    return NONE;
}

int32_t shader_row_named(int32_t type, const char *name)
{
    const Table *table = &NODE_TYPES[type].table;
    const Property *row = table_find(table, name, NULL);
    return row ? (int32_t)(row - table->rows) : NONE;
}

const Property *shader_value_row(int32_t type, int32_t value)
{
    const Table *table = &NODE_TYPES[type].table;
    if ((size_t)value < table->row_count) {
        return &table->rows[value];
    }
    const Table *items = table->rows[table->row_count - 1].table;
    return &items->rows[((size_t)value - table->row_count) % items->row_count];
}

ShaderValue shader_value_default(const Property *row)
{
    ShaderValue value;
    table_set_defaults(&(Table){.record_size = sizeof value, .rows = row, .row_count = 1}, &value);
    value.link.node = NONE;
    return value;
}
