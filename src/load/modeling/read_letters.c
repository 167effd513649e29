/* An object's "letters": makes a node of each letter, word or line of its text, in the order of reading. */
#include <stdio.h>

#include "load/modeling/modeling.h"
#include "load/modeling/read_text.h"
#include "load/scene/read_mesh.h"

typedef struct {
    SceneReader *reader;
    const Json *json; /* the mesh */
    Letters *letters;
    MeshRecipe recipe;
    SetText text;
    ARRAY(RepeatMember) members;
} LetterReader;

/* The glyphs by their first character. */
static uint32_t *sort_glyphs(Arena *arena, const TextLayout *layout)
{
    uint32_t *starts = ARENA_NEW(arena, uint32_t, layout->characters.count + 1);
    uint32_t *sorted = ARENA_NEW(arena, uint32_t, layout->glyphs.count);
    if (!starts || !sorted) {
        return NULL;
    }
    for (size_t i = 0; i < layout->glyphs.count; i++) {
        starts[layout->glyphs.items[i].cluster + 1]++;
    }
    for (size_t i = 0; i < layout->characters.count; i++) {
        starts[i + 1] += starts[i];
    }
    for (uint32_t i = 0; i < layout->glyphs.count; i++) {
        sorted[starts[layout->glyphs.items[i].cluster]++] = i;
    }
    return sorted;
}

static bool are_together(const LetterReader *reading, const PlacedGlyph *first, const PlacedGlyph *next)
{
    LetterGrouping by = reading->letters->by;
    bool has_gap = first->line != next->line || (by == LETTERS_BY_LETTER && first->cluster != next->cluster);
    for (uint32_t i = first->cluster; by == LETTERS_BY_WORD && i < next->cluster; i++) {
        has_gap = has_gap || text_is_space(reading->text.layout.characters.items[i]);
    }
    return !has_gap;
}

static bool add_node(LetterReader *reading, const Mesh *mesh, Point2 pivot)
{
    static const char *const NAMES[] = {"letter", "word", "line"};
    SceneReader *reader = reading->reader;
    char name[sizeof "letter." + 24];
    (void)snprintf(name, sizeof name, "%s.%zu", NAMES[reading->letters->by], reading->members.count);
    int32_t index = reader_add_node(reader, reading->letters->node, name, NULL);
    if (index == NONE) {
        return false;
    }
    if (!ARRAY_PUSH(&reader->scene->meshes, *mesh) ||
        !ARRAY_PUSH(&reading->members, (RepeatMember){.node = index, .ground = NONE})) {
        return reader_fail_memory(reader);
    }
    Node *node = modeling_node(reader, index);
    node->mesh = (int32_t)reader->scene->meshes.count - 1;
    node->material = modeling_node(reader, node->object)->material;
    node->offset = vec3((float)pivot.x, (float)pivot.y, 0);
    node->is_letter = true;
    return true;
}

static bool add_letter(LetterReader *reading, const uint32_t *glyphs, size_t count)
{
    const SetText *text = &reading->text;
    Box2 bounds = text_bounds(&text->outlines, glyphs, count);
    if (box2_larger_side(bounds) <= 0) {
        return true;
    }
    Point2 pivot = box2_center(bounds);
    if (reading->letters->pivot == PIVOT_BASELINE) {
        const TextLayout *layout = &text->layout;
        pivot.y = text->size *
                  (layout->first_baseline - layout->glyphs.items[glyphs[0]].line * layout->line_spacing);
    }
    Arena work = {0};
    Polygons polygons;
    Mesh mesh;
    bool ok = set_text_polygons(reading->reader, &work, text, glyphs, count, pivot, &polygons) &&
              finish_mesh(reading->reader, &work, reading->json, &reading->recipe, &polygons, &mesh) &&
              add_node(reading, &mesh, pivot);
    arena_free(&work);
    return ok;
}

static bool add_letters(LetterReader *reading)
{
    const TextLayout *layout = &reading->text.layout;
    const PlacedGlyph *glyphs = layout->glyphs.items;
    const uint32_t *sorted = sort_glyphs(&reading->reader->scratch, layout);
    bool ok = sorted || reader_fail_memory(reading->reader);
    for (size_t first = 0, end = 1; ok && end <= layout->glyphs.count; end++) {
        if (end == layout->glyphs.count ||
            !are_together(reading, &glyphs[sorted[end - 1]], &glyphs[sorted[end]])) {
            ok = add_letter(reading, sorted + first, end - first);
            first = end;
        }
    }
    return ok && repeat_take_members(reading->reader, &reading->letters->each, reading->members.items,
                                     reading->members.count);
}

static bool check_object(SceneReader *reader, const Json *json, int32_t node)
{
    const Json *object = reader_source(reader, PART_NODE, node);
    const Json *mesh = json_get(object, "mesh");
    if (!json_get(mesh, "text") || modeling_node(reader, node)->object != node) {
        return reader_fail(reader, json, "is only for an object whose \"mesh\" has a \"text\"");
    }
    const Json *others[] = {json_get(mesh, "shapes"), json_get(mesh, "materials"), json_get(object, "skin"),
                            json_get(object, "subdivisions")};
    for (size_t i = 0; i < COUNT_OF(others); i++) {
        if (others[i]) {
            return reader_fail(reader, others[i], "is for one mesh, and \"letters\" makes many");
        }
    }
    return true;
}

void load_letters(SceneReader *reader)
{
    for (int32_t i = 0; (size_t)i < reader->scene->parts.letters.count && !reader->stopped; i++) {
        Letters *letters = &reader->scene->parts.letters.items[i];
        LetterReader reading = {.reader = reader,
                                .json = json_get(reader_source(reader, PART_NODE, letters->node), "mesh"),
                                .letters = letters};
        (void)(check_object(reader, reader_source(reader, PART_LETTERS, i), letters->node) &&
               read_recipe(reader, reading.json, modeling_node(reader, letters->node), &reading.recipe) &&
               read_set_text(reader, reading.json, &reading.recipe, &reading.text) && add_letters(&reading));
        set_text_free(&reading.text);
        free(reading.members.items);
    }
}
