/* Builds the tree of a JSON text. cJSON cannot serve here, since its values have no line or column. */
#include "base/word.h"
#include "load/json/scanner.h"

typedef struct {
    JsonScanner scanner;
    Arena *arena;
    ARRAY(Json) pending; /* the items so far of every list and object that is open */
    int depth;
} JsonParser;

static bool parse_value(JsonParser *parser, Json *json);

static bool parse_key(JsonScanner *scanner, const char **key)
{
    if (word_is_digit(scanner->at[0]) && scanner->at[-1] == ',' && word_is_digit(scanner->at[-2])) {
        return fail_at(
            scanner->error, json_scanner_place(scanner),
            "this looks like a decimal comma; write a point, as in 1.5, and no thousands separator");
    }
    if (*scanner->at != '"') {
        json_set_unexpected(scanner, "a key");
        return false;
    }
    if (!json_scan_string(scanner, key) || !json_skip_space(scanner)) {
        return false;
    }
    if (*scanner->at != ':') {
        json_set_unexpected(scanner, "':' after the key");
        return false;
    }
    scanner->at++;
    return json_skip_space(scanner);
}

static bool parse_item(JsonParser *parser, JsonType container)
{
    JsonScanner *scanner = &parser->scanner;
    Json item = {.where = json_scanner_place(scanner)};
    if ((container == JSON_OBJECT && !parse_key(scanner, &item.key)) || !parse_value(parser, &item)) {
        return false;
    }
    return ARRAY_PUSH(&parser->pending, item) || fail_memory(scanner->error);
}

/* Takes the comma after an item, which the last one may have too. */
static bool parse_separator(JsonScanner *scanner, char closer)
{
    if (!json_skip_space(scanner)) {
        return false;
    }
    if (*scanner->at == ',') {
        scanner->at++;
        return json_skip_space(scanner);
    }
    if (*scanner->at && *scanner->at != closer) {
        json_set_unexpected(scanner, closer == '}' ? "',' or '}'" : "',' or ']'");
        return false;
    }
    return true;
}

static bool parse_items(JsonParser *parser, Json *json)
{
    JsonScanner *scanner = &parser->scanner;
    Location start = json_scanner_place(scanner);
    char opener = *scanner->at++;
    char closer = opener == '{' ? '}' : ']';
    json->type = opener == '{' ? JSON_OBJECT : JSON_ARRAY;
    size_t first = parser->pending.count;
    if (!json_skip_space(scanner)) {
        return false;
    }
    while (*scanner->at != closer) {
        if (!*scanner->at) {
            return fail_at(scanner->error, json_scanner_place(scanner),
                           "the file ends before the '%c' at line %d, column %d is closed", opener,
                           start.line, start.column);
        }
        if (!parse_item(parser, json->type) || !parse_separator(scanner, closer)) {
            return false;
        }
    }
    scanner->at++;
    json->count = (uint32_t)(parser->pending.count - first);
    json->items = arena_copy(parser->arena, json->count ? &parser->pending.items[first] : NULL, json->count,
                             sizeof(Json));
    parser->pending.count = first;
    return json->items || fail_memory(scanner->error);
}

static bool parse_value(JsonParser *parser, Json *json)
{
    JsonScanner *scanner = &parser->scanner;
    if (*scanner->at != '{' && *scanner->at != '[') {
        return json_scan_scalar(scanner, json);
    }
    if (parser->depth == JSON_MOST_DEPTH) {
        return fail_at(scanner->error, json_scanner_place(scanner),
                       "lists and objects are nested deeper than the limit of %d", JSON_MOST_DEPTH);
    }
    parser->depth++;
    bool ok = parse_items(parser, json);
    parser->depth--;
    return ok;
}

static bool parse_whole(JsonParser *parser, Json *root)
{
    JsonScanner *scanner = &parser->scanner;
    if (!json_skip_space(scanner)) {
        return false;
    }
    root->where = json_scanner_place(scanner);
    if (!*scanner->at) {
        return fail_at(scanner->error, root->where, "the file is empty");
    }
    if (!parse_value(parser, root)) {
        return false;
    }
    int last_line = scanner->line;
    if (!json_skip_space(scanner)) {
        return false;
    }
    return !*scanner->at ||
           fail_at(scanner->error, json_scanner_place(scanner),
                   "there is more text after the end, which is on line %d; is a bracket closed too early?",
                   last_line);
}

Json *json_parse(Arena *arena, char *text, const char *file, tw_error *error)
{
    JsonParser parser = {.scanner = {.file = file, .line = 1, .line_start = text, .error = error},
                         .arena = arena};
    parser.scanner.at = text;
    Json *root = ARENA_NEW(arena, Json, 1);
    bool ok = root ? parse_whole(&parser, root) : fail_memory(error);
    free(parser.pending.items);
    if (!ok) {
        return NULL;
    }
    json_link(root);
    return root;
}
