/* Opens the libraries that set text. */
#include "mesh/text/libraries.h"

#include "base/shared_library.h"

bool text_libraries_open(TextLibraries *libraries, tw_error *error)
{
#define FIND(name) is_found = is_found && shared_library_find(library, #name, &libraries->name)
    void *library = shared_library_open(TWEENRAY_FREETYPE_SONAME);
    bool is_found = library != NULL;
    FREETYPE_FUNCTIONS(FIND);
    library = is_found ? shared_library_open(TWEENRAY_HARFBUZZ_SONAME) : NULL;
    is_found = library != NULL;
    HARFBUZZ_FUNCTIONS(FIND);
    library = is_found ? shared_library_open(TWEENRAY_FRIBIDI_SONAME) : NULL;
    is_found = library != NULL;
    FRIBIDI_FUNCTIONS(FIND);
#undef FIND
    return is_found ||
           fail_with(error, TW_SYSTEM,
                     "text needs FreeType, HarfBuzz and FriBidi, of which one cannot be loaded: %s",
                     dlerror());
}
