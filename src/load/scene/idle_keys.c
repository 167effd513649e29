/* Warns of written keys, tracks and drivers that do nothing. */
#include <string.h>

#include "load/files/search.h"
#include "load/phases.h"
#include "load/scene/idle_rules.h"
#include "scene/property.h"

enum {
    KEY_NAME_SIZE = 32,
    MOST_PATH_DEPTH = 3,
    MOST_DECIDING_KEYS = 4
};

/* A row, found by its dotted path from the top of a part. */
typedef struct {
    const Property *rows[MOST_PATH_DEPTH]; /* NULL after the last */
    const Property *row;
    size_t offset;
} KeyPath;

/* One key of a rule. */
typedef struct {
    const IdleRule *rule;
    KeyPath key;
    KeyPath deciding[MOST_DECIDING_KEYS];
    int deciding_count;
} IdleCase;

typedef struct {
    PartKind kind;
    int32_t index;
    size_t offset;
} KeyedAddress;

typedef struct {
    SceneReader *reader;
    const Parts *parts;
    NodeUse *uses;
    ARRAY(IdleCase) cases[PART_KIND_COUNT];
    const char *defaults[PART_KIND_COUNT]; /* a record of each kind that has cases */
    ARRAY(KeyedAddress) keyed;             /* sorted, once it is needed */
    bool has_keyed;
} IdleSearch;

/* Takes the next path off a list. Its row is NULL at the end. */
static KeyPath next_path(PartKind kind, const char **list)
{
    KeyPath path = {0};
    const Table *table = part_table(kind);
    for (int depth = 0; *list && **list && table && depth < MOST_PATH_DEPTH; depth++) {
        char name[KEY_NAME_SIZE] = {0};
        size_t length = strcspn(*list, ". ");
        size_t offset = 0;
        memcpy(name, *list, length < sizeof name ? length : 0);
        path.row = path.rows[depth] = table_find(table, name, &offset);
        path.offset += offset;
        table = path.row && (*list)[length] == '.' ? path.row->table : NULL;
        *list += length + ((*list)[length] != '\0');
    }
    return path;
}

static bool add_cases(IdleSearch *search, const IdleRule *rule)
{
    IdleCase each = {.rule = rule};
    const char *list = rule->needs ? rule->needs : rule->replaced_by;
    while (list && *list && each.deciding_count < MOST_DECIDING_KEYS) {
        each.deciding[each.deciding_count] = next_path(rule->kind, &list);
        each.deciding_count += each.deciding[each.deciding_count].row != NULL;
    }
    for (list = rule->keys; *list;) {
        each.key = next_path(rule->kind, &list);
        if (each.key.row && !ARRAY_PUSH(&search->cases[rule->kind], each)) {
            return false;
        }
    }
    const Table *table = part_table(rule->kind);
    if (!search->defaults[rule->kind]) {
        char *record = arena_new(&search->reader->scratch, 1, table->record_size);
        if (record) {
            table_set_defaults(table, record);
        }
        search->defaults[rule->kind] = record;
    }
    return search->defaults[rule->kind] != NULL;
}

static bool find_uses(IdleSearch *search)
{
    const Parts *parts = search->parts;
    NodeUse *uses = search->uses = ARENA_NEW(&search->reader->scratch, NodeUse, parts->nodes.count + 1);
    for (size_t i = 0; uses && i < parts->nodes.count; i++) {
        const Node *node = &parts->nodes.items[i];
        if (node->mesh != NONE || node->emitter != NONE || node->cache.count > 0 ||
            node->grid.frames.count > 0) {
            uses[i].has_surface = uses[node->object].has_surface = true;
        }
        /* A compound body collides by its own `collide`. */
        uses[i].has_surface = uses[i].has_surface || node->rigid_body != NONE || node->ragdoll != NONE;
        if (node->parent != NONE) {
            uses[node->parent].is_followed = true;
        }
    }
    for (size_t i = 0; uses && i < parts->constraints.count; i++) {
        Place target = parts->constraints.items[i].target;
        if (target.is_set && target.node != NONE) {
            uses[target.node].is_followed = true;
        }
    }
    return uses != NULL;
}

static int compare_addresses(const void *first, const void *second)
{
    const KeyedAddress *a = first;
    const KeyedAddress *b = second;
    if (a->kind != b->kind) {
        return a->kind < b->kind ? -1 : 1;
    }
    return a->index != b->index ? a->index - b->index : (a->offset > b->offset) - (a->offset < b->offset);
}

static bool add_keyed(IdleSearch *search, const Target *target, int32_t index)
{
    return ARRAY_PUSH(&search->keyed, (KeyedAddress){target->kind, index, target->offset});
}

static bool list_keyed(IdleSearch *search)
{
    const Scene *scene = search->reader->scene;
    bool ok = true;
    for (size_t i = 0; ok && i < scene->animation.tracks.count; i++) {
        const Target *target = &scene->animation.tracks.items[i].channel.target;
        ok = add_keyed(search, target, target->index);
    }
    for (size_t i = 0; ok && i < scene->animation.drivers.count; i++) {
        const Target *target = &scene->animation.drivers.items[i].track.channel.target;
        ok = add_keyed(search, target, target->index);
    }
    for (size_t i = 0; ok && i < scene->parts.clips.count; i++) {
        const Clip *clip = &scene->parts.clips.items[i];
        const Action *action = &scene->actions.items[clip->action];
        for (uint32_t j = 0; ok && j < action->channel_count; j++) {
            ok = add_keyed(search, &action->channels[j].target, clip->bindings[j]);
        }
    }
    if (ok && search->keyed.count > 0) {
        qsort(search->keyed.items, search->keyed.count, sizeof(KeyedAddress), compare_addresses);
    }
    return ok || reader_fail_memory(search->reader);
}

