/* An emitter's "preset": a piece of scene that is laid under the document, so that the scene's own keys win.
 */
#include <string.h>

#include "base/text.h"
#include "base/word.h"
#include "load/json/merge.h"
#include "load/phases.h"

/* JSON with ' for ". $N is the object's name, $B its births unless it has its own, $W when they begin and
 * end, and $1.5s so many seconds in frames. */
typedef struct {
    const char *name;
    const char *births;
    double lead;     /* seconds for which it has run by the first frame */
    double duration; /* seconds; 0 for no end */
    const char *scene;
} Preset;

static const Preset PRESETS[] = {
    {"campfire", "'rate': 260,", 4, 0,
     "{'materials': {"
     " '$N_flames': {'volume': {'density': 1.5, 'color': 0.1, 'temperature': 1900, 'glow': 1, 'lighting': "
     "12, 'detail': 1,"
     "  'detail_size': 0.9, 'stretch': 0.13}},"
     " '$N_smoke': {'volume': {'density': 2.6, 'color': 0.5, 'anisotropy': 0.3, 'detail': 1, 'stretch': "
     "0.25}},"
     " '$N_sparks': {'base_color': 0, 'specular': 0, 'emission': [1, 0.3, 0.04], 'emission_strength': 40}},"
     "'objects': {"
     " '$N': {'material': '$N_flames', 'collide': false, 'emitter': {$B $W 'shape': 'disc', 'size': 0.42,"
     "  'radius': 0.065, 'lifetime': $0.54s, 'velocity': [0, 0.4, 0], 'gravity_scale': 0, 'buoyancy': 4.6, "
     "'drag': 1.2,"
     "  'variation': {'radius': 0.35, 'lifetime': 0.45, 'speed': 0.5}, 'over_life': {'size': [0.7, 1.1, 1, "
     "0.75, 0.4],"
     "  'alpha': [0.2, 1, 1, 1, 0.9, 0], 'temperature': [1, 1, 0.95, 0.87, 0.76]}}},"
     " '$N_draught': {'parent': '$N', 'translation': [0, 0.9, 0], 'force': {'type': 'attractor', 'emitter': "
     "'$N',"
     "  'strength': 4, 'radius': 0.6}},"
     " '$N_flicker': {'parent': '$N', 'force': {'type': 'turbulence', 'emitter': '$N', 'strength': 4, "
     "'size': 0.3,"
     "  'speed': 2.5}},"
     " '$N_smoke': {'parent': '$N', 'translation': [0, 0.55, 0], 'material': '$N_smoke', 'emitter': {$W "
     "'rate': 22,"
     "  'shape': 'disc', 'size': 0.25, 'radius': 0.14, 'lifetime': $3.2s, 'velocity': [0, 1.1, 0], 'spread': "
     "10,"
     "  'gravity_scale': 0, 'buoyancy': 1.1, 'drag': 1.1, 'variation': {'radius': 0.3, 'lifetime': 0.2, "
     "'speed': 0.3},"
     "  'over_life': {'size': [0.8, 1.7, 2.4, 3, 3.6], 'alpha': [0, 1, 0.65, 0.4, 0.25, 0.14, 0.06, 0],"
     "  'temperature': [1, 0.5]}}},"
     " '$N_eddies': {'parent': '$N', 'force': {'type': 'turbulence', 'emitter': '$N_smoke', 'strength': 0.7,"
     "  'size': 0.8, 'octaves': 2}},"
     " '$N_sparks': {'parent': '$N', 'translation': [0, 0.2, 0], 'material': '$N_sparks', 'collide': false,"
     "  'emitter': {$W 'rate': 45, 'shape': 'disc', 'size': 0.3, 'radius': 0.0025, 'lifetime': $1.4s,"
     "  'velocity': [0, 1.8, 0], 'spread': 25, 'gravity_scale': 0.15, 'buoyancy': 4, 'drag': 1.3,"
     "  'variation': {'radius': 0.5, 'lifetime': 0.6, 'speed': 0.6}, 'over_life': {'glow': [1, 0.8, 0.3, "
     "0.02],"
     "  'size': [1, 1, 0.5], 'temperature': [1, 0.5]}}},"
     " '$N_swirl': {'parent': '$N', 'force': {'type': 'turbulence', 'emitter': '$N_sparks', 'strength': 4,"
     "  'size': 0.5, 'speed': 1.5}}}}"},
    {"dust", "'count': 45,", 0, 0.12,
     "{'materials': {'$N_dust': {'volume': {'density': 11, 'color': [0.82, 0.7, 0.55], 'anisotropy': 0.35,"
     "  'detail': 0.9}}},"
     "'objects': {"
     " '$N': {'material': '$N_dust', 'collide': false, 'emitter': {$B $W 'shape': 'disc', 'size': 0.15, "
     "'radius': 0.07,"
     "  'lifetime': $1.6s, 'velocity': [0, 1.1, 0], 'spread': 85, 'gravity_scale': 0, 'buoyancy': 0.15, "
     "'drag': 3,"
     "  'variation': {'radius': 0.4, 'lifetime': 0.35, 'speed': 0.7, 'brightness': 0.1},"
     "  'over_life': {'size': [0.6, 1.7, 2.3, 2.7, 3, 3.3], 'alpha': [1, 0.55, 0.25, 0.11, 0.04, 0]}}},"
     " '$N_eddies': {'parent': '$N', 'force': {'type': 'turbulence', 'emitter': '$N', 'strength': 0.5,"
     "  'size': 0.35}}}}"},
    {"steam", "'rate': 60,", 2.5, 0,
     "{'materials': {'$N_steam': {'volume': {'density': 11, 'color': 0.98, 'anisotropy': 0.5, 'detail': 0.8,"
     "  'stretch': 0.25}}},"
     "'objects': {"
     " '$N': {'material': '$N_steam', 'collide': false, 'emitter': {$B $W 'shape': 'disc', 'size': 0.06,"
     "  'radius': 0.022, 'lifetime': $2s, 'velocity': [0, 0.25, 0], 'spread': 8, 'gravity_scale': 0, "
     "'buoyancy': 0.5,"
     "  'drag': 1.5, 'variation': {'radius': 0.3, 'lifetime': 0.25, 'speed': 0.3},"
     "  'over_life': {'size': [0.8, 1.5, 2.3, 3.2], 'alpha': [0, 1, 0.7, 0.4, 0.2, 0.08, 0], 'temperature': "
     "[1, 0.4]}}},"
     " '$N_eddies': {'parent': '$N', 'force': {'type': 'turbulence', 'emitter': '$N', 'strength': 0.3, "
     "'size': 0.2,"
     "  'speed': 0.8}}}}"},
};

