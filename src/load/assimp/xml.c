/* Finds the elements of an XML text, their attributes and their words. */
#include "load/assimp/xml.h"

#include <string.h>

#include "base/word.h"

#define SPACES " \t\r\n"

static const char *after_text(const char *at, const char *wanted)
{
    const char *found = strstr(at, wanted);
    return found ? found + strlen(wanted) : at + strlen(at);
}

/* A '>' may stand inside quotes. */
static const char *after_tag(const char *at)
{
    for (at += strcspn(at, "\"'>"); *at && *at != '>'; at += strcspn(at, "\"'>")) {
        at = after_text(at + 1, *at == '"' ? "\"" : "'");
    }
    return at + (*at == '>');
}

static char *copy_of(Import *import, const char *start, size_t length)
{
    char *copy = IMPORT_SCRATCH(import, char, length + 1);
    return copy ? memcpy(copy, start, length) : NULL;
}

static bool add_element(Xml *xml, const char *start, const char *content, int32_t parent)
{
    int32_t index = (int32_t)xml->elements.count;
    if (!ARRAY_PUSH(&xml->elements, (XmlElement){start, content, content, content, parent, index + 1})) {
        return import_fail_memory(xml->import);
    }
    const char *id = xml_attribute(xml, index, "id");
    return !*id || name_map_put(&xml->ids, id, index) || import_fail_memory(xml->import);
}

bool xml_read(Import *import, const char *text, Xml *xml)
{
    *xml = (Xml){.import = import};
    int32_t open = NONE;
    for (const char *at = strchr(text, '<'); at && !import->failed;) {
        const char *next = word_after(at, "<!--")        ? after_text(at, "-->")
                           : word_after(at, "<![CDATA[") ? after_text(at, "]]>")
                                                         : after_tag(at);
        if (at[1] == '/' && open != NONE) {
            XmlElement *element = &xml->elements.items[open];
            element->close = at;
            element->end = next;
            element->after = (int32_t)xml->elements.count;
            open = element->parent;
        } else if (!strchr("/?!", at[1]) && import_charge(import, 1, sizeof(XmlElement)) &&
                   add_element(xml, at, next, open) && next[-2] != '/') {
            open = (int32_t)xml->elements.count - 1;
        }
        at = strchr(next, '<');
    }
    return !import->failed;
}

void xml_free(Xml *xml)
{
    free(xml->elements.items);
    name_map_free(&xml->ids);
}

bool xml_is(const Xml *xml, int32_t element, const char *name)
{
    const char *rest = element == NONE ? NULL : word_after(xml->elements.items[element].start + 1, name);
    return rest && *rest && strchr(SPACES "/>", *rest);
}

int32_t xml_child(const Xml *xml, int32_t element, const char *name)
{
    const XmlElement *all = xml->elements.items;
    for (int32_t child = element + 1; element != NONE && child < all[element].after;
         child = all[child].after) {
        if (xml_is(xml, child, name)) {
            return child;
        }
    }
    return NONE;
}

const char *xml_find_attribute(const Xml *xml, int32_t element, const char *name, size_t *length)
{
    if (element == NONE) {
        return NULL;
    }
    const char *at = xml->elements.items[element].start;
    for (at += strcspn(at, SPACES ">");; at += *length + 2) {
        const char *key = at + strspn(at, SPACES);
        size_t key_length = strcspn(key, SPACES "=>");
        at = key + key_length + strspn(key + key_length, SPACES "=");
        const char *quote = *at == '"' || *at == '\'' ? strchr(at + 1, *at) : NULL;
        if (!quote || quote >= xml->elements.items[element].content) {
            return NULL;
        }
        *length = (size_t)(quote - at) - 1;
        if (word_is(key, key_length, name)) {
            return at + 1;
        }
    }
}

const char *xml_attribute(const Xml *xml, int32_t element, const char *name)
{
    size_t length = 0;
    const char *value = xml_find_attribute(xml, element, name, &length);
    const char *copy = value ? copy_of(xml->import, value, length) : NULL;
    return copy ? copy : "";
}

int32_t xml_follow(const Xml *xml, int32_t element, const char *name)
{
    const char *url = xml_attribute(xml, element, name);
    return name_map_get(&xml->ids, url + (url[0] == '#'));
}

const char **xml_words(const Xml *xml, int32_t element, size_t *count)
{
    const char *content = element == NONE ? "" : xml->elements.items[element].content;
    size_t length = strcspn(content, "<");
    char *text = copy_of(xml->import, content, length);
    const char **words = IMPORT_SCRATCH(xml->import, const char *, length / 2 + 1);
    char *rest = NULL;
    *count = 0;
    for (const char *word = text && words ? strtok_r(text, SPACES, &rest) : NULL; word;
         word = strtok_r(NULL, SPACES, &rest)) {
        words[(*count)++] = word;
    }
    return words;
}
