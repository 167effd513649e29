/* Composes and decomposes accents, by the canonical decompositions of the Unicode Standard. */
#include "load/files/accents.h"

#include <string.h>
#include <uchar.h>

#include "base/utf8.h"

typedef struct {
    char32_t mark;
    const char32_t *bare;
    const char32_t *accented;
} Accent;

static const Accent ACCENTS[] = {
    {0x0300, U"AEIOUaeiouЕИеи", U"ÀÈÌÒÙàèìòùЀЍѐѝ"},
    {0x0301, U"AEIOUYaeiouyCc", U"ÁÉÍÓÚÝáéíóúýĆć"},
    {0x0301, U"LlNnRrSsZzΑΕΗΙ", U"ĹĺŃńŔŕŚśŹźΆΈΉΊ"},
    {0x0301, U"ΟΥΩαεηιουωГКгк", U"ΌΎΏάέήίόύώЃЌѓќ"},
    {0x0302, U"AEIOUaeiouCcGg", U"ÂÊÎÔÛâêîôûĈĉĜĝ"},
    {0x0302, U"HhJjSsWwYy", U"ĤĥĴĵŜŝŴŵŶŷ"},
    {0x0303, U"ANOanoIiUu", U"ÃÑÕãñõĨĩŨũ"},
    {0x0304, U"AaEeIiOoUu", U"ĀāĒēĪīŌōŪū"},
    {0x0306, U"AaEeGgIiOoUuУИ", U"ĂăĔĕĞğĬĭŎŏŬŭЎЙ"},
    {0x0306, U"иу", U"йў"},
    {0x0307, U"CcEeGgIZz", U"ĊċĖėĠġİŻż"},
    {0x0308, U"AEIOUaeiouyYΙΥ", U"ÄËÏÖÜäëïöüÿŸΪΫ"},
    {0x0308, U"ιυЕІеі", U"ϊϋЁЇёї"},
    {0x030A, U"AaUu", U"ÅåŮů"},
    {0x030B, U"OoUu", U"ŐőŰű"},
    {0x030C, U"CcDdEeLlNnRrSs", U"ČčĎďĚěĽľŇňŘřŠš"},
    {0x030C, U"TtZz", U"ŤťŽž"},
    {0x0326, U"SsTt", U"ȘșȚț"},
    {0x0327, U"CcGgKkLlNnRrSs", U"ÇçĢģĶķĻļŅņŖŗŞş"},
    {0x0327, U"Tt", U"Ţţ"},
    {0x0328, U"AaEeIiUu", U"ĄąĘęĮįŲų"},
    {0x3099, U"かきくけこさしすせそたちつて", U"がぎぐげござじずぜぞだぢづで"},
    {0x3099, U"とはひふへほうゝカキクケコサ", U"どばびぶべぼゔゞガギグゲゴザ"},
    {0x3099, U"シスセソタチツテトハヒフヘホ", U"ジズゼゾダヂヅデドバビブベボ"},
    {0x3099, U"ウ", U"ヴ"},
    {0x309A, U"はひふへほハヒフヘホ", U"ぱぴぷぺぽパピプペポ"},
};

/* A Korean syllable is a lead, a vowel and perhaps a tail, as in the standard's section 3.12. */
enum {
    FIRST_SYLLABLE = 0xAC00,
    FIRST_LEAD = 0x1100,
    FIRST_VOWEL = 0x1161,
    NO_TAIL = 0x11A7,
    LEADS = 19,
    VOWELS = 21,
    TAILS = 28,
    MOST_GROWTH = 3 /* of the text, in bytes */
};

/* The one character for `base` and `mark`, or 0. */
static char32_t compose(char32_t base, char32_t mark)
{
    char32_t syllable = base - FIRST_SYLLABLE;
    if (base - FIRST_LEAD < LEADS && mark - FIRST_VOWEL < VOWELS) {
        return FIRST_SYLLABLE + ((base - FIRST_LEAD) * VOWELS + mark - FIRST_VOWEL) * TAILS;
    }
    if (syllable < LEADS * VOWELS * TAILS && syllable % TAILS == 0 && mark > NO_TAIL &&
        mark - NO_TAIL < TAILS) {
        return base + mark - NO_TAIL;
    }
    for (const Accent *accent = ACCENTS; accent < ACCENTS + COUNT_OF(ACCENTS); accent++) {
        for (size_t i = 0; accent->mark == mark && accent->bare[i]; i++) {
            if (accent->bare[i] == base) {
                return accent->accented[i];
            }
        }
    }
    return 0;
}

static size_t put_decomposed(char32_t code, char *to)
{
    char32_t syllable = code - FIRST_SYLLABLE;
    if (syllable < LEADS * VOWELS * TAILS) {
        size_t size = utf8_encode(FIRST_LEAD + syllable / TAILS / VOWELS, to);
        size += utf8_encode(FIRST_VOWEL + syllable / TAILS % VOWELS, to + size);
        return syllable % TAILS ? size + utf8_encode(NO_TAIL + syllable % TAILS, to + size) : size;
    }
    for (const Accent *accent = ACCENTS; code >= 0x80 && accent < ACCENTS + COUNT_OF(ACCENTS); accent++) {
        for (size_t i = 0; accent->accented[i]; i++) {
            if (accent->accented[i] == code) {
                size_t size = utf8_encode(accent->bare[i], to);
                return size + utf8_encode(accent->mark, to + size);
            }
        }
    }
    return utf8_encode(code, to);
}

const char *accents_respell(Arena *arena, const char *text, AccentForm form)
{
    size_t left = strlen(text);
    char *respelled = ARENA_NEW(arena, char, (MOST_GROWTH * left) + 1);
    size_t size = 0;
    size_t last_start = 0;
    char32_t last = 0;
    for (const char *at = text; respelled && left > 0;) {
        size_t length = utf8_length(at, left);
        if (length == 0) {
            return text;
        }
        char32_t code = utf8_decode(at, length);
        char32_t composed = form == ACCENTS_COMPOSED ? compose(last, code) : 0;
        last = composed ? composed : code;
        last_start = composed ? last_start : size;
        char *to = respelled + last_start;
        size = last_start + (form == ACCENTS_COMPOSED ? utf8_encode(last, to) : put_decomposed(code, to));
        respelled[size] = '\0';
        at += length;
        left -= length;
    }
    return respelled;
}