typedef struct {
    const Preset *preset;
    const Json *object;
    const FrameRange *frames;
    Text text;
} PresetWriter;

static bool has_own_births(const Json *emitter)
{
    static const char *const KEYS[] = {"count", "rate", "bursts", "spawn", "per_meter", "contact"};
    bool has = false;
    for (size_t i = 0; i < COUNT_OF(KEYS); i++) {
        has |= json_get(emitter, KEYS[i]) != NULL;
    }
    return has;
}

static void write_name(PresetWriter *writer)
{
    Text quoted = {0};
    text_add_json(&quoted, writer->object->key);
    writer->text.failed |= quoted.failed;
    if (!quoted.failed) {
        text_add_bytes(&writer->text, quoted.data + 1, quoted.size - 2);
    }
    free(quoted.data);
}

/* All of a preset's emitters begin and end with the object's own. */
static void write_times(PresetWriter *writer)
{
    const Json *emitter = json_get(writer->object, "emitter");
    const Json *start = json_get(emitter, "start");
    const Json *end = json_get(emitter, "end");
    double fps = writer->frames->fps;
    double first = start && start->type == JSON_NUMBER
                       ? start->number
                       : writer->frames->start - round(writer->preset->lead * fps);
    text_format(&writer->text, "\"start\": %.17g,", first);
    if (end && end->type == JSON_NUMBER) {
        text_format(&writer->text, "\"end\": %.17g,", end->number);
    } else if (writer->preset->duration > 0 && !has_own_births(emitter)) {
        text_format(&writer->text, "\"end\": %.17g,", first + writer->preset->duration * fps);
    }
}

static void write_template(PresetWriter *writer, const char *text)
{
    for (; *text; text++) {
        double seconds = 0;
        if (*text != '$') {
            text_add_bytes(&writer->text, *text == '\'' ? "\"" : text, 1);
        } else if (*++text == 'N') {
            write_name(writer);
        } else if (*text == 'W') {
            write_times(writer);
        } else if (*text == 'B') {
            write_template(writer,
                           has_own_births(json_get(writer->object, "emitter")) ? "" : writer->preset->births);
        } else {
            text = json_scan_number(text, &seconds);
            text_format(&writer->text, "%.6g", seconds * writer->frames->fps);
        }
    }
}

/* NULL if the object names none. A wrong name is reported with its other keys. */
static const Preset *preset_of(const Json *object)
{
    const Json *name = json_get(json_get(object, "emitter"), "preset");
    for (size_t i = 0; name && name->type == JSON_STRING && i < COUNT_OF(PRESETS); i++) {
        if (word_equal(name->string, PRESETS[i].name)) {
            return &PRESETS[i];
        }
    }
    return NULL;
}

static const Json *expand(SceneReader *reader, const Json *object, const Preset *preset)
{
    const Json *key = json_get(json_get(object, "emitter"), "preset");
    if (strchr(object->key, '/')) {
        reader_add_error(reader, key, "needs an object of its own; give that \"parent\": \"%.200s\"",
                         object->key);
        return NULL;
    }
    PresetWriter writer = {preset, object, &reader->scene->parts.settings.frames, {0}};
    write_template(&writer, preset->scene);
    char *text = writer.text.failed ? NULL : arena_text(&reader->scratch, writer.text.data);
    free(writer.text.data);
    tw_error error;
    Json *layer = text ? json_parse(&reader->scratch, text, key->where.file, &error) : NULL;
    if (layer) {
        json_place(layer, key->where);
    } else {
        reader_set_out_of_memory(reader);
    }
    return layer;
}

void load_presets(SceneReader *reader)
{
    const Json *objects = json_get(reader->document, "objects");
    ARRAY(Json) layers = {0};
    bool ok = true;
    for (uint32_t i = 0; objects && objects->type == JSON_OBJECT && i < objects->count && ok; i++) {
        const Preset *preset = preset_of(&objects->items[i]);
        const Json *layer = preset ? expand(reader, &objects->items[i], preset) : NULL;
        ok = !layer || ARRAY_PUSH(&layers, *layer);
    }
    if (ok && layers.count > 0) {
        Json *merged = ARENA_NEW(&reader->scratch, Json, 1);
        ok = merged && ARRAY_PUSH(&layers, *reader->document) &&
             json_merge(&reader->scratch, layers.items, layers.count, merged);
        if (ok) {
            json_link(merged);
            reader->document = merged;
        }
    }
    if (!ok) {
        reader_set_out_of_memory(reader);
    }
    free(layers.items);
}