static bool is_keyed(IdleSearch *search, KeyedAddress address)
{
    search->has_keyed = search->has_keyed || list_keyed(search);
    return search->has_keyed && search->keyed.count > 0 &&
           bsearch(&address, search->keyed.items, search->keyed.count, sizeof address, compare_addresses);
}

static const Json *written_at(const Json *json, const KeyPath *path)
{
    for (int depth = 0; depth < MOST_PATH_DEPTH && path->rows[depth]; depth++) {
        json = json_get(json, path->rows[depth]->name);
    }
    return json;
}

static bool is_idle(IdleSearch *search, const IdleCase *each, int32_t index)
{
    const IdleRule *rule = each->rule;
    const char *part = parts_get(search->parts, rule->kind, index);
    if (rule->is_idle) {
        return rule->is_idle(&(IdleQuery){search->reader, search->uses, index, part});
    }
    for (int i = 0; i < each->deciding_count; i++) {
        const KeyPath *other = &each->deciding[i];
        const Json *written = written_at(reader_source(search->reader, rule->kind, index), other);
        if (written && strcmp(written->where.file, OVERRIDE_FILE) == 0) {
            return false; /* whoever switches a feature off for one run needs no word about its other keys */
        }
        bool is_set =
            idle_is_linked(written) ||
            memcmp(part + other->offset, search->defaults[rule->kind] + other->offset, other->row->size) != 0;
        KeyedAddress address = {rule->kind, index, other->offset};
        if (rule->needs && (is_set || is_keyed(search, address))) {
            return false;
        }
        if (!rule->needs && is_set && (other->row->type == PROPERTY_PLACE || !is_keyed(search, address))) {
            return true;
        }
    }
    return rule->needs != NULL;
}

/* A key gets one warning, by the first rule that finds it idle. */
static void check_part(IdleSearch *search, PartKind kind, int32_t index)
{
    const Json *source = reader_source(search->reader, kind, index);
    const IdleCase *cases = search->cases[kind].items;
    for (size_t i = 0; source && source->type == JSON_OBJECT && i < search->cases[kind].count; i++) {
        const Json *written = written_at(source, &cases[i].key);
        bool warns = written && is_idle(search, &cases[i], index);
        for (size_t earlier = 0; warns && earlier < i; earlier++) {
            warns = cases[earlier].key.row != cases[i].key.row || !is_idle(search, &cases[earlier], index);
        }
        if (warns) {
            reader_warn(search->reader, written, "has no effect %s", cases[i].rule->reason);
        }
    }
}

/* By the ONLY of the row that it sets. */
static bool warn_of_other_type(IdleSearch *search, const Track *track)
{
    Target target = track->channel.target;
    const Table *table = part_table(target.kind);
    size_t offset = 0;
    const Property *selector = target.kind == PART_NODE ? NULL : table_selector(table, &offset);
    int32_t choice = 0;
    if (selector) {
        memcpy(&choice, (const char *)parts_get(search->parts, target.kind, target.index) + offset,
               sizeof choice);
    }
    for (RowWalk walk = table_walk(table); selector && table_next(&walk);) {
        if (walk.offset == target.offset && walk.row->size > 0 && walk.row->only &&
            !(walk.row->only & BIT(choice))) {
            reader_warn_at(search->reader, track->where, "\"%s\" has no effect where \"%s\" is \"%s\"",
                           track->name, selector->name, selector->words[choice]);
            return true;
        }
    }
    return false;
}

static void check_track(IdleSearch *search, const Track *track)
{
    Target target = track->channel.target;
    if (warn_of_other_type(search, track)) {
        return;
    }
    for (size_t i = 0; i < search->cases[target.kind].count; i++) {
        const IdleCase *each = &search->cases[target.kind].items[i];
        bool is_within =
            target.offset >= each->key.offset && target.offset - each->key.offset < each->key.row->size;
        if (is_within && is_idle(search, each, target.index)) {
            reader_warn_at(search->reader, track->where, "\"%s\" has no effect %s", track->name,
                           each->rule->reason);
            return;
        }
    }
}

static void check_scene(IdleSearch *search)
{
    const Animation *animation = &search->reader->scene->animation;
    for (PartKind kind = 0; kind < PART_KIND_COUNT; kind++) {
        for (size_t i = 0; search->cases[kind].count > 0 && i < parts_count(search->parts, kind); i++) {
            check_part(search, kind, (int32_t)i);
        }
    }
    for (size_t i = 0; i < animation->tracks.count; i++) {
        check_track(search, &animation->tracks.items[i]);
    }
    for (size_t i = 0; i < animation->drivers.count; i++) {
        check_track(search, &animation->drivers.items[i].track);
    }
}

/* An export of a .blend file holds every value that Blender does, and may hold only its settings. */
static bool is_exported(const Json *document)
{
    return json_get(json_get(document, "frames"), "exported") || !json_get(document, "objects");
}

void load_warn_of_idle_keys(SceneReader *reader)
{
    if (reader->error_count > 0 || is_exported(reader->document)) {
        return;
    }
    IdleSearch search = {.reader = reader, .parts = &reader->scene->parts};
    bool ok = find_uses(&search);
    for (const IdleRule *rule = IDLE_RULES; ok && rule->keys; rule++) {
        ok = add_cases(&search, rule);
    }
    if (ok) {
        check_scene(&search);
    } else {
        reader_set_out_of_memory(reader);
    }
    for (PartKind kind = 0; kind < PART_KIND_COUNT; kind++) {
        free(search.cases[kind].items);
    }
    free(search.keyed.items);
}
