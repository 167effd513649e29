/* Reads a Collada file's morphs and the keys on their weights, and writes its text again without them. */
#include <string.h>

#include "base/c_locale.h"
#include "base/text.h"
#include "load/assimp/collada_morphs.h"
#include "load/assimp/xml.h"

typedef struct {
    Xml xml;
    ColladaMorphs *morphs;
    /* For each element, the morph whose controller, base or weights it is; or NONE. */
    int32_t *morph_of;
    Text written;
    const char *copied; /* how far the old text has been written or passed over */
} Taker;

/* The array in the source that feeds one of an element's inputs. */
static int32_t find_array(const Xml *xml, int32_t element, const char *semantic, const char *kind)
{
    const XmlElement *all = xml->elements.items;
    for (int32_t child = element + 1; element != NONE && child < all[element].after;
         child = all[child].after) {
        if (strcmp(xml_attribute(xml, child, "semantic"), semantic) == 0) {
            return xml_child(xml, xml_follow(xml, child, "source"), kind);
        }
    }
    return NONE;
}

static double *read_array(const Xml *xml, int32_t array, size_t *count)
{
    const char **words = xml_words(xml, array, count);
    double *numbers = IMPORT_SCRATCH(xml->import, double, *count);
    for (size_t i = 0; numbers && i < *count; i++) {
        numbers[i] = c_locale_number(words[i], NULL);
    }
    return numbers;
}

static bool read_morph(Taker *taker, int32_t element)
{
    const Xml *xml = &taker->xml;
    int32_t controller = xml->elements.items[element].parent;
    int32_t base = xml_follow(xml, element, "source");
    int32_t inputs = xml_child(xml, element, "targets");
    int32_t weights = find_array(xml, inputs, "MORPH_WEIGHT", "float_array");
    size_t weight_count = 0;
    ColladaMorph morph = {.base = xml_attribute(xml, base, "id"),
                          .is_relative = strcmp(xml_attribute(xml, element, "method"), "RELATIVE") == 0,
                          .weights = read_array(xml, weights, &weight_count)};
    morph.targets =
        xml_words(xml, find_array(xml, inputs, "MORPH_TARGET", "IDREF_array"), &morph.target_count);
    bool is_whole = xml_is(xml, base, "geometry") && weights != NONE && weight_count == morph.target_count;
    for (size_t i = 0; is_whole && i < morph.target_count; i++) {
        is_whole = xml_is(xml, name_map_get(&xml->ids, morph.targets[i]), "geometry");
    }
    if (!is_whole) {
        return import_fail(xml->import,
                           "the morph \"%s\" needs a base, and a weight and a mesh for each target",
                           xml_attribute(xml, controller, "id"));
    }
    int32_t index = (int32_t)taker->morphs->count++;
    taker->morphs->items[index] = morph;
    taker->morph_of[controller] = taker->morph_of[base] = index;
    taker->morph_of[weights] = taker->morph_of[xml->elements.items[weights].parent] = index;
    return !xml->import->failed;
}

/* The target is "WEIGHTS(n)" for one weight, or "WEIGHTS" for all of them. */
static bool read_channel(Taker *taker, int32_t element)
{
    const Xml *xml = &taker->xml;
    Import *import = xml->import;
    const char *target = xml_attribute(xml, element, "target");
    const char *bracket = target + strcspn(target, "(");
    const char *id = arena_format(&import->scratch, "%.*s", (int)(bracket - target), target);
    int32_t weights = id || import_fail_memory(import) ? name_map_get(&xml->ids, id) : NONE;
    if (weights == NONE || taker->morph_of[weights] == NONE) {
        return !import->failed;
    }
    ColladaMorph *morph = &taker->morphs->items[taker->morph_of[weights]];
    size_t width = *bracket ? 1 : morph->target_count;
    size_t first = *bracket ? strtoul(bracket + 1, NULL, 10) : 0;
    int32_t sampler = xml_follow(xml, element, "source");
    size_t count = 0;
    size_t value_count = 0;
    const double *times = read_array(xml, find_array(xml, sampler, "INPUT", "float_array"), &count);
    double *values = read_array(xml, find_array(xml, sampler, "OUTPUT", "float_array"), &value_count);
    if (value_count != count * width || first >= morph->target_count) {
        return import_fail(import, "the keys of \"%s\" do not fit the morph's weights", target);
    }
    MorphCurve *curve = IMPORT_SCRATCH(import, MorphCurve, 1);
    struct aiMeshMorphKey *keys = IMPORT_SCRATCH(import, struct aiMeshMorphKey, count);
    unsigned *shapes = IMPORT_SCRATCH(import, unsigned, width);
    if (!times || !values || !curve || !keys || !shapes) {
        return false;
    }
    for (size_t i = 0; i < width; i++) {
        shapes[i] = (unsigned)(first + i);
    }
    for (size_t i = 0; i < count; i++) {
        keys[i] = (struct aiMeshMorphKey){times[i], shapes, values + i * width, (unsigned)width};
    }
    *curve = (MorphCurve){keys, (unsigned)count, morph->curves};
    morph->curves = curve;
    return true;
}

