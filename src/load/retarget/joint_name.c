/* What a joint's name says in the usual schemes. */
#include "load/retarget/joint_name.h"

#include <string.h>

#include "base/integer.h"
#include "base/memory.h"
#include "base/word.h"

/* Each list has a space before and after every word. */
static const char *const PART_WORDS[] = {
    [LIMB_COLLAR] = " shoulder clavicle collar ",
    [LIMB_UPPER_ARM] = " arm upperarm uparm humerus shldr ",
    [LIMB_FOREARM] = " forearm lowerarm lowarm elbow radius ",
    [LIMB_HAND] = " hand wrist ",
    [LIMB_THIGH] = " upleg thigh upperleg femur hip ",
    [LIMB_SHIN] = " leg shin calf lowerleg lowleg knee tibia ",
    [LIMB_FOOT] = " foot ankle ",
    [LIMB_TOE] = " toebase toe toes toe0 ball ",
};
static const char *const FINGER_WORDS[] = {" thumb handthumb ", " index handindex findex ",
                                           " middle handmiddle fmiddle mid ", " ring handring fring ",
                                           " pinky handpinky fpinky little "};
static const char PREFIX_WORDS[] = " mixamorig def org bip01 bip001 ";

static bool is_among(const char *words, const char *word, size_t length)
{
    for (const char *at = words; at[1]; at = strchr(at + 1, ' ')) {
        if (strncmp(at + 1, word, length) == 0 && at[1 + length] == ' ') {
            return true;
        }
    }
    return false;
}

static bool is_capital(char letter)
{
    return letter >= 'A' && letter <= 'Z';
}

static bool is_small(char letter)
{
    return letter >= 'a' && letter <= 'z';
}

static bool is_in_word(char letter)
{
    return is_capital(letter) || is_small(letter) || word_is_digit(letter) || (unsigned char)letter > 127;
}

/* Words end at punctuation, and where a capital starts the next: "LHipJoint" has three. */
static size_t word_length(const char *word)
{
    size_t length = 1;
    while (is_in_word(word[length]) &&
           !(is_capital(word[length]) && (!is_capital(word[length - 1]) || is_small(word[length + 1])))) {
        length++;
    }
    return length;
}

static void add_word(JointName *read, const char *word, size_t length)
{
    size_t start = strlen(read->stem);
    char *small = read->stem + start;
    length = min_size(length, JOINT_STEM_SIZE - start - 1);
    for (size_t i = 0; i < length; i++) {
        small[i] = (char)word_lower(word[i]);
    }
    small[length] = '\0';
    bool is_left = is_among(" l left ", small, length);
    if (is_left || is_among(" r right ", small, length)) {
        read->side = is_left ? SIDE_LEFT : SIDE_RIGHT;
        *small = '\0';
    } else if (start == 0 && is_among(PREFIX_WORDS, small, length)) {
        *small = '\0';
    }
}

static LimbPart part_named(const char *stem)
{
    for (size_t part = 0; part < COUNT_OF(PART_WORDS); part++) {
        if (is_among(PART_WORDS[part], stem, strlen(stem))) {
            return (LimbPart)part;
        }
    }
    size_t length = strcspn(stem, "0123456789");
    const char *number = stem + length + (stem[length] == '0');
    bool is_numbered = number[0] >= '1' && number[0] < '1' + FINGER_JOINTS && number[1] == '\0';
    for (int finger = 0; is_numbered && finger < FINGER_COUNT; finger++) {
        if (is_among(FINGER_WORDS[finger], stem, length)) {
            return (LimbPart)(LIMB_FINGERS + FINGER_JOINTS * finger + number[0] - '1');
        }
    }
    return LIMB_UNKNOWN;
}

JointName joint_name_read(const char *name)
{
    JointName read = {.side = SIDE_MIDDLE};
    for (const char *at = name; *at;) {
        size_t length = is_in_word(*at) ? word_length(at) : 1;
        if (*at == ':' || *at == '|') {
            read = (JointName){.side = SIDE_MIDDLE}; /* what came before was a namespace */
        } else if (is_in_word(*at)) {
            add_word(&read, at, length);
        }
        at += length;
    }
    read.part = read.side == SIDE_MIDDLE ? LIMB_UNKNOWN : part_named(read.stem);
    return read;
}
