/* Follows the tables down a scene file. */
#include "load/scene/json_shape.h"

JsonShape json_shape_inside(JsonShape shape, const char *key)
{
    const Property *row = shape.keys && key ? table_find_written(shape.keys, key) : NULL;
    if (!row) {
        return (JsonShape){.keys = shape.items};
    }
    if (row->type == PROPERTY_GROUP || row->type == PROPERTY_PART) {
        return (JsonShape){.row = row, .keys = property_table(row)};
    }
    return (JsonShape){.row = row, .items = property_table(row)};
}
