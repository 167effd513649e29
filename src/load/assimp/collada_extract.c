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
} MorphExtractor;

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

static bool read_morph(MorphExtractor *extractor, int32_t element)
{
    const Xml *xml = &extractor->xml;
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
    int32_t index = (int32_t)extractor->morphs->count++;
    extractor->morphs->items[index] = morph;
    extractor->morph_of[controller] = extractor->morph_of[base] = index;
    extractor->morph_of[weights] = extractor->morph_of[xml->elements.items[weights].parent] = index;
    return !xml->import->failed;
}

/* The target is "WEIGHTS(n)" for one weight, or "WEIGHTS" for all of them. */
static bool read_channel(MorphExtractor *extractor, int32_t element)
{
    const Xml *xml = &extractor->xml;
    Import *import = xml->import;
    const char *target = xml_attribute(xml, element, "target");
    const char *bracket = target + strcspn(target, "(");
    const char *id = arena_format(&import->scratch, "%.*s", (int)(bracket - target), target);
    int32_t weights = id || import_fail_memory(import) ? name_map_get(&xml->ids, id) : NONE;
    if (weights == NONE || extractor->morph_of[weights] == NONE) {
        return !import->failed;
    }
    ColladaMorph *morph = &extractor->morphs->items[extractor->morph_of[weights]];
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
static bool cut(MorphExtractor *extractor, const char *start, const char *end)
{
    if (start < extractor->copied) {
        return false;
    }
    text_add_bytes(&extractor->written, extractor->copied, (size_t)(start - extractor->copied));
    extractor->copied = end;
    return true;
}

/* An attribute that names a morph's controller gets its base instead. */
static void point_at_base(MorphExtractor *extractor, int32_t element, const char *attribute)
{
    int32_t named = xml_follow(&extractor->xml, element, attribute);
    size_t length = 0;
    const char *url = xml_find_attribute(&extractor->xml, element, attribute, &length);
    if (named != NONE && extractor->morph_of[named] != NONE && cut(extractor, url, url + length)) {
        text_format(&extractor->written, "#%s", extractor->morphs->items[extractor->morph_of[named]].base);
    }
}

/* Where a skin leaves its bind shape out, Assimp takes zeros for the identity, and the mesh collapses. */
static void amend_skin(MorphExtractor *extractor, int32_t skin)
{
    const char *content = extractor->xml.elements.items[skin].content;
    point_at_base(extractor, skin, "source");
    if (xml_child(&extractor->xml, skin, "bind_shape_matrix") == NONE && cut(extractor, content, content)) {
        text_add(&extractor->written,
                 "<bind_shape_matrix>1 0 0 0 0 1 0 0 0 0 1 0 0 0 0 1</bind_shape_matrix>");
    }
}

static void name_by_id(MorphExtractor *extractor, int32_t geometry)
{
    const char *id = extractor->morphs->items[extractor->morph_of[geometry]].base;
    const XmlElement *element = &extractor->xml.elements.items[geometry];
    if (cut(extractor, element->start, element->content)) {
        text_format(&extractor->written, "<geometry id=\"%s\" name=\"%s\">", id, id);
    }
}

static double attribute_number(const Xml *xml, int32_t element, const char *name, double fallback)
{
    const char *text = xml_attribute(xml, element, name);
    return text[0] ? c_locale_number(text, NULL) : fallback;
}

/* Where an accessor claims more than its array has, Assimp 5.2 reads past the end, and 5.4 refuses the file
 * even if no face goes so far. With the true count, both refuse just a face that does. */
static void amend_accessor(MorphExtractor *extractor, int32_t accessor)
{
    const Xml *xml = &extractor->xml;
    int32_t array = xml_follow(xml, accessor, "source");
    double left =
        attribute_number(xml, array, "count", INFINITY) - attribute_number(xml, accessor, "offset", 0);
    double count = floor(fmax(left, 0) / attribute_number(xml, accessor, "stride", 1));
    size_t length = 0;
    const char *claimed = xml_find_attribute(xml, accessor, "count", &length);
    if (xml_is(xml, array, "float_array") && claimed && count >= 0 &&
        count < attribute_number(xml, accessor, "count", 0) && cut(extractor, claimed, claimed + length)) {
        text_format(&extractor->written, "%.0f", count);
    }
}

static bool is_accessor_of_mesh(const Xml *xml, int32_t element)
{
    int32_t above = xml_is(xml, element, "accessor") ? element : NONE;
    for (int level = 0; level < 3 && above != NONE; level++) {
        above = xml->elements.items[above].parent;
    }
    return xml_is(xml, above, "mesh");
}

static void add_holder(MorphExtractor *extractor)
{
    text_add(&extractor->written, "<node>");
    for (size_t i = 0; i < extractor->morphs->count; i++) {
        const ColladaMorph *morph = &extractor->morphs->items[i];
        for (size_t shown = 0; shown <= morph->target_count; shown++) {
            text_format(&extractor->written, "<node><instance_geometry url=\"#%s\"/></node>",
                        shown == 0 ? morph->base : morph->targets[shown - 1]);
        }
    }
    text_add(&extractor->written, "</node>");
}

/* A channel that moves a node has a slash in its target. Assimp uses no other, and may crash on one. */
static bool is_dropped(const MorphExtractor *extractor, int32_t element)
{
    const Xml *xml = &extractor->xml;
    return (xml_is(xml, element, "controller") && extractor->morph_of[element] != NONE) ||
           (xml_is(xml, element, "channel") && !strchr(xml_attribute(xml, element, "target"), '/'));
}

static void rewrite(MorphExtractor *extractor)
{
    const Xml *xml = &extractor->xml;
    const XmlElement *all = xml->elements.items;
    int32_t shown =
        xml_follow(xml, xml_child(xml, xml_child(xml, 0, "scene"), "instance_visual_scene"), "url");
    for (int32_t i = 0; i < (int32_t)xml->elements.count; i++) {
        if (is_dropped(extractor, i)) {
            cut(extractor, all[i].start, all[i].end);
        } else if (xml_is(xml, i, "geometry") && extractor->morph_of[i] != NONE) {
            name_by_id(extractor, i);
        } else if (is_accessor_of_mesh(xml, i)) {
            amend_accessor(extractor, i);
        } else if (xml_is(xml, i, "skin")) {
            amend_skin(extractor, i);
        } else if (xml_is(xml, i, "instance_controller")) {
            point_at_base(extractor, i, "url");
        }
        if (extractor->morphs->count > 0 && shown != NONE && all[shown].after == i + 1 &&
            cut(extractor, all[shown].close, all[shown].close)) {
            add_holder(extractor);
        }
    }
}

static bool is_morph(const Xml *xml, int32_t element)
{
    return xml_is(xml, element, "morph") && xml_is(xml, xml->elements.items[element].parent, "controller");
}

static bool read_morphs(MorphExtractor *extractor)
{
    const Xml *xml = &extractor->xml;
    int32_t count = (int32_t)xml->elements.count;
    size_t morph_count = 0;
    for (int32_t i = 0; i < count; i++) {
        morph_count += is_morph(xml, i);
    }
    extractor->morphs->items = IMPORT_SCRATCH(xml->import, ColladaMorph, morph_count);
    extractor->morph_of = import_new_indices(xml->import, xml->elements.count);
    bool ok = extractor->morphs->items && extractor->morph_of;
    for (int32_t i = 0; ok && i < count; i++) {
        ok = !is_morph(xml, i) || read_morph(extractor, i);
    }
    for (int32_t i = 0; ok && i < count; i++) {
        ok = !xml_is(xml, i, "channel") || read_channel(extractor, i);
    }
    return ok;
}

bool collada_morphs_take(Import *import, const uint8_t **text, size_t *size, ColladaMorphs *morphs)
{
    const char *old = (const char *)*text;
    MorphExtractor extractor = {.morphs = morphs, .copied = old};
    if (xml_read(import, old, &extractor.xml) && extractor.xml.elements.count > 0 &&
        read_morphs(&extractor)) {
        rewrite(&extractor);
        cut(&extractor, old + *size, old + *size);
        *size = extractor.written.size;
        *text =
            extractor.written.failed ? NULL : arena_copy(&import->scratch, extractor.written.data, *size, 1);
    }
    free(extractor.written.data);
    xml_free(&extractor.xml);
    return !import->failed && (*text || import_fail_memory(import));
}
