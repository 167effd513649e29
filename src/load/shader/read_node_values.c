/* Reads what a node holds besides links: values, curves and stops. */
#include "base/word.h"
#include "load/shader/graph_reader.h"
#include "load/shader/links.h"
#include "load/values/read_value.h"

bool graph_add_value(GraphReader *graph, const Json *json, ShaderValue value)
{
    int32_t index = reader_add_part(graph->reader, PART_SHADER_VALUE, json);
    if (index != NONE) {
        graph->reader->scene->parts.shader_values.items[index] = value;
    }
    return index != NONE;
}

static void read_curve(SceneReader *reader, const Json *json, const Property *row, ShaderValue *value)
{
    if (!read_expect(reader, json, JSON_ARRAY)) {
        return;
    }
    if (json->count < 2) {
        reader_add_error(reader, json, "a curve needs at least two points");
        return;
    }
    Vec2 *points = ARENA_NEW(&reader->scene->arena, Vec2, json->count);
    if (!points) {
        reader_set_out_of_memory(reader);
        return;
    }
    for (uint32_t i = 0; i < json->count; i++) {
        if (!read_property(reader, &json->items[i], row, &points[i])) {
            return;
        }
        if (i > 0 && points[i].x <= points[i - 1].x) {
            reader_add_error(reader, &json->items[i], "the inputs must rise, but %g follows %g", points[i].x,
                             points[i - 1].x);
            return;
        }
    }
    value->list.items = points;
    value->list.count = json->count;
}

void read_node_value(GraphReader *graph, const Json *json, const Property *row, ShaderValue *value)
{
    bool takes_text = row->type == PROPERTY_TEXT || row->type == PROPERTY_FILE || row->type == PROPERTY_NODE;
    if (json_is_link(json) && !takes_text && row->type != PROPERTY_LIST) {
        reader_add_error(graph->reader, json, "\"%s\" is an option, so it takes no node", row->name);
    } else if (row->type == PROPERTY_ARRAY) {
        read_curve(graph->reader, json, row, value);
    } else if (row->type != PROPERTY_LIST) {
        read_property(graph->reader, json, row, value);
    }
}

/* An object, or a list of its values in their order. */
static bool check_item(SceneReader *reader, const Json *json, const Table *table)
{
    if (json->type == JSON_ARRAY && json->count >= 2 && json->count <= table->row_count) {
        return true;
    }
    if (json->type != JSON_OBJECT) {
        return reader_fail(reader, json, "expected [%s, %s], or an object with those keys",
                           table->rows[0].name, table->rows[1].name);
    }
    for (uint32_t i = 0; i < json->count; i++) {
        if (!table_find(table, json->items[i].key, NULL)) {
            Suggestion suggestion = {.word = json->items[i].key};
            table_offer_keys(table, &suggestion);
            reader_add_key_error(reader, &json->items[i], "unknown key \"%.200s\"%s", suggestion.word,
                                 suggestion_text(&suggestion));
        }
    }
    return true;
}

static bool read_item(GraphReader *graph, const Json *json, const Table *table)
{
    bool is_sound = check_item(graph->reader, json, table);
    for (uint32_t i = 0; i < table->row_count; i++) {
        const Property *row = &table->rows[i];
        const Json *given =
            json->type == JSON_ARRAY && i < json->count ? &json->items[i] : json_get(json, row->name);
        ShaderValue value = shader_value_default(row);
        if (is_sound && given) {
            read_node_value(graph, given, row, &value);
        } else if (is_sound && row->is_required) {
            reader_add_error(graph->reader, json, "\"%s\" is missing", row->name);
        }
        if (!graph_add_value(graph, json, value)) {
            return false;
        }
    }
    return true;
}

int32_t read_node_items(GraphReader *graph, const Json *json, const Property *row)
{
    if (!read_expect(graph->reader, json, JSON_ARRAY)) {
        return 0;
    }
    if (json->count < 1 || json->count > GRAPH_MOST_STOPS) {
        reader_add_error(graph->reader, json, "expected from 1 to %d %s, but found %u", GRAPH_MOST_STOPS,
                         row->name, json->count);
        return 0;
    }
    uint32_t count = 0;
    while (count < json->count && read_item(graph, &json->items[count], row->table)) {
        count++;
    }
    return (int32_t)count;
}
