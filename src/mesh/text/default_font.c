/* The bytes of DejaVu Sans, whose licence is in this folder. The assembler reads them in a moment, where a
 * compiler would take seconds over an array. */
#include "mesh/text/font.h"

__asm__(".pushsection .rodata\n"
        ".balign 16\n"
        ".globl default_font_start, default_font_end\n"
        ".hidden default_font_start, default_font_end\n"
        "default_font_start: .incbin \"" DEFAULT_FONT_PATH "\"\n"
        "default_font_end: .byte 0\n"
        ".popsection");

extern const uint8_t default_font_start[];
extern const uint8_t default_font_end[];

FontFile font_default_file(void)
{
    return (FontFile){.data = default_font_start,
                      .size = (uintptr_t)default_font_end - (uintptr_t)default_font_start};
}
