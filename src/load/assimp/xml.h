/* Where the elements of an XML text are, so that parts of it can be read and replaced. Whether the text is
 * well formed is left to Assimp, which reads it next. */
#ifndef LOAD_ASSIMP_XML_H
#define LOAD_ASSIMP_XML_H

#include "load/asset/import.h"

/* Pointers are into the text. */
typedef struct {
    const char *start;   /* its '<' */
    const char *content; /* just after the start tag */
    const char *close;   /* the end tag's '<'; `content` if there is none */
    const char *end;     /* just after the end tag */
    int32_t parent;
    int32_t after; /* the first element that follows all those inside it */
} XmlElement;

typedef struct {
    Import *import;
    ARRAY(XmlElement) elements; /* in the order of their starts */
    NameMap ids;
} Xml;

/* `text` ends in a zero byte, and must outlive `xml`. Call xml_free() after a failure too. */
bool xml_read(Import *import, const char *text, Xml *xml);
void xml_free(Xml *xml);

/* The rest take NONE for an element, and then find nothing. */
bool xml_is(const Xml *xml, int32_t element, const char *name);

/* The first child of that name, or NONE. */
int32_t xml_child(const Xml *xml, int32_t element, const char *name);

/* Where an attribute's value starts in the text, or NULL. */
const char *xml_find_attribute(const Xml *xml, int32_t element, const char *name, size_t *length);

/* A copy of the value as it is written, in the import's scratch memory; "" if there is none. */
const char *xml_attribute(const Xml *xml, int32_t element, const char *name);

/* The element whose id an attribute gives as "#id", or NONE. */
int32_t xml_follow(const Xml *xml, int32_t element, const char *name);

/* The words of an element's text, in scratch memory. */
const char **xml_words(const Xml *xml, int32_t element, size_t *count);

#endif
