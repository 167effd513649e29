/* Parses the XML with Expat, which is opened on need. It is given no way to load an external entity. */
#include "load/svg/elements.h"

#include <expat.h>
#include <libdeflate.h>

#include "base/c_locale.h"
#include "base/shared_library.h"
#include "base/text.h"
#include "base/word.h"

enum {
    MOST_ID_BYTES = 512,
    WARNING_BYTES = 200,
    EFFORT_PER_FILE = 16 << 20,
    EFFORT_PER_BYTE = 200
};

#define EXPAT_FUNCTIONS(X)                                                                                   \
    X(XML_ParserCreate);                                                                                     \
    X(XML_ParserFree);                                                                                       \
    X(XML_SetUserData);                                                                                      \
    X(XML_SetElementHandler);                                                                                \
    X(XML_SetCharacterDataHandler);                                                                          \
    X(XML_SetUnknownEncodingHandler);                                                                        \
    X(XML_SetExternalEntityRefHandler);                                                                      \
    X(XML_SetExternalEntityRefHandlerArg);                                                                   \
    X(XML_Parse);                                                                                            \
    X(XML_StopParser);                                                                                       \
    X(XML_GetErrorCode);                                                                                     \
    X(XML_ErrorString);                                                                                      \
    X(XML_GetCurrentLineNumber);                                                                             \
    X(XML_GetCurrentColumnNumber)

/* Newer versions of Expat prefer 64-bit forms of the line and the column, which Debian 12's lacks. */
#pragma GCC diagnostic ignored "-Wdeprecated-declarations"

typedef struct {
#define DECLARE(name) __typeof__(name) *(name) /* NOLINT(bugprone-macro-parentheses): a declaration */
    EXPAT_FUNCTIONS(DECLARE);
#undef DECLARE
    XML_Parser expat;
    SvgDocument *document;
    const char *path;
    SvgElement *open;
    SvgElement *closed; /* the last child of the open one */
    int depth;
    size_t size;
    Text text;
    bool failed;
    tw_error *error;
} SvgParser;

static Location place_of(const SvgParser *parser)
{
    return (Location){parser->path, (int)parser->XML_GetCurrentLineNumber(parser->expat),
                      (int)parser->XML_GetCurrentColumnNumber(parser->expat) + 1};
}

static void stop_unless(SvgParser *parser, bool ok)
{
    if (!ok) {
        parser->failed = true;
        parser->XML_StopParser(parser->expat, XML_FALSE);
    }
}

static bool count_bytes(SvgParser *parser, size_t size)
{
    parser->size += size;
    return parser->size <= SVG_MOST_BYTES ||
           fail_at(parser->error, place_of(parser), "it holds more than the limit of %d MiB",
                   SVG_MOST_BYTES >> 20);
}

/* Editors give the namespaces of SVG and of links prefixes of their own choice. */
static const char *plain_name(const char *name)
{
    const char *colon = strchr(name, ':');
    return colon && (word_after(name, "svg:") || strcmp(colon, ":href") == 0) ? colon + 1 : name;
}

static bool copy_attributes(SvgParser *parser, const char **attributes, SvgElement *element)
{
    Arena *arena = &parser->document->arena;
    size_t count = 0;
    while (attributes[count]) {
        element->size += strlen(attributes[count++]);
    }
    if (!count_bytes(parser, element->size)) {
        return false;
    }
    element->attributes = ARENA_NEW(arena, const char *, count + 1);
    bool ok = element->attributes != NULL;
    for (size_t i = 0; ok && i < count; i++) {
        element->attributes[i] = arena_text(arena, i % 2 ? attributes[i] : plain_name(attributes[i]));
        ok = element->attributes[i] != NULL;
    }
    return ok || fail_memory(parser->error);
}

