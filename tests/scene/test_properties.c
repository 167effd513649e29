/* The tables of properties, paths through them, and hashes by them. */
#include <string.h>

#include "scene/property_hash.h"
#include "scene/property_path.h"
#include "scene/tables.h"
#include "support/check.h"
#include "support/scenes.h"

#define require_of_row(condition)                                                                            \
    ((condition) ? (void)0                                                                                   \
                 : check_failed(__FILE__, __LINE__, "%s.%s: %s", table->name, row->name ? row->name : "",    \
                                #condition))

static size_t stored_size(const Property *row)
{
    switch (row->type) {
    case PROPERTY_GROUP:
        return row->size == 1 ? 1 : row->table->record_size;
    case PROPERTY_LIST:
    case PROPERTY_MAP:
        return sizeof(Span);
    case PROPERTY_ARRAY:
        return sizeof(ITEMS(char));
    default:
        return property_size(row->type);
    }
}

static void check_table(const Table *table)
{
    require(!table->shorthand || table_find(table, table->shorthand, NULL));
    for (RowWalk walk = table_walk(table); table_next(&walk);) {
        const Property *row = walk.row;
        require_of_row(walk.depth < TABLE_INLINE_DEPTH - 1);
        require_of_row(row->size == 0 || row->size == stored_size(row));
        require_of_row(walk.offset + row->size <= table->record_size);
        require_of_row(row->type != PROPERTY_ENUM || (row->words && row->words[0]));
        require_of_row(row->type != PROPERTY_ANY || row->schema || property_takes_link(row));
        require_of_row(!row->only || table_selector(table, NULL));
        if (property_is_key(row)) {
            require_of_row(table_find(table, row->name, NULL) == row);
            require_of_row(row->description && row->description[strlen(row->description) - 1] != '.');
        }
        for (int i = 0; i < property_width(row->type) && row->size && !row->default_text && !row->is_required;
             i++) {
            require_of_row(property_allows(row, row->initial[i]));
        }
        if (property_table(row)) {
            check_table(property_table(row));
        }
    }
}

TEST(every_row_suits_its_field_has_a_description_and_allows_its_own_default)
{
    check_table(&SETTINGS_TABLE);
}

static const char SCENE[] =
    "{'materials': {'m': {'textures': {'alpha': {'type': 'noise'}}}}, 'objects': {%s"
    " 'lamp': {'light': {'power': %d}, 'material': 'm', 'look_at': 'rig', 'controls': {'a': 1, 'a.b': 2},"
    "          'constraints': [{'type': 'limit_scale'}, {'type': 'limit_scale', 'name': 'cap'}]},"
    " 'rig': {'armature': {'bones': {'arm': {'radius': 7}}}}}}";

static const void *value_at(const Scene *scene, PartKind kind, int32_t index, const char *path)
{
    PropertyAddress address;
    tw_error error;
    require_ok(property_resolve(scene, kind, index, path, &address, &error), error);
    const char *value = (const char *)parts_get(&scene->parts, address.kind, address.index) + address.offset;
    return value + (address.component == NONE ? 0 : (size_t)address.component * sizeof(float));
}

static void assert_unresolved(const Scene *scene, const char *path, const char *words)
{
    PropertyAddress address;
    tw_error error;
    require(!property_resolve(scene, PART_NODE, node_named(scene, "lamp"), path, &address, &error));
    if (!strstr(error.message, words)) {
        check_failed(__FILE__, __LINE__, "%s gave: %s", path, error.message);
    }
}

TEST(a_path_leads_to_the_field_that_it_names)
{
    Scene *scene = scene_from(SCENE, "", 5);
    const Parts *parts = &scene->parts;
    int32_t lamp = node_named(scene, "lamp");
    assert_ptr_equal(value_at(scene, PART_NODE, lamp, "Translation.Y"),
                     &parts->nodes.items[lamp].translation.y);
    assert_ptr_equal(value_at(scene, PART_NODE, lamp, "light.color.b"), &parts->lights.items[0].color.z);
    assert_ptr_equal(value_at(scene, PART_NODE, lamp, "constraints.1.influence"),
                     &parts->constraints.items[1].influence);
    assert_ptr_equal(value_at(scene, PART_NODE, lamp, "constraints.cap.influence"),
                     &parts->constraints.items[1].influence);
    assert_ptr_equal(value_at(scene, PART_NODE, lamp, "controls.a.b"), &parts->controls.items[1].value);
    assert_ptr_equal(value_at(scene, PART_NODE, node_named(scene, "rig/arm"), "radius"),
                     &parts->bones.items[0].radius);
    assert_ptr_equal(value_at(scene, PART_MATERIAL, 1, "textures.alpha.offset.x"),
                     &parts->textures.items[0].offset.x);
    assert_ptr_equal(value_at(scene, PART_SETTINGS, 0, "render.exposure"),
                     &parts->settings.render.output.exposure);
    scene_destroy(scene);
}

TEST(a_path_that_leads_nowhere_says_why)
{
    Scene *scene = scene_from(SCENE, "", 5);
    assert_unresolved(scene, "light.powr", "did you mean \"power\"?");
    assert_unresolved(scene, "camera.fov", "no \"camera\"");
    assert_unresolved(scene, "scale.w", "x to z");
    assert_unresolved(scene, "light.power.x", "no parts");
    assert_unresolved(scene, "light", "several properties");
    assert_unresolved(scene, "constraints.2.influence", "not among the 2");
    assert_unresolved(scene, "mesh.size", "cannot change");
    scene_destroy(scene);
}

static Hash lamp_hash(const char *earlier_objects, int power)
{
    Scene *scene = scene_from(SCENE, earlier_objects, power);
    Hash hash = {0};
    part_hash(&hash, scene, &scene->parts, PART_NODE, node_named(scene, "lamp"));
    scene_destroy(scene);
    return hash;
}

TEST(a_hash_follows_the_values_of_a_part_and_not_its_indices)
{
    assert_true(hash_equal(lamp_hash("", 5), lamp_hash("'other': {'light': {}, 'controls': {'c': 1}},", 5)));
    assert_false(hash_equal(lamp_hash("", 5), lamp_hash("", 6)));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_row_suits_its_field_has_a_description_and_allows_its_own_default),
        cmocka_unit_test(a_path_leads_to_the_field_that_it_names),
        cmocka_unit_test(a_path_that_leads_nowhere_says_why),
        cmocka_unit_test(a_hash_follows_the_values_of_a_part_and_not_its_indices),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
