/* Mutations for text formats. Most changes of single bytes only break the syntax, while these keep
 * it whole. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t most);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t most, unsigned seed);

enum {
    LONGEST_WORD = 64
};

static const char DIGITS[] = "0123456789.-";
static const char LETTERS[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_";
static const char *const EDGES[] = {
    "0",    "0",     "1",     "-1",  "2",   "3",    "0.5",  "90",    "180",        "255",        "65536",
    "1e-7", "1e-20", "1e-40", "1e6", "1e9", "-1e9", "1e12", "-1e12", "2147483647", "4294967295", "3e38"};

typedef struct {
    size_t start;
    size_t length;
} Run;

static bool is_of(const char *set, uint8_t byte)
{
    return byte && strchr(set, byte);
}

/* The run of bytes from `set` that is at `start`, or the next after it. */
static Run run_near(const uint8_t *data, size_t size, size_t start, const char *set)
{
    while (start < size && !is_of(set, data[start])) {
        start++;
    }
    size_t end = start;
    while (end < size && is_of(set, data[end])) {
        end++;
    }
    while (start > 0 && is_of(set, data[start - 1])) {
        start--;
    }
    return (Run){start, end - start};
}

/* Puts an extreme in the place of a number, or another of the text's words in the place of a word. */
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t most, unsigned seed)
{
    int choice = rand_r(&seed) % 8;
    if (size == 0 || choice < 3) {
        return LLVMFuzzerMutate(data, size, most);
    }
    bool is_word = choice == 3;
    Run old = run_near(data, size, (size_t)rand_r(&seed) % size, is_word ? LETTERS : DIGITS);
    char word[LONGEST_WORD + 1] = "";
    Run other = run_near(data, size, (size_t)rand_r(&seed) % size, LETTERS);
    memcpy(word, data + other.start, other.length < LONGEST_WORD ? other.length : LONGEST_WORD);
    const char *text = is_word ? word : EDGES[(size_t)rand_r(&seed) % COUNT_OF(EDGES)];
    size_t length = strlen(text);
    if (old.length == 0 || size - old.length + length > most) {
        return LLVMFuzzerMutate(data, size, most);
    }
    memmove(data + old.start + length, data + old.start + old.length, size - old.start - old.length);
    for (size_t i = 0; i < length; i++) {
        data[old.start + i] = (uint8_t)text[i];
    }
    return size - old.length + length;
}