static bool add_element(SvgParser *parser, const char *name, const char **attributes)
{
    SvgDocument *document = parser->document;
    if (++parser->depth > SVG_MOST_DEPTH || document->elements.count >= SVG_MOST_ELEMENTS) {
        return fail_at(parser->error, place_of(parser), "it is past the limit of %d elements, nested %d deep",
                       SVG_MOST_ELEMENTS, SVG_MOST_DEPTH);
    }
    SvgElement *element = ARENA_NEW(&document->arena, SvgElement, 1);
    const char *kept_name = arena_text(&document->arena, plain_name(name));
    if (!element || !kept_name || !ARRAY_PUSH(&document->elements, element)) {
        return fail_memory(parser->error);
    }
    *element = (SvgElement){.name = kept_name, .where = place_of(parser), .parent = parser->open};
    if (parser->open) {
        *(parser->closed ? &parser->closed->next : &parser->open->first_child) = element;
    }
    parser->open = element;
    parser->closed = NULL;
    if (!copy_attributes(parser, attributes, element)) {
        return false;
    }
    const char *id = svg_attribute(element, "id");
    return !id || name_map_get(&document->ids, id) != NONE ||
           name_map_put(&document->ids, id, (int32_t)document->elements.count - 1) ||
           fail_memory(parser->error);
}

static void start_element(void *context, const char *name, const char **attributes)
{
    SvgParser *parser = context;
    stop_unless(parser, !parser->failed && add_element(parser, name, attributes));
}

static void end_element(void *context, const char *name)
{
    (void)name;
    SvgParser *parser = context;
    if (parser->failed) {
        return;
    }
    if (parser->text.size > 0 || parser->text.failed) {
        parser->open->text =
            parser->text.failed ? NULL : arena_text(&parser->document->arena, parser->text.data);
        parser->text.size = 0;
        stop_unless(parser, parser->open->text || fail_memory(parser->error));
    }
    parser->closed = parser->open;
    parser->open = parser->open->parent;
    parser->depth--;
}

static void add_text(void *context, const char *text, int size)
{
    SvgParser *parser = context;
    if (!parser->failed && svg_is(parser->open, "style")) {
        text_add_bytes(&parser->text, text, (size_t)size);
        stop_unless(parser, count_bytes(parser, (size_t)size));
    }
}

/* All that matters in a drawing is ASCII, so any encoding of single bytes can be read as Latin-1. */
static int assume_latin(void *context, const char *name, XML_Encoding *encoding)
{
    (void)context;
    (void)name;
    for (int i = 0; i < (int)COUNT_OF(encoding->map); i++) {
        encoding->map[i] = i;
    }
    return XML_STATUS_OK;
}

static int skip_external_entity(XML_Parser context, const char *entity, const char *base,
                                const char *system_id, const char *public_id)
{
    (void)entity;
    (void)base;
    (void)system_id;
    (void)public_id;
    const SvgParser *parser = (const SvgParser *)context;
    svg_warn(parser->document, &(SvgElement){.where = place_of(parser)},
             "an entity from another file is skipped");
    return XML_STATUS_OK;
}

static bool parse_xml(DataText file, SvgDocument *document, tw_error *error)
{
    SvgParser parser = {.document = document, .path = file.path, .error = error};
    void *library = shared_library_open(TWEENRAY_EXPAT_SONAME);
    bool is_found = library != NULL;
#define FIND(name) is_found = is_found && shared_library_find(library, #name, &parser.name)
    EXPAT_FUNCTIONS(FIND);
#undef FIND
    if (!is_found) {
        return fail_with(error, TW_SYSTEM, "an SVG file needs Expat, which cannot be loaded: %s", dlerror());
    }
    parser.expat = parser.XML_ParserCreate(NULL);
    if (!parser.expat) {
        return fail_memory(error);
    }
    parser.XML_SetUserData(parser.expat, &parser);
    parser.XML_SetElementHandler(parser.expat, start_element, end_element);
    parser.XML_SetCharacterDataHandler(parser.expat, add_text);
    parser.XML_SetUnknownEncodingHandler(parser.expat, assume_latin, NULL);
    parser.XML_SetExternalEntityRefHandler(parser.expat, skip_external_entity);
    parser.XML_SetExternalEntityRefHandlerArg(parser.expat, &parser);
    size_t blanks = strspn(file.text, " \t\r\n");
    blanks = word_after(file.text + blanks, "<?xml") ? blanks : 0;
    bool ok = parser.XML_Parse(parser.expat, file.text + blanks, (int)(file.size - blanks), XML_TRUE) ==
              XML_STATUS_OK;
    if (!ok && !parser.failed) {
        (void)fail_at(error, place_of(&parser), "it is no SVG file, or is damaged: %s",
                      parser.XML_ErrorString(parser.XML_GetErrorCode(parser.expat)));
    }
    parser.XML_ParserFree(parser.expat);
    free(parser.text.data);
    document->effort = EFFORT_PER_FILE + EFFORT_PER_BYTE * (int64_t)file.size;
    return ok && !parser.failed;
}