/* Copies the old text up to `start`, and passes over the rest up to `end`. False if that is gone already. */
static bool cut(Taker *taker, const char *start, const char *end)
{
    if (start < taker->copied) {
        return false;
    }
    text_add_bytes(&taker->written, taker->copied, (size_t)(start - taker->copied));
    taker->copied = end;
    return true;
}

/* An attribute that names a morph's controller gets its base instead. */
static void point_at_base(Taker *taker, int32_t element, const char *attribute)
{
    int32_t named = xml_follow(&taker->xml, element, attribute);
    size_t length = 0;
    const char *url = xml_find_attribute(&taker->xml, element, attribute, &length);
    if (named != NONE && taker->morph_of[named] != NONE && cut(taker, url, url + length)) {
        text_format(&taker->written, "#%s", taker->morphs->items[taker->morph_of[named]].base);
    }
}

/* Where a skin leaves its bind shape out, Assimp takes zeros for the identity, and the mesh collapses. */
static void amend_skin(Taker *taker, int32_t skin)
{
    const char *content = taker->xml.elements.items[skin].content;
    point_at_base(taker, skin, "source");
    if (xml_child(&taker->xml, skin, "bind_shape_matrix") == NONE && cut(taker, content, content)) {
        text_add(&taker->written, "<bind_shape_matrix>1 0 0 0 0 1 0 0 0 0 1 0 0 0 0 1</bind_shape_matrix>");
    }
}

static void name_by_id(Taker *taker, int32_t geometry)
{
    const char *id = taker->morphs->items[taker->morph_of[geometry]].base;
    const XmlElement *element = &taker->xml.elements.items[geometry];
    if (cut(taker, element->start, element->content)) {
        text_format(&taker->written, "<geometry id=\"%s\" name=\"%s\">", id, id);
    }
}

static void add_holder(Taker *taker)
{
    text_add(&taker->written, "<node>");
    for (size_t i = 0; i < taker->morphs->count; i++) {
        const ColladaMorph *morph = &taker->morphs->items[i];
        for (size_t shown = 0; shown <= morph->target_count; shown++) {
            text_format(&taker->written, "<node><instance_geometry url=\"#%s\"/></node>",
                        shown == 0 ? morph->base : morph->targets[shown - 1]);
        }
    }
    text_add(&taker->written, "</node>");
}

/* A channel that moves a node has a slash in its target. Assimp uses no other, and may crash on one. */
static bool is_dropped(const Taker *taker, int32_t element)
{
    const Xml *xml = &taker->xml;
    return (xml_is(xml, element, "controller") && taker->morph_of[element] != NONE) ||
           (xml_is(xml, element, "channel") && !strchr(xml_attribute(xml, element, "target"), '/'));
}

static void rewrite(Taker *taker)
{
    const Xml *xml = &taker->xml;
    const XmlElement *all = xml->elements.items;
    int32_t shown =
        xml_follow(xml, xml_child(xml, xml_child(xml, 0, "scene"), "instance_visual_scene"), "url");
    for (int32_t i = 0; i < (int32_t)xml->elements.count; i++) {
        if (is_dropped(taker, i)) {
            cut(taker, all[i].start, all[i].end);
        } else if (xml_is(xml, i, "geometry") && taker->morph_of[i] != NONE) {
            name_by_id(taker, i);
        } else if (xml_is(xml, i, "skin")) {
            amend_skin(taker, i);
        } else if (xml_is(xml, i, "instance_controller")) {
            point_at_base(taker, i, "url");
        }
        if (taker->morphs->count > 0 && shown != NONE && all[shown].after == i + 1 &&
            cut(taker, all[shown].close, all[shown].close)) {
            add_holder(taker);
        }
    }
}

static bool is_morph(const Xml *xml, int32_t element)
{
    return xml_is(xml, element, "morph") && xml_is(xml, xml->elements.items[element].parent, "controller");
}

static bool read_morphs(Taker *taker)
{
    const Xml *xml = &taker->xml;
    int32_t count = (int32_t)xml->elements.count;
    size_t morph_count = 0;
    for (int32_t i = 0; i < count; i++) {
        morph_count += is_morph(xml, i);
    }
    taker->morphs->items = IMPORT_SCRATCH(xml->import, ColladaMorph, morph_count);
    taker->morph_of = import_new_indices(xml->import, xml->elements.count);
    bool ok = taker->morphs->items && taker->morph_of;
    for (int32_t i = 0; ok && i < count; i++) {
        ok = !is_morph(xml, i) || read_morph(taker, i);
    }
    for (int32_t i = 0; ok && i < count; i++) {
        ok = !xml_is(xml, i, "channel") || read_channel(taker, i);
    }
    return ok;
}

bool collada_morphs_take(Import *import, const uint8_t **text, size_t *size, ColladaMorphs *morphs)
{
    const char *old = (const char *)*text;
    Taker taker = {.morphs = morphs, .copied = old};
    if (xml_read(import, old, &taker.xml) && taker.xml.elements.count > 0 && read_morphs(&taker)) {
        rewrite(&taker);
        cut(&taker, old + *size, old + *size);
        *size = taker.written.size;
        *text = taker.written.failed ? NULL : arena_copy(&import->scratch, taker.written.data, *size, 1);
    }
    free(taker.written.data);
    xml_free(&taker.xml);
    return !import->failed && (*text || import_fail_memory(import));
}
