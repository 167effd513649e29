/* The one table of properties. A row says what a key of the scene format is called, where its value is kept,
 * and its default, range and meaning. Loading, tracks, hashing, the JSON Schema and the reference in docs/
 * all follow the rows, so a new property is one line:
 *
 *     static const Property LIGHT_ROWS[] = {
 *         ROW_OWNER(Light, node),
 *         ROW(ENUM, Light, type, "The kind of lamp", WORDS("point", "sun")),
 *         ROW(FLOAT, Light, power, "Watts", DEFAULT(10), AT_LEAST(0), KEYED, ONLY(BIT(LIGHT_POINT))),
 *     };
 *     const Table LIGHT_TABLE = TABLE("light", Light, LIGHT_ROWS); */
#ifndef SCENE_PROPERTY_H
#define SCENE_PROPERTY_H

#include <math.h>
#include <stddef.h>

#include "base/memory.h"
#include "base/suggest.h"
#include "scene/data/data_file.h"
#include "scene/part_kind.h"
#include "scene/shader/graph.h"
#include "scene/value.h"

/* Each with the C type that holds it. References default to NONE. */
typedef enum {
    PROPERTY_BOOL,     /* bool */
    PROPERTY_INT,      /* int32_t */
    PROPERTY_FLOAT,    /* float */
    PROPERTY_DOUBLE,   /* double */
    PROPERTY_VEC2,     /* Vec2 */
    PROPERTY_VEC3,     /* Vec3 */
    PROPERTY_VEC4,     /* Vec4 */
    PROPERTY_COLOR,    /* Vec3: linear [r, g, b], one grey, or sRGB "#rrggbb" */
    PROPERTY_ENUM,     /* a C enum; needs WORDS in its order */
    PROPERTY_TEXT,     /* const char *, in the scene's arena; NULL by default */
    PROPERTY_ROTATION, /* Rotation */
    PROPERTY_PLACE,    /* Place */
    PROPERTY_NODE,     /* int32_t, written as a name */
    PROPERTY_MATERIAL, /* int32_t, written as a name */
    PROPERTY_IMAGE,    /* int32_t into Scene.images, written as a file name */
    PROPERTY_FILE,     /* const DataFile *, written as a file name; needs READ_BY(parser); NULL by default */
    PROPERTY_OWNER,    /* int32_t: the node that the record was written on; not a key */
    PROPERTY_NAME,     /* const char *: the record's key in its map; not a key itself */
    PROPERTY_GROUP,    /* a struct inside the record, written as an object; needs OF(table) */
    PROPERTY_INLINE,   /* as a group, but its keys stand among the record's own */
    PROPERTY_PART,     /* int32_t, written as an object that becomes a part; needs PARTS(kind) */
    PROPERTY_LIST,     /* Span, written as a list of them */
    PROPERTY_MAP,      /* Span, written as a map from names to them */
    PROPERTY_ARRAY,    /* ITEMS(type), written as a list; needs OF(table) or EACH(type); cannot be keyed */
    PROPERTY_GRAPH,    /* ShaderGraph; see ROW_GRAPH */
    PROPERTY_ANY       /* for ROW_CUSTOM with a SCHEMA */
} PropertyType;

typedef struct Table Table;

typedef struct {
    const char *name; /* NULL where the row is no key itself */
    const char *description;
    const char *const *words;
    const char *schema;
    const char *default_text;
    const Table *table;
    DataParser *parser;
    double initial[4];
    double minimum; /* no range where both are 0 */
    double maximum;
    PropertyType type;
    PropertyType item_type;
    PartKind kind;
    ShaderRoot root;     /* which of its record's graph's results may stand for it */
    SocketType socket;   /* of a node's input, or of a root that is no colour or number */
    SocketSource source; /* of a node's input */
    uint32_t offset;
    uint32_t size; /* 0 where nothing is stored */
    uint32_t only;
    bool excludes_minimum;
    bool is_keyed;
    bool is_required;
    bool is_uniform;
    bool is_planar;
    bool takes_pairs;
    bool is_hidden;
    bool is_custom;
    bool is_added;
} Property;

struct Table {
    const char *name; /* unique; names it in the schema and the reference */
    size_t record_size;
    const Property *rows;
    size_t row_count;
    const char *shorthand; /* the row that takes the value when it is written in place of the object */
};

#define TABLE(name, Record, rows) TABLE_WITH_SHORTHAND(name, Record, rows, NULL)
#define TABLE_WITH_SHORTHAND(name, Record, rows, shorthand)                                                  \
    {                                                                                                        \
        name, sizeof(Record), rows, COUNT_OF(rows), shorthand                                                \
    }

/* A row is its type without PROPERTY_, its field, a description with no full stop, and any options below. */
#define ROW(what, Record, field, ...) ROW_AS(#field, what, Record, field, __VA_ARGS__)
#define ROW_AS(key, what, Record, field, ...)                                                                \
    {                                                                                                        \
        .name = (key), .type = PROPERTY_##what, .offset = offsetof(Record, field),                           \
        .size = sizeof(__typeof__(((Record *)0)->field)), .description = __VA_ARGS__                         \
    }
#define ROW_OWNER(Record, field) ROW_AS(NULL, OWNER, Record, field, NULL)
#define ROW_NAME(Record, field) ROW_AS(NULL, NAME, Record, field, NULL)
#define ROW_INLINE(Record, field, inner) ROW_AS(NULL, INLINE, Record, field, NULL, OF(inner))