static bool unpack(DataText *file, Arena *arena, tw_error *error)
{
    const uint8_t *last = (const uint8_t *)file->text + file->size - 4;
    size_t size = last[0] | (size_t)last[1] << 8 | (size_t)last[2] << 16 | (size_t)last[3] << 24;
    size = size > SVG_MOST_BYTES ? 0 : size;
    char *text = ARENA_NEW(arena, char, size + 1);
    struct libdeflate_decompressor *inflater = text ? libdeflate_alloc_decompressor() : NULL;
    if (!inflater) {
        return fail_memory(error);
    }
    bool ok =
        libdeflate_gzip_decompress(inflater, file->text, file->size, text, size, NULL) == LIBDEFLATE_SUCCESS;
    libdeflate_free_decompressor(inflater);
    *file = (DataText){file->path, text, size};
    return ok || fail_in(error, file->path, "it is damaged, or unpacks to more than the limit of %d MiB",
                         SVG_MOST_BYTES >> 20);
}

bool svg_parse(DataText file, SvgDocument *document, tw_error *error)
{
    *document = (SvgDocument){0};
    if (file.size > SVG_MOST_BYTES) {
        return fail_in(error, file.path, "it is larger than the limit of %d MiB", SVG_MOST_BYTES >> 20);
    }
    bool is_packed = file.size > 4 && word_after(file.text, "\x1F\x8B");
    if ((is_packed && !unpack(&file, &document->arena, error)) || !parse_xml(file, document, error)) {
        return false;
    }
    const SvgElement *root = document->elements.items[0];
    return svg_is(root, "svg") ||
           fail_at(error, root->where, "it is no SVG file: it starts with <%.40s>", root->name);
}

void svg_document_free(SvgDocument *document)
{
    free(document->elements.items);
    name_map_free(&document->ids);
    arena_free(&document->arena);
}

void svg_warn(SvgDocument *document, const SvgElement *element, const char *format, ...)
{
    char text[WARNING_BYTES];
    va_list arguments;
    va_start(arguments, format);
    (void)c_locale_format(text, sizeof text, format, arguments);
    va_end(arguments);
    for (int i = 0; i < document->warning_count; i++) {
        if (strcmp(document->warnings[i].text, text) == 0) {
            return;
        }
    }
    const char *kept =
        document->warning_count < SVG_MOST_WARNINGS ? arena_text(&document->arena, text) : NULL;
    if (kept) {
        document->warnings[document->warning_count++] = (SvgWarning){element->where, kept};
    }
}

bool svg_spend(SvgDocument *document, size_t bytes, const SvgElement *element, tw_error *error)
{
    document->effort -= (int64_t)bytes;
    return document->effort >= 0 ||
           fail_at(error, element->where, "it uses its elements or styles too many times over to be read");
}

bool svg_is(const SvgElement *element, const char *name)
{
    return element && strcmp(element->name, name) == 0;
}

const char *svg_attribute(const SvgElement *element, const char *name)
{
    for (const char **pair = element->attributes; *pair; pair += 2) {
        if (strcmp(pair[0], name) == 0) {
            return pair[1];
        }
    }
    return NULL;
}

const SvgElement *svg_follow(const SvgDocument *document, const char *reference)
{
    const char *inside = word_after(reference, "url(");
    const char *start = word_after(inside ? inside + strspn(inside, " '\"") : reference, "#");
    size_t length = !start ? 0 : inside ? strcspn(start, " '\")") : strlen(start);
    char id[MOST_ID_BYTES];
    if (length == 0 || length >= sizeof id) {
        return NULL;
    }
    memcpy(id, start, length);
    id[length] = '\0';
    int32_t index = name_map_get(&document->ids, id);
    return index == NONE ? NULL : document->elements.items[index];
}
