/* The escapes of URIs. */
#ifndef LOAD_ASSET_URI_H
#define LOAD_ASSET_URI_H

#include "load/asset/import.h"

/* With each "%20" and the like as its byte, and a zero after `size` bytes. It lives in the import's scratch
 * memory. NULL on failure. */
char *uri_unescape(Import *import, const char *text, size_t *size);

#endif