/* The keys of the part in `field` stand among the record's own. Reading makes the part if there is none. */
#define ROW_INLINE_PART(Record, field, part_kind) ROW_AS(NULL, PART, Record, field, NULL, PARTS(part_kind))

/* More rows of the same record, from another table: inline, or under a key. */
#define ROW_INCLUDE(inner)                                                                                   \
    {                                                                                                        \
        .type = PROPERTY_INLINE, .size = 1, OF(inner)                                                        \
    }
#define ROW_SECTION(key, inner, text)                                                                        \
    {                                                                                                        \
        .name = (key), .type = PROPERTY_GROUP, .size = 1, .description = (text), OF(inner)                   \
    }

/* A key with no field, which its own reader in load/ fetches with json_get(). The type only describes it:
 * GROUP, LIST or MAP with OF(table), any plain type, or ANY with a SCHEMA. */
#define ROW_CUSTOM(key, what, ...)                                                                           \
    {                                                                                                        \
        .name = (key), .type = PROPERTY_##what, CUSTOM, .description = __VA_ARGS__                           \
    }

/* The keys of a record that has a shader graph. Its rows that are LINKED may then be nodes. */
#define ROW_GRAPH(Record, field)                                                                             \
    ROW_AS("nodes", GRAPH, Record, field, "Named nodes, to which \"@name\" links", CUSTOM),                  \
        ROW_CUSTOM("z_up", BOOL, "Its nodes see the world with Blender's axes")

/* A key that only a graph can give. The type is a SocketType without SOCKET_. */
#define ROW_ROOT(key, what, which, text) ROW_CUSTOM(key, ANY, text, LINKED(which), .socket = SOCKET_##what)
#define LINKED(which) .root = (which)

#define DEFAULT(...) .initial = {__VA_ARGS__}   /* every component; otherwise zero */
#define DEFAULT_IS(text) .default_text = (text) /* in words, where the stored default means "not given" */
#define RANGE(low, high) .minimum = (low), .maximum = (high) /* of each component, or of each item */
#define AT_LEAST(low) RANGE(low, INFINITY)
#define ABOVE(low, high) RANGE(low, high), .excludes_minimum = true
#define POSITIVE ABOVE(0, INFINITY)
#define WORDS(...)                                                                                           \
    .words = (const char *const[])                                                                           \
    {                                                                                                        \
        __VA_ARGS__, NULL                                                                                    \
    }
#define OF(inner) .table = (&(inner))
#define READ_BY(function) .parser = (function)
#define EACH(what) .item_type = PROPERTY_##what
#define PARTS(part_kind) .kind = (part_kind)
#define SCHEMA(json) .schema = (json) /* JSON Schema keywords in place of the type's, with ' for " */
#define KEYED .is_keyed = true        /* tracks and drivers may set it */
#define REQUIRED .is_required = true
#define UNIFORM .is_uniform = true /* one number stands for all, or turns a rotation about Y */
#define PLANAR .is_planar = true   /* the third number may be left out */
#define PAIRS .takes_pairs = true  /* an item of the list may be a list of two, in place of an object */
#define HIDDEN .is_hidden = true   /* has a default and is hashed, but is no key */
#define CUSTOM .is_custom = true   /* has a default and is hashed, but its own reader reads it */
#define ONLY(bits) .only = (bits)  /* it matters only for these values of the table's first ENUM row */
#define ADDED .is_added = true     /* newer than 0.3.0: at its default it leaves stored hashes as they were */
#define BIT(value) (1U << (value))

/* The table of a kind of part. */
const Table *part_table(PartKind kind);

/* The table of what a row holds; NULL for a plain value. */
const Table *property_table(const Property *property);

/* How many numbers a value has: 1 for a scalar, 3 for a rotation or a place, 0 for what is no number. */
int property_width(PropertyType type);

/* The bytes that a value of a plain type takes. */
size_t property_size(PropertyType type);

/* The type of a row's numbers or words: an ARRAY's items' type, and otherwise its own. */
PropertyType property_value_type(const Property *property);

bool property_has_range(const Property *property);
bool property_allows(const Property *property, double number);

/* Is the row a key that a scene may write? */
bool property_is_key(const Property *property);
/* May a node stand in place of its value? */
bool property_takes_link(const Property *property);
bool property_is_inline_part(const Property *property);

/* Is the value what table_set_defaults() gives it? */
bool property_is_default(const Property *property, const void *value);

/* Zeroes a record and gives each row its default. */
void table_set_defaults(const Table *table, void *record);

enum {
    TABLE_INLINE_DEPTH = 6
};

/* Visits the rows of a table, and those of its INLINE rows in their place:
 *     for (RowWalk walk = table_walk(table); table_next(&walk);) { ... walk.row, walk.offset ... } */
typedef struct {
    const Property *row;
    size_t offset; /* of the row's value, from the start of the record */
    int depth;
    struct {
        const Table *table;
        size_t next;
        size_t offset;
    } levels[TABLE_INLINE_DEPTH];
} RowWalk;

RowWalk table_walk(const Table *table);
bool table_next(RowWalk *walk);

/* The row whose value decides which ONLY rows matter: the first ENUM; NULL if there is none. */
const Property *table_selector(const Table *table, size_t *offset);

/* The row with this name in any letter case, or NULL. `offset` may be NULL. */
const Property *table_find(const Table *table, const char *name, size_t *offset);

/* These two also look among the keys of inline parts. */
const Property *table_find_written(const Table *table, const char *name);
void table_offer_keys(const Table *table, Suggestion *suggestion);

#endif
