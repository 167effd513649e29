/* The state of one load, and how its problems are reported. A reader goes on after an error, so that a user
 * sees them all at once: a value that was wrong keeps its default, and a name that was wrong stays NONE. */
#ifndef LOAD_READER_H
#define LOAD_READER_H

#include <tweenray/scene.h>

#include "load/json/json.h"
#include "scene/scene.h"

enum {
    READER_MOST_PROBLEMS = 100 /* errors before it stops, and warnings before it falls silent */
};

typedef struct {
    Scene *scene;
    Arena scratch; /* freed when the load ends */
    const tw_load_options *options;
    const Json *document; /* the top level, with includes and overrides merged in */
    bool stopped;         /* out of memory or too many errors: leave long loops */
    size_t error_count;
    size_t warning_count;
    tw_error first_error;
    double last_frame;
    ARRAY(const Json *) sources[PART_KIND_COUNT];
    NameMap name_numbers;  /* the last number that each taken name got */
    NameMap broken_assets; /* objects whose nodes may be missing, which is no news */
    struct FileCache *files;
    struct AssetCache *assets; /* from the asset phase until load_free_assets() */
} SceneReader;

/* Reports "file:line:column: dotted.path: message". `json` may be NULL. A key gets its object's path. */
void reader_add_error(SceneReader *reader, const Json *json, const char *format, ...) PRINTF_LIKE(3, 4);
void reader_add_key_error(SceneReader *reader, const Json *member, const char *format, ...) PRINTF_LIKE(3, 4);
void reader_warn(SceneReader *reader, const Json *json, const char *format, ...) PRINTF_LIKE(3, 4);
void reader_warn_at(SceneReader *reader, Location where, const char *format, ...) PRINTF_LIKE(3, 4);

/* News that is no fault, and so never an error. */
void reader_note_at(SceneReader *reader, Location where, const char *format, ...) PRINTF_LIKE(3, 4);

/* Reports another function's failure. One that names no file is placed at `json`, which may be NULL. */
void reader_add_failure(SceneReader *reader, const Json *json, const tw_error *error);
void reader_set_out_of_memory(SceneReader *reader);

/* The same, as expressions that are false: `return reader_fail(reader, json, "must be even");` */
#define reader_fail(...) (reader_add_error(__VA_ARGS__), false)
#define reader_fail_with(reader, json, error) (reader_add_failure(reader, json, error), false)
#define reader_fail_memory(reader) (reader_set_out_of_memory(reader), false)

/* Adds a part at its defaults, and remembers the JSON that it came from, which may be NULL. Pointers to parts
 * of that kind go stale. This and the next two give NONE once they have reported why they failed. */
int32_t reader_add_part(SceneReader *reader, PartKind kind, const Json *source);
bool reader_set_source(SceneReader *reader, PartKind kind, int32_t index, const Json *source);

/* Adds the node "OBJECT/name" as a child of the object. A name that is taken gets ".001" and so on. */
int32_t reader_add_node(SceneReader *reader, int32_t object, const char *name, const Json *source);

/* Adds a material that scenes can name. A name that is taken gets a number likewise. */
int32_t reader_add_material(SceneReader *reader, const char *name, const Json *source);

/* Adds the node of an entry of "objects". */
int32_t reader_add_object(SceneReader *reader, const Json *source);

/* Frees all but the scene, the files and the assets. */
void reader_free(SceneReader *reader);

/* The JSON that a part came from, or NULL. */
const Json *reader_source(const SceneReader *reader, PartKind kind, int32_t index);

/* Does `name` start with one of `objects` and a slash? */
bool reader_is_below(const NameMap *objects, const char *name);

/* Tells of a key or a clip's end at `frame`. The last of them is the scene's default end. */
void reader_note_frame(SceneReader *reader, double frame);

#endif
