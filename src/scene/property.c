/* Walking the tables of properties, and their defaults. */
#include "scene/property.h"

#include <string.h>

#include "base/word.h"

const Table *property_table(const Property *property)
{
    bool holds_parts =
        property->type == PROPERTY_PART || property->type == PROPERTY_LIST || property->type == PROPERTY_MAP;
    return holds_parts && property->kind != PART_SETTINGS ? part_table(property->kind) : property->table;
}

int property_width(PropertyType type)
{
    switch (type) {
    case PROPERTY_BOOL:
    case PROPERTY_INT:
    case PROPERTY_FLOAT:
    case PROPERTY_DOUBLE:
        return 1;
    case PROPERTY_VEC2:
        return 2;
    case PROPERTY_VEC3:
    case PROPERTY_COLOR:
    case PROPERTY_ROTATION:
    case PROPERTY_PLACE:
        return 3;
    case PROPERTY_VEC4:
        return 4;
    default:
        return 0;
    }
}

size_t property_size(PropertyType type)
{
    switch (type) {
    case PROPERTY_BOOL:
        return sizeof(bool);
    case PROPERTY_DOUBLE:
        return sizeof(double);
    case PROPERTY_FLOAT:
    case PROPERTY_VEC2:
    case PROPERTY_VEC3:
    case PROPERTY_VEC4:
    case PROPERTY_COLOR:
        return (size_t)property_width(type) * sizeof(float);
    case PROPERTY_TEXT:
    case PROPERTY_NAME:
        return sizeof(const char *);
    case PROPERTY_FILE:
        return sizeof(const DataFile *);
    case PROPERTY_ROTATION:
        return sizeof(Rotation);
    case PROPERTY_PLACE:
        return sizeof(Place);
    case PROPERTY_GRAPH:
        return sizeof(ShaderGraph);
    default:
        return sizeof(int32_t);
    }
}

PropertyType property_value_type(const Property *property)
{
    return property->type == PROPERTY_ARRAY ? property->item_type : property->type;
}

bool property_has_range(const Property *property)
{
    return property->minimum != 0 || property->maximum != 0;
}

bool property_allows(const Property *property, double number)
{
    bool is_above = property->excludes_minimum ? number > property->minimum : number >= property->minimum;
    return !property_has_range(property) || (is_above && number <= property->maximum);
}

bool property_is_key(const Property *property)
{
    return property->name && !property->is_hidden;
}

bool property_takes_link(const Property *property)
{
    return property->root != ROOT_NONE || property->socket != SOCKET_NONE;
}

bool property_is_inline_part(const Property *property)
{
    return property->type == PROPERTY_PART && !property->name;
}

static void set_default(const Property *row, void *value)
{
    const double *initial = row->initial;
    switch (row->type) {
    case PROPERTY_BOOL:
        *(bool *)value = initial[0] != 0;
        break;
    case PROPERTY_INT:
    case PROPERTY_ENUM:
        *(int32_t *)value = (int32_t)initial[0];
        break;
    case PROPERTY_DOUBLE:
        *(double *)value = initial[0];
        break;
    case PROPERTY_ROTATION:
        *(Rotation *)value =
            (Rotation){true, vec3((float)initial[0], (float)initial[1], (float)initial[2]), QUAT_IDENTITY};
        break;
    case PROPERTY_PLACE:
        ((Place *)value)->node = NONE;
        break;
    case PROPERTY_NODE:
    case PROPERTY_MATERIAL:
    case PROPERTY_IMAGE:
    case PROPERTY_OWNER:
    case PROPERTY_PART:
        *(int32_t *)value = NONE;
        break;
    default:
        for (int i = 0; i < property_width(row->type); i++) {
            ((float *)value)[i] = (float)initial[i];
        }
    }
}

static void set_defaults(const Table *table, char *record)
{
    for (RowWalk walk = table_walk(table); table_next(&walk);) {
        if (walk.row->size && walk.row->type == PROPERTY_GROUP) {
            set_defaults(walk.row->table, record + walk.offset);
        } else if (walk.row->size) {
            set_default(walk.row, record + walk.offset);
        }
    }
}

void table_set_defaults(const Table *table, void *record)
{
    memset(record, 0, table->record_size);
    set_defaults(table, record);
}

bool property_is_default(const Property *property, const void *value)
{
    if (property->size == 0) {
        return true;
    }
    if (property->type == PROPERTY_GROUP || property->type == PROPERTY_INLINE) {
        bool is_default = true;
        for (RowWalk walk = table_walk(property->table); is_default && table_next(&walk);) {
            is_default = property_is_default(walk.row, (const char *)value + walk.offset);
        }
        return is_default;
    }
    if (property->type == PROPERTY_LIST || property->type == PROPERTY_MAP) {
        return ((const Span *)value)->count == 0;
    }
    if (property->type == PROPERTY_ARRAY) {
        ITEMS(char) array;
        memcpy(&array, value, sizeof array);
        return array.count == 0;
    }
    _Alignas(max_align_t) unsigned char usual[128] = {0};
    set_default(property, usual);
    return property->size <= sizeof usual && memcmp(usual, value, property->size) == 0;
}

RowWalk table_walk(const Table *table)
{
    return (RowWalk){.levels = {{.table = table}}};
}

bool table_next(RowWalk *walk)
{
    while (walk->depth >= 0) {
        const Table *table = walk->levels[walk->depth].table;
        if (!table || walk->levels[walk->depth].next == table->row_count) {
            walk->depth--;
            continue;
        }
        walk->row = &table->rows[walk->levels[walk->depth].next++];
        walk->offset = walk->levels[walk->depth].offset + walk->row->offset;
        if (walk->row->type != PROPERTY_INLINE) {
            return true;
        }
        walk->depth++;
        walk->levels[walk->depth].table = walk->row->table;
        walk->levels[walk->depth].next = 0;
        walk->levels[walk->depth].offset = walk->offset;
    }
    return false;
}

static const Property *found_row(const RowWalk *walk, size_t *offset)
{
    if (offset) {
        *offset = walk->offset;
    }
    return walk->row;
}

const Property *table_selector(const Table *table, size_t *offset)
{
    for (RowWalk walk = table_walk(table); table_next(&walk);) {
        if (walk.row->type == PROPERTY_ENUM && walk.row->size) {
            return found_row(&walk, offset);
        }
    }
    return NULL;
}

const Property *table_find(const Table *table, const char *name, size_t *offset)
{
    for (RowWalk walk = table_walk(table); table_next(&walk);) {
        if (property_is_key(walk.row) && word_equal(walk.row->name, name)) {
            return found_row(&walk, offset);
        }
    }
    return NULL;
}

const Property *table_find_written(const Table *table, const char *name)
{
    const Property *row = table_find(table, name, NULL);
    for (RowWalk walk = table_walk(table); !row && table_next(&walk);) {
        row = property_is_inline_part(walk.row) ? table_find_written(property_table(walk.row), name) : NULL;
    }
    return row;
}

void table_offer_keys(const Table *table, Suggestion *suggestion)
{
    for (RowWalk walk = table_walk(table); table_next(&walk);) {
        if (property_is_inline_part(walk.row)) {
            table_offer_keys(property_table(walk.row), suggestion);
        } else if (property_is_key(walk.row)) {
            suggestion_offer(suggestion, walk.row->name);
        }
    }
}
